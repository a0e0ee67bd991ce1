import { quantile } from '../signal/statistics.ts';

/** A turn counts once the wave has come back by this share of its range. */
const TURN_SHARE = 0.3;

/** The samples at which a wave turns round, with hysteresis. */
export function turnsOf(wave: Float64Array): number[] {
  const least = TURN_SHARE * (quantile(wave, 0.97) - quantile(wave, 0.03));
  const turns: number[] = [];
  let [top, bottom, heading] = [0, 0, 0];
  for (let at = 1; at < wave.length; at++) {
    if (wave[at] > wave[top]) top = at;
    if (wave[at] < wave[bottom]) bottom = at;
    if (heading >= 0 && wave[top] - wave[at] > least) {
      turns.push(top);
      [heading, bottom] = [-1, at];
    } else if (heading <= 0 && wave[at] - wave[bottom] > least) {
      turns.push(bottom);
      [heading, top] = [1, at];
    }
  }
  // At the very start, the wave may only have been cut off.
  return turns.filter((at) => at > 2);
}
