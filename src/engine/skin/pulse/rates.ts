// The rates that a pulse could have, and spectra at those rates.
import { quantile } from '../../signal/statistics.ts';

export const STEP_HZ = 1 / 40;
/** Spectra reach past the rates on both sides, for the noise floor and the harmonics. */
export const SPECTRUM_HZ = Array.from({ length: 181 }, (_, at) => 0.5 + at * STEP_HZ);
/** The bins from 42 to 192 a minute. */
export const [SLOWEST, FASTEST] = [8, 108];

export const binOf = (hz: number): number => Math.round((hz - SPECTRUM_HZ[0]) / STEP_HZ);

/** Transforms signals that are given by their steps, which keeps drift from leaking. */
export class RateTransform {
  /** The bins under half the sample rate. */
  readonly bins: number;
  private readonly window: Float64Array;

  constructor(
    count: number,
    private readonly rate: number,
  ) {
    this.bins = Math.max(0, Math.min(SPECTRUM_HZ.length, binOf(0.48 * rate)));
    const window = Float64Array.from(
      { length: count },
      (_, at) => Math.sin((Math.PI * (at + 0.5)) / count) ** 0.6,
    );
    const total = window.reduce((sum, value) => sum + value);
    this.window = window.map((value) => value / total);
  }

  /** The real and the imaginary part of each bin, zero to peak. */
  tones(steps: Float64Array): Float64Array {
    const drift = steps.reduce((sum, step, at) => sum + step * this.window[at], 0);
    const weighted = steps.map((step, at) => (step - drift) * this.window[at]);
    const tones = new Float64Array(2 * this.bins);
    for (let bin = 0; bin < this.bins; bin++) {
      const turn = (2 * Math.PI * SPECTRUM_HZ[bin]) / this.rate;
      const twiceCos = 2 * Math.cos(turn);
      let last = 0;
      let before = 0;
      // Goertzel's recurrence.
      for (let at = 0; at < weighted.length; at++) {
        const next = weighted[at] + twiceCos * last - before;
        before = last;
        last = next;
      }
      const gain = 1 / Math.sin(turn / 2);
      tones[2 * bin] = gain * (last - (before * twiceCos) / 2);
      tones[2 * bin + 1] = gain * before * Math.sin(turn);
    }
    return tones;
  }
}

export const powerOf = (tones: Float64Array): Float64Array =>
  new Float64Array(tones.length / 2).map((_, bin) => tones[2 * bin] ** 2 + tones[2 * bin + 1] ** 2);

/** Every so many bins tell the floor. Closer ones say nothing new. */
const FLOOR_STRIDE = 3;
const LOG_HZ = SPECTRUM_HZ.map((hz) => Math.log(hz / 2));
/** The mean log of an exponential variable, under the log of its mean. */
const EULER = 0.577;

/** The noise under a spectrum: a power of frequency, fitted again and again without what stands out. */
export function noiseFloor(power: Float64Array): Float64Array {
  const logs: number[] = [];
  for (let bin = 0; bin < power.length; bin += FLOOR_STRIDE) logs.push(Math.log(power[bin] + 1e-24));
  let [level, slope] = [quantile(logs, 0.5) + 0.37, -1];
  for (let round = 0; round < 4; round++) {
    let [total, sumX, sumY, sumXX, sumXY] = [0, 0, 0, 0, 0];
    for (let at = 0; at < logs.length; at++) {
      const x = LOG_HZ[FLOOR_STRIDE * at];
      const over = logs[at] - level - slope * x;
      const weight = over > 1.3 ? 0.1 : 1;
      const y = level + slope * x + Math.max(-4, over);
      total += weight;
      sumX += weight * x;
      sumY += weight * y;
      sumXX += weight * x * x;
      sumXY += weight * x * y;
    }
    slope = Math.max(
      -2,
      Math.min(0, (sumXY - (sumX * sumY) / total - 3) / (sumXX - (sumX * sumX) / total + 3)),
    );
    level = (sumY - slope * sumX) / total + EULER;
  }
  return power.map((_, bin) => Math.exp(level + slope * LOG_HZ[bin]));
}
