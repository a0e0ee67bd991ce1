// Tiles that cannot be believed beside a large movement: those that match a look-alike, are covered for part of
// each cycle, or hold an outline with a part on each side. They err in step with the movement, as false harmonics.

import type { MotionRecord } from '../record/record.ts';
import { mean, quantile, withoutNaN } from '../signal/statistics.ts';
import { bilinear, principalAxes, timesTensor } from '../signal/tensor.ts';
import { neighborsOf, type TileGrid, tilesAround } from '../tracking/tile-grid.ts';
import type { Place } from './strongest-place.ts';
import {
  chiSquare,
  component,
  type Estimate,
  estimateOf,
  innerProduct,
  type Movement,
  pool,
  type TileShape,
  withError,
} from './tile-shape.ts';
import { isFlaky, type TileSpectra, usableAxes } from './tile-spectra.ts';

/** Samples of the tracker. A tile cannot jump to a look-alike by less. */
const LARGE = 1.5;
/** Two tiles agree if they differ by under this share of their movement. */
const AGREEMENT = 0.25;

/** Samples over which an error is alike after the tracker's smoothing, and the most that a tile has. */
const [ERROR_AREA, MOST_SAMPLES] = [12, 1250];

/** The share of a misfit that may pass for a shift, and the largest error that this gives, as a share of the movement. */
const [MISFIT_AS_SHIFT, MOST_MISFIT_ERROR] = [0.1, 0.12];

/** Of a tile's movement across its edges, the share that it may take for movement along them, as where it shears. */
const LEAKAGE = 0.15;

const less = (a: Movement, b: Movement): Movement => ({
  x: [a.x[0] - b.x[0], a.x[1] - b.x[1]],
  y: [a.y[0] - b.y[0], a.y[1] - b.y[1]],
});

/** The squared amplitude along what a tile can see, with each axis counted alike. */
function visible(movement: Movement, { information }: Estimate): number {
  return usableAxes(information).reduce(
    (sum, { x, y }) => sum + innerProduct(movement, [x * x, x * y, y * y], movement),
    0,
  );
}

/** A large movement must be shared by a neighbor, and any movement of a flaky tile by two: the outlier test of particle image velocimetry. */
export function withoutStrays(shape: TileShape, { record: { grid }, tiles }: TileSpectra): TileShape {
  const large = LARGE * Math.max(1, (grid.tiles[0].width * grid.frame.width) / 32);
  return shape.map((own, at) => {
    const needed = own && tiles[at] && isFlaky(tiles[at]) ? 2 : 1;
    if (!own || (needed === 1 && visible(own, own) < large ** 2)) return own;
    const others = tilesAround(grid, at).flatMap((tile) => (tile !== at && shape[tile]) || []);
    const agreeing = others.filter((other) => {
      const gap = less(own, other);
      return Math.min(visible(gap, own), visible(gap, other)) < AGREEMENT ** 2 * visible(own, other);
    });
    return agreeing.length >= Math.min(others.length, needed) ? own : undefined;
  });
}

/** A tile's misfit over a segment: its mean, and by how much that exceeds its best. */
export interface Misfit {
  readonly mean: number;
  /** What changes in the tile without being a shift, beyond what noise changes in all. Infinite if it is flaky. */
  readonly excess: number;
}

export function misfitsOf({ record, tiles }: TileSpectra): Misfit[] {
  const own = tiles.map((tile, at) => {
    const misfit = tile && record.tiles[at]?.misfit;
    const known = misfit ? withoutNaN(misfit) : [];
    return {
      mean: mean(known),
      range: tile && !isFlaky(tile) ? mean(known) - quantile(known, 0.05) : Infinity,
    };
  });
  const usual = 2 * quantile(own.map(({ range }) => range).filter(Number.isFinite), 0.5);
  return own.map(({ mean, range }) => ({ mean, excess: Math.max(0, range - (usual || 0)) }));
}

/** What changes in a place without being a shift, over what its movement changes. Its better tiles decide. */
export function misfitRatio(place: Place, { tiles }: MotionRecord, misfits: readonly Misfit[]): number {
  const ratios = place.tiles.map(
    (at) =>
      (2 * misfits[at].excess) /
      innerProduct(place.movement, tiles[at]?.structureTensor ?? [0, 0, 0], place.movement),
  );
  return quantile(ratios, 0.3);
}

/**
 * A codec's errors repeat with its cadence, so they average out over tiles but not over time. This adds them to each
 * tile's covariance, as `share` of what one frame's misfit would do to it.
 */
export function withCodecError(
  shape: TileShape,
  { tiles, grid }: MotionRecord,
  misfits: readonly Misfit[],
  share: number,
): TileShape {
  // A tile's own movement adds to its misfit too, as a string's does before a still ground.
  const most = 3 * quantile(misfits.map((each) => each.mean).filter(Number.isFinite), 0.5);
  const { width, height } = grid.tiles[0];
  const samples = Math.min(MOST_SAMPLES, width * grid.frame.width * height * grid.frame.height);
  return shape.map((own, at) => {
    const tensor = tiles[at]?.structureTensor;
    if (!own || !tensor) return undefined;
    const variance = (share * ERROR_AREA * Math.min(misfits[at].mean, most)) / samples;
    return withError(own, (axis) => variance / bilinear(axis, tensor, axis));
  });
}

/** A tile that does not move as one, as at an outline, may read too high. Its error lets the cleaner tiles decide. */
export function withMisfitError(
  shape: TileShape,
  { tiles }: MotionRecord,
  misfits: readonly Misfit[],
): TileShape {
  return shape.map((own, at) => {
    const tensor = tiles[at]?.structureTensor;
    if (!own || !tensor) return undefined;
    const [major] = principalAxes(tensor);
    const leaked = LEAKAGE * Math.hypot(...component(own, major));
    return withError(own, (axis) => {
      const texture = bilinear(axis, tensor, axis);
      const byMisfit = Math.min(
        (MISFIT_AS_SHIFT * misfits[at].excess) / texture,
        MOST_MISFIT_ERROR ** 2 * visible(own, own),
      );
      return byMisfit + (leaked * (Math.sqrt(major.value / texture) - 1)) ** 2;
    });
  });
}

/**
 * A codec's rhythm raises every tile at one frequency, each its own way. This scales the covariances by the typical
 * χ² of the difference between neighbors, which a true movement hardly raises (the Birge ratio).
 */
export function withSpatialNoise(shape: TileShape, grid: TileGrid): TileShape {
  const ratios = shape.flatMap((own, at) =>
    neighborsOf(grid, at).flatMap((tile) => {
      const other = shape[tile];
      if (!own || !other || tile < at) return [];
      const shared = pool([own, other]);
      const freedom = [own, other].reduce(
        (sum, each) => sum + usableAxes(each.information).length,
        -usableAxes(shared.information).length,
      );
      return freedom > 0 ? (chiSquare(own) + chiSquare(other) - chiSquare(shared)) / freedom : [];
    }),
  );
  // Noise alone has its upper quartile at about 1.4.
  const factor = Math.max(1, quantile(ratios, 0.75) / 1.4 || 1);
  return shape.map((own) => own && estimateOf(own, timesTensor(own.information, 1 / factor)));
}
