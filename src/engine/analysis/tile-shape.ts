// A mode's shape on the tiles: at each, the complex amplitudes of x and y, and how well they are known.
import { type Axis, type Tensor, tensorOf } from '../signal/tensor.ts';
import { along, type Phasor } from '../signal/tone.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';
import { usableAxes } from './tile-spectra.ts';

export interface Movement {
  readonly x: Phasor;
  readonly y: Phasor;
}

export interface Estimate extends Movement {
  /** The inverse of its covariance. */
  readonly information: Tensor;
}

/** By the tiles' indexes. Undefined where nothing was measured. */
export type TileShape = readonly (Estimate | undefined)[];

/** Noise gives a χ² of 1 for each axis. Among some hundreds of tiles, it seldom reaches this. */
export const SIGNIFICANT = 14;

export const component = ({ x, y }: Movement, axis: Pick<Axis, 'x' | 'y'>): Phasor => [
  axis.x * x[0] + axis.y * y[0],
  axis.x * x[1] + axis.y * y[1],
];

/** Re(aᴴ·tensor·b) */
export const innerProduct = (a: Movement, [xx, xy, yy]: Tensor, b: Movement): number =>
  xx * along(a.x, b.x) + xy * (along(a.x, b.y) + along(a.y, b.x)) + yy * along(a.y, b.y);

export const chiSquare = (estimate: Estimate): number =>
  innerProduct(estimate, estimate.information, estimate);

export function scaled({ x, y, information: [xx, xy, yy] }: Estimate, [re, im]: Phasor): Estimate {
  const times = ([a, b]: Phasor): Phasor => [a * re - b * im, a * im + b * re];
  const power = re * re + im * im;
  return { x: times(x), y: times(y), information: [xx / power, xy / power, yy / power] };
}

/** The weighted least-squares movement of places that move as one. An axis whose χ² is under `least`,
 * or whose information is under `leastAspect` of the other's, is left at rest. */
export function pool(estimates: readonly Estimate[], least = 0, leastAspect = 0): Estimate {
  let [xx, xy, yy, xRe, xIm, yRe, yIm] = [0, 0, 0, 0, 0, 0, 0];
  for (const { x, y, information } of estimates) {
    xx += information[0];
    xy += information[1];
    yy += information[2];
    xRe += information[0] * x[0] + information[1] * y[0];
    xIm += information[0] * x[1] + information[1] * y[1];
    yRe += information[1] * x[0] + information[2] * y[0];
    yIm += information[1] * x[1] + information[2] * y[1];
  }
  const [x, y]: [number, number][] = [
    [0, 0],
    [0, 0],
  ];
  for (const axis of usableAxes([xx, xy, yy])) {
    const sum = component({ x: [xRe, xIm], y: [yRe, yIm] }, axis);
    if (along(sum, sum) < least * axis.value || axis.value < leastAspect * (xx + yy - axis.value)) continue;
    for (const part of [0, 1]) {
      x[part] += (axis.x * sum[part]) / axis.value;
      y[part] += (axis.y * sum[part]) / axis.value;
    }
  }
  return { x, y, information: [xx, xy, yy] };
}

/** The indexes of the tiles in a rectangle of the grid that have an estimate. */
export function tilesWithin(
  shape: TileShape,
  { columns, rows }: TileGrid,
  left: number,
  top: number,
  width: number,
  height: number,
): number[] {
  const found: number[] = [];
  for (let row = Math.max(0, top); row < Math.min(rows, top + height); row++)
    for (let column = Math.max(0, left); column < Math.min(columns, left + width); column++)
      if (shape[row * columns + column]) found.push(row * columns + column);
  return found;
}

export const estimatesAt = (shape: TileShape, tiles: readonly number[]): Estimate[] =>
  tiles.map((tile) => shape[tile] as Estimate);

/** Each tile takes the movement of the smallest square around it in which that is significant. The rest are left out. */
export function denoise(shape: TileShape, grid: TileGrid): TileShape {
  const result: (Estimate | undefined)[] = shape.map(() => undefined);
  for (let side = 1; side < 2 * Math.max(grid.columns, grid.rows); side *= 2) {
    for (let top = 0; top < grid.rows; top += side) {
      for (let left = 0; left < grid.columns; left += side) {
        const tiles = tilesWithin(shape, grid, left, top, side, side).filter((tile) => !result[tile]);
        const pooled = tiles.length > 0 ? pool(estimatesAt(shape, tiles), 4) : undefined;
        if (!pooled || chiSquare(pooled) < SIGNIFICANT) continue;
        for (const tile of tiles)
          result[tile] = { ...pooled, information: (shape[tile] as Estimate).information };
      }
    }
  }
  return result;
}

const quadrature = ({ x, y }: Movement): Movement => ({ x: [-x[1], x[0]], y: [-y[1], y[0]] });

/** The phase at which the shape is most nearly real. */
export function mainPhase(shape: TileShape): number {
  let [re, im] = [0, 0];
  for (const estimate of shape) {
    if (!estimate) continue;
    const conjugate: Movement = { x: [estimate.x[0], -estimate.x[1]], y: [estimate.y[0], -estimate.y[1]] };
    re += innerProduct(conjugate, estimate.information, estimate);
    im += innerProduct(quadrature(conjugate), estimate.information, estimate);
  }
  return Math.atan2(im, re) / 2;
}

/** aᴴ·b over the tiles that both have, weighted by `a`'s information. */
export function shapeProduct(a: TileShape, b: TileShape, weights: TileShape = a): Phasor {
  let [re, im] = [0, 0];
  for (const [at, weight] of weights.entries()) {
    const [first, second] = [a[at], b[at]];
    if (!first || !second || !weight) continue;
    re += innerProduct(first, weight.information, second);
    im += innerProduct(quadrature(first), weight.information, second);
  }
  return [re, im];
}

/** The modal assurance criterion: 1 for shapes that differ only in size and phase, and 0 for unrelated ones. */
export function modalAssurance(a: TileShape, b: TileShape): number {
  const product = shapeProduct(a, b);
  return along(product, product) / (shapeProduct(a, a)[0] * shapeProduct(b, b, a)[0] + 1e-30);
}

/** Adds a variance along each axis. */
export function withError(estimate: Estimate, variance: (axis: Axis) => number): Estimate {
  const axes = usableAxes(estimate.information).map((axis) => ({
    ...axis,
    value: 1 / (1 / axis.value + variance(axis)),
  }));
  return { ...estimate, information: tensorOf(axes) };
}

/** vᵀ·tensor·v */
export const formOf = ([xx, xy, yy]: Tensor, { x, y }: Axis): number =>
  xx * x * x + 2 * xy * x * y + yy * y * y;
