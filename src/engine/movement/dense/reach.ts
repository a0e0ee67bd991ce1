import { mean, quantile } from '../../signal/statistics.ts';
import { bilinear, type MeasuredDisplacement, principalAxes } from '../../signal/tensor.ts';

/** One place alone may be a lump. */
const LIVELIEST = 3;
/** Of a well-textured place. The movement of a blanker one hardly shows, and is mostly guessed. */
const BLANK_SHARE = 0.02;

/** How far a shape is seen to move at its liveliest places. Movement along an edge does not show. */
export function reachOf(places: readonly MeasuredDisplacement[]): number {
  if (places.length === 0) return 0;
  const textures = places.map(({ information }) => principalAxes(information)[0].value);
  const blank = BLANK_SHARE * quantile(textures, 0.9);
  const lengths = Float64Array.from(
    places,
    (place, at) => Math.sqrt(bilinear(place, place.information, place) / (textures[at] + blank)) || 0,
  );
  return mean(lengths.sort().subarray(-LIVELIEST));
}
