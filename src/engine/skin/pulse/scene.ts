// Sorts the patches into skin and surroundings, and weighs them.
import { mean, quantile } from '../../signal/statistics.ts';
import { skinOfHead } from '../face/complexion.ts';
import type { Face } from '../face/search.ts';
import { isColorless, isSkin, isThroughFlesh } from '../hue.ts';
import { type Lattice, placeOf } from '../lattice.ts';
import { HEAD_SIDE } from '../sampler.ts';
import { DARKEST, isLit, type Patches } from './patches.ts';

/** Light changes all the surroundings, so their quietest share tells it. The rest may be swept by something. */
const QUIET_SHARE = 0.12;
/** A patch with under this share of the usual brightness is seldom the same skin. */
const DIM = 0.5;
/** The share of the picture that a fingertip must cover, and the share of the frame that may be black bars. */
const [COVERED, BARS] = [0.85, 0.35];
const FEWEST = { around: 6, part: 8 };

/** The weights sum to 1. */
export type Weighted = readonly (readonly [weight: number, patch: number])[];

export interface Scene {
  readonly skin: Weighted;
  /** Where the pulse may be clearer: a face's brow, or else the ruddiest skin. */
  readonly part: Weighted;
  /** Empty when there is too little of it. It shows what the light does. */
  readonly around: Weighted;
  /** The skin's mean luma. */
  readonly luma: number;
  readonly isDark: boolean;
  /** Brightness alone is measured: the picture is gray, or a fingertip covers the lens. */
  readonly isColorless: boolean;
  readonly isFingertip?: boolean;
}

/** Favors quiet patches, so that edges, eyes and hair count for little. */
function favorQuiet(some: Weighted, { noise }: Patches, usualShare = 0.4): Weighted {
  const typical =
    1e-12 +
    quantile(
      some.map(([, patch]) => noise[patch]),
      usualShare,
    );
  const weights = some.map(([weight, patch]) => weight / (noise[patch] + typical) ** 2);
  const total = weights.length * mean(weights);
  return some.map(([, patch], at) => [weights[at] / total, patch]);
}

const planesOf = (colors: ArrayLike<number>, first: number, length: number) =>
  [0, 1, 2].map((plane) => Float32Array.from({ length }, (_, at) => colors[3 * (first + at) + plane]));

function weigh(
  skin: Weighted,
  part: Weighted,
  around: number[],
  colors: ArrayLike<number>,
  patches: Patches,
) {
  return {
    skin: favorQuiet(skin, patches),
    part: favorQuiet(part.length < FEWEST.part ? skin : part, patches),
    around:
      around.length < FEWEST.around
        ? []
        : favorQuiet(
            around.map((patch) => [1, patch]),
            patches,
            QUIET_SHARE,
          ),
    luma: mean(skin.map(([, patch]) => colors[3 * patch])),
  };
}

/** The patches of the head follow those of the frame's lattice. */
export function faceScene(colors: ArrayLike<number>, patches: Patches, lattice: Lattice, face: Face): Scene {
  const first = lattice.columns * lattice.rows;
  const planes = planesOf(colors, first, HEAD_SIDE ** 2);
  const skin = [...skinOfHead(planes, HEAD_SIDE).entries()]
    .filter(([at, share]) => share > 0.5 && isLit(planes[0][at]))
    .map(([at, share]) => {
      // The pulse is strongest in the brow and the cheeks.
      const away = Math.hypot(
        (at % HEAD_SIDE) / HEAD_SIDE - 0.48,
        Math.floor(at / HEAD_SIDE) / HEAD_SIDE - 0.42,
      );
      return [share / (1 + (away / 0.27) ** 4), first + at] as const;
    });
  const around = Array.from({ length: first }, (_, at) => at).filter((at) => {
    const [x, y] = placeOf(lattice, at % lattice.columns, Math.floor(at / lattice.columns));
    // What has the hue of skin may be an ear or the neck, unless it is far off.
    const reach = face.side * (isSkin(colors[3 * at + 1], colors[3 * at + 2]) ? 1.2 : 0.7) + lattice.stepPx;
    return isLit(colors[3 * at]) && (Math.abs(x - face.x) > reach || y < face.y - 0.3 * face.side - reach);
  });
  const brow = skin.filter(([, patch]) => patch - first < 0.36 * HEAD_SIDE ** 2);
  return {
    ...weigh(skin, brow, around, colors, patches),
    isDark: mean(planes[0]) < DARKEST + 6,
    isColorless: isColorless(planes[1], planes[2]),
  };
}

/** With no face, skin is what has its hue. `shares` says how far each patch has been seen to pulse. */
export function facelessScene(
  colors: ArrayLike<number>,
  patches: Patches,
  { columns, rows }: Lattice,
  shares: ArrayLike<number>,
): Scene {
  const [luma, cb, cr] = planesOf(colors, 0, columns * rows);
  const all = [...luma.keys()];
  const shown = Math.max(all.filter((at) => isLit(luma[at])).length, (1 - BARS) * all.length);
  const isFingertip = all.filter((at) => isThroughFlesh(luma[at], cb[at], cr[at])).length > COVERED * shown;
  const isCandidate = all.map((at) => isLit(luma[at]) && (isFingertip || isSkin(cb[at], cr[at])));
  const skin = all.filter((at) => isCandidate[at]).map((at) => [0.15 + Math.max(0, shares[at]), at] as const);
  const redness = ([, at]: Weighted[number]) => patches.levels[3 * at] / patches.levels[3 * at + 1];
  const ruddy = quantile(skin.map(redness), 0.67);
  // Patches at the skin's edge hold some of it.
  const lit = all.filter(
    (at) => isLit(luma[at]) && [0, -1, 1, -columns, columns].every((step) => !isCandidate[at + step]),
  );
  // Warm light gives everything the hue of skin. Dark clothes then still show what the light does.
  const dimmest = 16 + DIM * (quantile(luma, 0.5) - 16);
  const isDim = (at: number) => isLit(luma[at]) && luma[at] < dimmest;
  const around = lit.length === 0 ? all.filter(isDim) : lit;
  return {
    ...weigh(
      skin,
      skin.filter((each) => redness(each) >= ruddy),
      around,
      colors,
      patches,
    ),
    isDark: luma.filter((level) => level <= DARKEST).length > 0.8 * luma.length,
    isColorless: isFingertip || isColorless(cb, cr),
    isFingertip,
  };
}
