// Which points around a face are its skin: those of its own color that join it.

import { flood } from '../../image/flood.ts';
import { quantile, smoothStep } from '../../signal/statistics.ts';
import { isColorless } from '../hue.ts';

/** A head's lattice is this many of the face's sides wide. */
export const HEAD_SPAN = 2;

/** From 0 to 1 for each point of a square lattice over a head. `colors` are Y, Cb and Cr. */
export function skinOfHead([luma, cb, cr]: readonly ArrayLike<number>[], side: number): Float32Array {
  const across = (at: number) => HEAD_SPAN * (((at % side) + 0.5) / side - 0.5);
  const down = (at: number) => HEAD_SPAN * ((Math.floor(at / side) + 0.5) / side - 0.5);
  const skin = new Float32Array(side * side);
  const middle: number[] = [];
  for (let at = 0; at < skin.length; at++)
    if (across(at) ** 2 + (down(at) + 0.03) ** 2 < 0.3 ** 2) middle.push(at);

  // Chroma over luma is the same in light and in shade.
  const tint = (plane: ArrayLike<number>, at: number) => (plane[at] - 128) / Math.max(8, luma[at] - 16);
  const typical = (read: (at: number) => number) => quantile(middle.map(read), 0.5);
  const [ownLuma, ownCb, ownCr] = [
    typical((at) => luma[at] - 16),
    typical((at) => tint(cb, at)),
    typical((at) => tint(cr, at)),
  ];
  const saturation = ownCb ** 2 + ownCr ** 2 + 0.002;
  const isGray = isColorless(cb, cr);
  const likeness = (at: number) => {
    const [u, v] = [across(at), down(at)];
    const [blue, red] = [tint(cb, at) - ownCb, tint(cr, at) - ownCr];
    const [deeper, yellower] = [
      (blue * ownCb + red * ownCr) / saturation,
      (red * ownCb - blue * ownCr) / saturation,
    ];
    const light = Math.log(Math.max(1, luma[at] - 16) / ownLuma);
    const distance = Math.sqrt(
      (deeper / (deeper > 0 ? 0.9 : 0.58)) ** 2 +
        (yellower / (yellower > 0 ? 0.3 : 0.42)) ** 2 +
        (light / (light > 0 ? 0.9 : 1.5)) ** 4,
    );
    // The head is an oval on a neck. Toward its rim, only the very color of the face counts.
    const rim = Math.min(
      Math.sqrt((u / 0.62) ** 2 + ((v + 0.14) / 0.8) ** 2),
      v > 0 ? Math.sqrt((u / 0.55) ** 2 + ((v - 0.5) / 0.52) ** 2) : 2,
    );
    return (
      smoothStep(light, -0.78, -0.5) *
      (isGray ? 1 : smoothStep((cr[at] - 128) / Math.max(1, ownCr * ownLuma), 0.34, 0.56)) *
      (1 - smoothStep(distance * (0.7 + 0.4 * rim), 0.8, 1.2)) *
      (1 - smoothStep(rim, 0.92, 1.12))
    );
  };

  flood(middle, side, new Uint8Array(skin.length), (at) => {
    skin[at] = likeness(at);
    return skin[at] > 0.4;
  });
  return skin;
}
