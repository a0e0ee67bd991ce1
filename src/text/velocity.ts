// The overall velocity, over the band that a vibration meter would use.
import { rmsVelocity } from '../engine/modal-analysis/kinematics.ts';
import type { Band } from '../engine/signal/band.ts';
import { digits } from './format.ts';
import { lengthUnit, type Units } from './units.ts';

/** The lower ends of ISO 20816's bands, for fast machines and for slow ones. */
const LOW_ENDS_HZ = [10, 2];
const HIGH_END_HZ = 1000;

/** It takes in the slowest of the frequencies that were found. */
export function velocityBand(rate: number, peaksHz: readonly number[]): Band {
  const slowest = Math.min(rate / 4, ...peaksHz);
  return {
    low: LOW_ENDS_HZ.find((hz) => 1.2 * hz < slowest) ?? Number((slowest / 2).toPrecision(1)),
    high: Math.min(HIGH_END_HZ, Number((rate / 2).toPrecision(4))),
  };
}

/** `waves` are in pixels, at `rate` samples a true second. */
export function formatVelocity(
  waves: readonly Float64Array[],
  rate: number,
  { low, high }: Band,
  units: Units,
): string {
  const speed = rate * rmsVelocity(waves, low / rate, high / rate);
  return `${digits(speed * (units.mmPerPx ?? 1), 2)} ${lengthUnit(units)}/s RMS`;
}
