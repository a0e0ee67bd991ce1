// A mode's shape on the tiles: at each, the complex amplitudes of x and y, and how well they are known.
import { type Axis, type Tensor, tensorOf, timesTensor } from '../signal/tensor.ts';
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

/** Spreading would give each a layout of its own, which slows every loop over them several times. */
export const estimateOf = ({ x, y }: Movement, information: Tensor): Estimate => ({ x, y, information });

export const component = ({ x, y }: Movement, axis: Pick<Axis, 'x' | 'y'>): Phasor => [
  axis.x * x[0] + axis.y * y[0],
  axis.x * x[1] + axis.y * y[1],
];

/** Re(aᴴ·tensor·b) */
export const innerProduct = (a: Movement, tensor: Tensor, b: Movement): number =>
  tensor[0] * along(a.x, b.x) + tensor[1] * (along(a.x, b.y) + along(a.y, b.x)) + tensor[2] * along(a.y, b.y);

export const chiSquare = (estimate: Estimate): number =>
  innerProduct(estimate, estimate.information, estimate);

const product = (a: Phasor, b: Phasor): Phasor => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];

export const scaled = ({ x, y, information }: Estimate, factor: Phasor): Estimate => ({
  x: product(x, factor),
  y: product(y, factor),
  information: timesTensor(information, 1 / along(factor, factor)),
});

/** The normal equations for places that move as one: Σ information, and Σ information·movement. */
export class Pooling {
  count = 0;
  private readonly sums = [0, 0, 0, 0, 0, 0, 0];
  private chiSquares = 0;

  add(estimate: Estimate): void {
    const { sums } = this;
    const { x, y, information } = estimate;
    this.chiSquares += chiSquare(estimate);
    for (let entry = 0; entry < 3; entry++) sums[entry] += information[entry];
    for (let part = 0; part < 2; part++) {
      sums[3 + part] += information[0] * x[part] + information[1] * y[part];
      sums[5 + part] += information[1] * x[part] + information[2] * y[part];
    }
    this.count++;
  }

  /** The squared Birge ratio: the places' χ² about their pooled movement, over about what noise gives. At least 1. */
  get scatter(): number {
    return this.count > 1
      ? Math.max(1, (this.chiSquares - chiSquare(this.solve())) / (2 * (this.count - 1)))
      : 1;
  }

  /** An axis whose χ² is under `least`, or whose information is under `leastAspect` of the other's, is left at rest. */
  solve(least = 0, leastAspect = 0): Estimate {
    const { sums } = this;
    const information: Tensor = [sums[0], sums[1], sums[2]];
    const x: [number, number] = [0, 0];
    const y: [number, number] = [0, 0];
    for (const axis of usableAxes(information)) {
      const sum = component({ x: [sums[3], sums[4]], y: [sums[5], sums[6]] }, axis);
      if (along(sum, sum) < least * axis.value || axis.value < leastAspect * (sums[0] + sums[2] - axis.value))
        continue;
      for (let part = 0; part < 2; part++) {
        x[part] += (axis.x * sum[part]) / axis.value;
        y[part] += (axis.y * sum[part]) / axis.value;
      }
    }
    return { x, y, information };
  }
}

/** The weighted least-squares movement of places that move as one. */
export function pool(estimates: readonly Estimate[], least = 0, leastAspect = 0): Estimate {
  const pooling = new Pooling();
  for (let at = 0; at < estimates.length; at++) pooling.add(estimates[at]);
  return pooling.solve(least, leastAspect);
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

/** Each tile takes the movement of the smallest square around it in which that is significant. The rest are left out. */
export function denoise(shape: TileShape, grid: TileGrid): TileShape {
  const result: (Estimate | undefined)[] = shape.map(() => undefined);
  for (let side = 1; side < 2 * Math.max(grid.columns, grid.rows); side *= 2) {
    for (let top = 0; top < grid.rows; top += side) {
      for (let left = 0; left < grid.columns; left += side) {
        const tiles = tilesWithin(shape, grid, left, top, side, side).filter((tile) => !result[tile]);
        const pooled =
          tiles.length > 0
            ? pool(
                tiles.map((tile) => shape[tile] as Estimate),
                4,
              )
            : undefined;
        if (!pooled || chiSquare(pooled) < SIGNIFICANT) continue;
        for (const tile of tiles) result[tile] = estimateOf(pooled, (shape[tile] as Estimate).information);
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
    x: axis.x,
    y: axis.y,
    value: 1 / (1 / axis.value + variance(axis)),
  }));
  return estimateOf(estimate, tensorOf(axes));
}

/** vᵀ·tensor·v */
export const formOf = ([xx, xy, yy]: Tensor, { x, y }: Axis): number =>
  xx * x * x + 2 * xy * x * y + yy * y * y;
