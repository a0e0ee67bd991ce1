// The rates that a pulse could have, and spectra at those rates.
import { Periodogram, powerOf, TAPERS } from '../../signal/periodogram.ts';
import { mix, quantile } from '../../signal/statistics.ts';
import { RATE } from './record.ts';

const POINTS = 1024;
export const BIN_HZ = RATE / POINTS;

export const binOf = (hz: number): number => Math.round(hz / BIN_HZ);

/** The bins from 42 to 192 a minute, and the last that the floor and the harmonics need. */
export const [SLOWEST, FASTEST, LAST] = [0.7, 3.2, 5].map(binOf);

export class RateTransform {
  private readonly periodogram: Periodogram;

  constructor(readonly length: number) {
    this.periodogram = new Periodogram(length, TAPERS.short, (POINTS - 1) / length);
  }

  /** The real and the imaginary part of each bin. */
  spectrum(wave: Float64Array): Float64Array {
    return Float64Array.from(this.periodogram.complexSpectrum(wave).subarray(0, 2 * LAST));
  }
}

export const projectedPower = (weights: ArrayLike<number>, spectra: readonly Float64Array[]): Float64Array =>
  powerOf(mix(spectra.map((each, at) => [weights[at], each])));

/** The pass band's middle in Hz, and its quality. */
export const BAND = { hz: 1.6, quality: 0.45 };
/** Every so many bins tell the floor. Closer ones say nothing new. */
const FLOOR_BINS = Array.from(
  { length: Math.floor((LAST - binOf(0.5)) / 3) },
  (_, at) => binOf(0.5) + 3 * at,
);
const LOG_HZ = Float64Array.from({ length: LAST }, (_, bin) =>
  Math.log((Math.max(bin, binOf(0.5)) * BIN_HZ) / 2),
);
/** Of the band-pass, forward and backward, in power. */
const LOG_GAIN = LOG_HZ.map(
  (log) => -2 * Math.log(1 + (2 * BAND.quality * Math.sinh(log - Math.log(BAND.hz / 2))) ** 2),
);
/** Euler's constant: the mean log of an exponential variable lies this far under the log of its mean. */
const EULER = 0.577;
/** A bin that is this far over the floor, in its logarithm, is a peak and counts for little. */
const PEAK = 1.3;
/** The floor's slope is drawn toward 1/f with this weight, and is no steeper than a random walk's. */
const [PULL, STEEPEST] = [3, -2];

/** The noise under the spectrum of a band-passed wave: a power law, by iteratively reweighted least squares on the logarithms. */
export function noiseFloor(power: Float64Array): Float64Array {
  const logs = FLOOR_BINS.map((bin) => Math.log(power[bin] + 1e-24) - LOG_GAIN[bin]);
  let [level, slope] = [quantile(logs, 0.5) - Math.log(Math.LN2), -1];
  for (let round = 0; round < 4; round++) {
    let [total, sumX, sumY, sumXX, sumXY] = [0, 0, 0, 0, 0];
    for (let at = 0; at < logs.length; at++) {
      const x = LOG_HZ[FLOOR_BINS[at]];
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
  return power.map((_, bin) => Math.exp(level + slope * LOG_HZ[bin] + LOG_GAIN[bin]));
}
