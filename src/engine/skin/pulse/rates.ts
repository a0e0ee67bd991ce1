// The rates that a pulse could have, and spectra at those rates.
import { mix, quantile } from '../../signal/statistics.ts';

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
  /** For each bin: twice the cosine of its turn in a sample, its sine, and what undoes the taking of steps. */
  private readonly terms: Float64Array[];

  constructor(
    readonly count: number,
    private readonly rate: number,
  ) {
    this.bins = Math.max(0, Math.min(SPECTRUM_HZ.length, binOf(0.48 * rate)));
    const window = Float64Array.from(
      { length: count },
      (_, at) => Math.sin((Math.PI * (at + 0.5)) / count) ** 0.6,
    );
    const turns = Float64Array.from(SPECTRUM_HZ.slice(0, this.bins), (hz) => (2 * Math.PI * hz) / rate);
    this.terms = [
      turns.map((turn) => 2 * Math.cos(turn)),
      turns.map(Math.sin),
      turns.map((turn) => 1 / Math.sin(turn / 2)),
    ];
    const total = window.reduce((sum, value) => sum + value);
    this.window = window.map((value) => value / total);
  }

  get resolutionHz(): number {
    return this.rate / this.count;
  }

  /** The real and the imaginary part of each bin, zero to peak. */
  tones(steps: Float64Array): Float64Array {
    const drift = steps.reduce((sum, step, at) => sum + step * this.window[at], 0);
    const { bins } = this;
    const [twiceCos, sin, gain] = this.terms;
    const tones = new Float64Array(2 * bins);
    // Goertzel's recurrence, with all bins in step. `tones` holds its last two values until the end.
    for (let at = 0; at < steps.length; at++) {
      const value = (steps[at] - drift) * this.window[at];
      for (let bin = 0; bin < bins; bin++) {
        const last = tones[2 * bin];
        tones[2 * bin] = value + twiceCos[bin] * last - tones[2 * bin + 1];
        tones[2 * bin + 1] = last;
      }
    }
    for (let bin = 0; bin < bins; bin++) {
      tones[2 * bin] = gain[bin] * (tones[2 * bin] - (tones[2 * bin + 1] * twiceCos[bin]) / 2);
      tones[2 * bin + 1] *= gain[bin] * sin[bin];
    }
    return tones;
  }
}

export const project = (weights: readonly number[], signals: readonly Float64Array[]): Float64Array =>
  mix(weights.map((weight, at) => [weight, signals[at]]));

export const powerOf = (tones: Float64Array): Float64Array =>
  new Float64Array(tones.length / 2).map((_, bin) => tones[2 * bin] ** 2 + tones[2 * bin + 1] ** 2);

/** Every so many bins tell the floor. Closer ones say nothing new. */
const FLOOR_STRIDE = 3;
const LOG_HZ = SPECTRUM_HZ.map((hz) => Math.log(hz / 2));
/** The mean log of an exponential variable, under the log of its mean. */
const EULER = 0.577;
/** A bin that is this far over the floor, in its logarithm, counts for little. */
const PEAK = 1.3;
/** The floor's slope is drawn toward −1 by this much, and has a limit. */
const [PULL, STEEPEST] = [3, -2];

/** The noise under a spectrum: a power of frequency, fitted again and again without what stands out. */
export function noiseFloor(power: Float64Array): Float64Array {
  const logs: number[] = [];
  for (let bin = 0; bin < power.length; bin += FLOOR_STRIDE) logs.push(Math.log(power[bin] + 1e-24));
  let [level, slope] = [quantile(logs, 0.5) - Math.log(Math.LN2), -1];
  for (let round = 0; round < 4; round++) {
    let [total, sumX, sumY, sumXX, sumXY] = [0, 0, 0, 0, 0];
    for (let at = 0; at < logs.length; at++) {
      const x = LOG_HZ[FLOOR_STRIDE * at];
      const over = logs[at] - level - slope * x;
      const weight = over > PEAK ? 0.1 : 1;
      const y = level + slope * x + Math.max(-4, over);
      total += weight;
      sumX += weight * x;
      sumY += weight * y;
      sumXX += weight * x * x;
      sumXY += weight * x * y;
    }
    slope = Math.max(
      STEEPEST,
      Math.min(0, (sumXY - (sumX * sumY) / total - PULL) / (sumXX - (sumX * sumX) / total + PULL)),
    );
    level = (sumY - slope * sumX) / total + EULER;
  }
  return power.map((_, bin) => Math.exp(level + slope * LOG_HZ[bin]));
}
