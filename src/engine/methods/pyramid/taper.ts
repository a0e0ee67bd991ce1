import type { Span } from './channel.ts';

/** The wavelength at the middle of a Laplacian level's octave. */
const wavelengthPx = (level: number): number => 4 * 2 ** level;

/** Wu et al. 2012, equation 14: 1 + gain may grow only in step with the wavelength. */
export function taperedGain(level: number, gain: number, cutoffPx: number): number {
  if (gain < 0 || wavelengthPx(level) >= cutoffPx) return gain;
  return Math.max(0, ((1 + gain) * wavelengthPx(level)) / cutoffPx - 1);
}

/** The Laplacian levels worth computing. Those two octaves or more under the cutoff are left out. */
export function taperedSpan(levels: number, cutoffPx: number, base: number): Span {
  let first = base;
  while (4 * wavelengthPx(first) <= cutoffPx) first++;
  return { first, last: levels - 1 };
}
