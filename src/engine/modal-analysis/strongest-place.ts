// Where a mode moves most, and by how much. The largest of many noisy figures is always too large, so rectangles
// of tiles compete by their lower confidence bound: a clear movement is told by one tile, and a faint one by many.
import type { Region, Size } from '../image/frame.ts';
import { quantile } from '../signal/statistics.ts';
import { along, longAxis } from '../signal/tone.ts';
import {
  boundsOf,
  neighborsOf,
  rectanglesOf,
  sidesUpTo,
  type TileGrid,
  tilesAround,
} from '../tracking/tile-grid.ts';
import {
  chiSquare,
  clearAmplitudes,
  component,
  type Estimate,
  estimateOf,
  innerProduct,
  type Movement,
  pool,
  radiusOf,
  SIGNIFICANT,
  scaled,
  type TileShape,
  withError,
} from './tile-shape.ts';
import { usableAxes } from './tile-spectra.ts';

/** Standard errors from an estimate to its bound. */
const BOUND = 3;
/** Standard errors that noise alone reaches in one of some thousands of rectangles. */
const CHANCE = 5;
/** No tile is believed more closely than this share of its own movement. */
const LEAST_ERROR = 0.01;
/** The most by which a tile is believed to exceed its best neighbor. */
const SPIKE = 1.04;
/** Edges that nearly share a direction can explain any difference between them as a large movement along it. */
const LEAST_ASPECT = 0.15;
/** Tiles belong to a part while they move this nearly as far as its strongest place, and with it. */
const PART_SHARE = 0.8;

export interface Place {
  /** Zero to peak, along the direction that moves most. */
  readonly amplitudePx: number;
  readonly errorPx: number;
  readonly movement: Movement;
  /** The tiles whose movement that is. */
  readonly core: readonly number[];
  /** The tiles that move about that far, and their bounds. */
  readonly tiles: readonly number[];
  readonly region: Region;
}

/** Whether its amplitude stands clear of its error. `errorPx` may hold only a `share` of the true variance. */
export const isClear = (place: Place | undefined, share = 1): boolean =>
  place !== undefined && share * (place.amplitudePx / place.errorPx) ** 2 > 2 * SIGNIFICANT;

/**
 * The share of its movement by which a tile errs beyond its noise, as on compressed footage or at an outline.
 * It is the typical second difference among the tiles that move most, which a smooth shape hardly has.
 */
function scatterOf(
  shape: TileShape,
  { columns }: TileGrid,
  strengths: readonly number[],
  top: number,
): number {
  const shares = shape.flatMap((own, at) => {
    if (!own || !(strengths[at] > top / 2)) return [];
    const [axis] = usableAxes(own.information);
    const errors = [at % columns > 0 && (at + 1) % columns > 0 ? 1 : 0, columns].flatMap((step) => {
      const [a, b] = [shape[at - step], shape[at + step]];
      if (!step || !a || !b || Math.min(strengths[at - step], strengths[at + step]) < top / 4) return [];
      const [mine, first, second] = [own, a, b].map((each) => component(each, axis));
      const miss = Math.hypot(...[0, 1].map((part) => mine[part] - (first[part] + second[part]) / 2));
      return Math.sqrt(Math.max(0, miss ** 2 / 1.5 - 1 / axis.value)) / strengths[at];
    });
    return errors.length > 0 ? [Math.min(...errors)] : [];
  });
  return Math.max(LEAST_ERROR, shares.length > 0 ? 1.5 * quantile(shares, 0.5) : 0);
}

/** The pooled movement of a rectangle's tiles, which is held to the highest of their ceilings. */
function measure(shape: TileShape, tiles: readonly number[], ceilings: readonly number[]) {
  const members = tiles.map((tile) => shape[tile] as Estimate);
  const pooled = pool(members, BOUND ** 2, tiles.length > 1 ? LEAST_ASPECT : LEAST_ASPECT / 2);
  const share = Math.min(1, Math.max(...tiles.map((tile) => ceilings[tile])) / radiusOf(pooled));
  const movement = share < 1 ? estimateOf(scaled(pooled, [share, 0]), pooled.information) : pooled;
  const amplitudePx = radiusOf(movement);
  const { direction } = longAxis(movement.x, movement.y);
  const variance = usableAxes(movement.information).reduce((sum, axis) => {
    const own = component(movement, axis);
    const share = axis.x * Math.cos(direction) + axis.y * Math.sin(direction);
    // Half of a complex estimate's variance lies along its own phase.
    return sum + (along(own, own) > 1e-9 * amplitudePx ** 2 ? share ** 2 / axis.value / 2 : 0);
  }, 0);
  // Two edges that move apart are best fitted by one large movement between them, but their scatter gives that away.
  const misfit = members.reduce((sum, each) => sum + chiSquare(each), -chiSquare(pool(members)));
  const birgeSquared = Math.max(1, misfit / (2 * Math.max(1, members.length - 1)));
  return { tiles, movement, amplitudePx, errorPx: Math.sqrt(variance * birgeSquared) };
}

type Rectangle = ReturnType<typeof measure>;

const boundOf = ({ amplitudePx, errorPx }: Rectangle): number =>
  Math.max(0, Math.sqrt(Math.max(0, amplitudePx ** 2 - (CHANCE * errorPx) ** 2)) - (BOUND * errorPx) / 2);

/** It decides where no bound is over 0. */
const clarityOf = ({ amplitudePx, errorPx }: Rectangle): number => amplitudePx / errorPx || 0;

/** A tile that moves further than all its neighbors, though they move nearly as far, is cut down to the best of them. */
function withoutSpikes(shape: TileShape, grid: TileGrid): TileShape {
  const own = clearAmplitudes(shape, BOUND ** 2);
  return shape.map((each, at) => {
    const best = Math.max(...tilesAround(grid, at).map((tile) => (tile === at ? 0 : own[tile])));
    const share = (SPIKE * best) / own[at];
    return each && share > 0.5 && share < 1 ? estimateOf(scaled(each, [share, 0]), each.information) : each;
  });
}

export function strongestPlace(raw: TileShape, grid: TileGrid): Place | undefined {
  const measured = withoutSpikes(raw, grid);
  const amplitudes = clearAmplitudes(measured);
  const typical =
    quantile(
      amplitudes.filter((size) => size > 0),
      0.9,
    ) ?? 0;
  const scatter = scatterOf(measured, grid, amplitudes, typical);
  // An error across an edge leaks into the direction along it, by the root of their eigenvalues' ratio.
  const shape = measured.map((each) => each && withError(each, () => (scatter * typical) ** 2));
  // Pooling is against noise. It must not explain a moving edge and a still one as one larger movement between them.
  const ceilings = measured.map((each) =>
    each ? radiusOf(pool([each], BOUND)) + 2 / Math.sqrt(usableAxes(each.information)[0]?.value) : 0,
  );
  const rectangles = (width: number, height: number, leastPx: number) =>
    rectanglesOf(grid, width, height, true)
      .filter((tiles) => tiles.some((tile) => ceilings[tile] > leastPx))
      .map((tiles) =>
        measure(
          shape,
          tiles.filter((tile) => shape[tile]),
          ceilings,
        ),
      );
  let best: (Rectangle & Size) | undefined;
  // Branch and bound: a rectangle cannot exceed its ceilings.
  for (const height of sidesUpTo(grid.rows))
    for (const width of sidesUpTo(grid.columns))
      for (const own of rectangles(width, height, best ? boundOf(best) : 0))
        if (!best || (boundOf(own) - boundOf(best) || clarityOf(own) - clarityOf(best)) > 0)
          best = { ...own, width, height };
  if (!best?.amplitudePx) return undefined;

  // Those of its size that cannot be told from it are averaged, which takes out the luck that chose it.
  const peers = rectangles(best.width, best.height, best.amplitudePx / 2).filter(
    (each) =>
      each.errorPx < 2 * best.errorPx &&
      Math.abs(each.amplitudePx - best.amplitudePx) <
        Math.min(2 * Math.hypot(each.errorPx, best.errorPx), best.amplitudePx / 2),
  );
  const weights = peers.map(({ errorPx }) => errorPx ** -2);
  const amplitudePx =
    peers.reduce((sum, each, at) => sum + weights[at] * each.amplitudePx, 0) /
    weights.reduce((sum, weight) => sum + weight);
  const core = new Set(peers.flatMap(({ tiles }) => tiles));
  const tiles = growPart(shape, grid, best.tiles, best.movement);
  return {
    amplitudePx,
    errorPx: best.errorPx,
    movement: scaled(best.movement, [amplitudePx / best.amplitudePx, 0]),
    core: tiles.filter((tile) => core.has(tile)),
    tiles,
    region: boundsOf(tiles.map((tile) => grid.tiles[tile])),
  };
}

/** The seeds, and all that join them through tiles that move with them and nearly as far. */
export function growPart(
  shape: TileShape,
  grid: TileGrid,
  seeds: readonly number[],
  movement: Movement,
  share = PART_SHARE,
  least = SIGNIFICANT,
): number[] {
  const part = new Set(seeds);
  for (const tile of part) {
    for (const other of neighborsOf(grid, tile)) {
      const own = shape[other];
      const expected = own ? innerProduct(movement, own.information, movement) : 0;
      if (own && expected > least && innerProduct(movement, own.information, own) > share * expected)
        part.add(other);
    }
  }
  return [...part];
}

/** The most tiles that lie together, move alike, and each show it. */
export function coherentSupport(shape: TileShape, grid: TileGrid): number {
  const plain = shape.map((own) => (own && chiSquare(own) > SIGNIFICANT / 2 ? own : undefined));
  return Math.max(
    0,
    ...plain.map((own, at) =>
      own && chiSquare(own) > SIGNIFICANT ? growPart(plain, grid, [at], pool([own], 4), 0.4, 0).length : 0,
    ),
  );
}
