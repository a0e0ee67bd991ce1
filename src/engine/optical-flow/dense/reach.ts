import { quantile } from '../../signal/statistics.ts';
import { bilinear, largestEigenvalue, type MeasuredDisplacement } from '../../signal/tensor.ts';

/** One place alone may be a lump. */
const LIVELIEST = 3;
/** Of a well-textured place. The movement of a blanker one hardly shows, and is mostly guessed. */
const BLANK_SHARE = 0.02;

/** How far a shape is seen to move at its liveliest places. Movement along an edge does not show. */
export function reachOf(places: readonly MeasuredDisplacement[]): number {
  if (places.length === 0) return 0;
  const textures = places.map(({ information }) => largestEigenvalue(information));
  const blank = BLANK_SHARE * quantile(textures, 0.9);
  // A camera's shapes come here at nearly every frame, so the largest are kept without a sort.
  const largest = new Float64Array(Math.min(LIVELIEST, places.length));
  for (let at = 0; at < places.length; at++) {
    const square = bilinear(places[at], places[at].information, places[at]) / (textures[at] + blank);
    if (square > largest[0]) largest.fill(square, 0, 1).sort();
  }
  return largest.reduce((sum, square) => sum + Math.sqrt(square), 0) / largest.length;
}
