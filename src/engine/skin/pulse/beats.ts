// The moments at which the skin holds most blood, finer than a sample.
import { BandPass } from '../../signal/band-pass.ts';

/** A narrow filter finds each beat, and a wide one times it, since the narrow one evens out their spacing. */
const QUALITY = { finding: 1.5, timing: 0.45 };
/** The wide filter lies between the rate and its second harmonic, which sharpens a beat. */
const TIMING_CENTER = 1.4;

/** Blood darkens the skin, so beats are the wave's troughs, in samples. `cycles` is the rate, in beats a sample. */
export function findBeats(wave: Float64Array, cycles: number): number[] {
  const narrow = BandPass.bothWays(wave, cycles, QUALITY.finding);
  const wide = BandPass.bothWays(wave, TIMING_CENTER * cycles, QUALITY.timing);
  const reach = Math.round(0.3 / cycles);
  const beats: number[] = [];
  for (let near = reach + 1; near < wave.length - reach - 1; near++) {
    if (!(narrow[near] < narrow[near - 1] && narrow[near] <= narrow[near + 1])) continue;
    const around = wide.subarray(near - reach, near + reach + 1);
    const at = near - reach + around.indexOf(Math.min(...around));
    // The vertex of the parabola through the three lowest samples.
    const offset = (wide[at - 1] - wide[at + 1]) / (2 * (wide[at - 1] - 2 * wide[at] + wide[at + 1]));
    beats.push(at + (Math.abs(offset) < 1 ? offset : 0));
  }
  return beats;
}
