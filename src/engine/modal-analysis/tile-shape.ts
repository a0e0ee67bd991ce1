// A mode's shape on the tiles: at each, the complex amplitudes of x and y, and how well they are known.
import { type Axis, type Tensor, tensorOf, timesTensor } from '../signal/tensor.ts';
import { along, conjugate, orbitRadius, type Phasor, times } from '../signal/tone.ts';
import { rectanglesOf, sidesUpTo, type TileGrid } from '../tracking/tile-grid.ts';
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

export const radiusOf = ({ x, y }: Movement): number => orbitRadius(x, y);

export const scaled = ({ x, y, information }: Estimate, factor: Phasor): Estimate => ({
  x: times(x, factor),
  y: times(y, factor),
  information: timesTensor(information, 1 / along(factor, factor)),
});

/**
 * The weighted least-squares movement of places that move as one. An axis whose χ² is under `least`, or whose
 * information is under `leastAspect` of the other's, is left at rest.
 */
export function pool(estimates: TileShape, least = 0, leastAspect = 0): Estimate {
  const information: [number, number, number] = [0, 0, 0];
  const [weightedX, weightedY, x, y]: [number, number][] = [
    [0, 0],
    [0, 0],
    [0, 0],
    [0, 0],
  ];
  for (const own of estimates) {
    if (!own) continue;
    for (let entry = 0; entry < 3; entry++) information[entry] += own.information[entry];
    for (let part = 0; part < 2; part++) {
      weightedX[part] += own.information[0] * own.x[part] + own.information[1] * own.y[part];
      weightedY[part] += own.information[1] * own.x[part] + own.information[2] * own.y[part];
    }
  }
  for (const axis of usableAxes(information)) {
    const sum = component({ x: weightedX, y: weightedY }, axis);
    const other = information[0] + information[2] - axis.value;
    if (along(sum, sum) < least * axis.value || axis.value < leastAspect * other) continue;
    for (let part = 0; part < 2; part++) {
      x[part] += (axis.x * sum[part]) / axis.value;
      y[part] += (axis.y * sum[part]) / axis.value;
    }
  }
  return { x, y, information };
}

/** Each significant tile's amplitude, along the axes whose χ² is `least` or more. The others get 0. */
export const clearAmplitudes = (shape: TileShape, least = SIGNIFICANT): number[] =>
  shape.map((each) => (each && chiSquare(each) > SIGNIFICANT ? radiusOf(pool([each], least)) : 0));

/** Each tile takes the movement of the smallest square around it in which that is significant. The rest are left out. */
export function denoise(shape: TileShape, grid: TileGrid): TileShape {
  const result: (Estimate | undefined)[] = shape.map(() => undefined);
  for (const side of sidesUpTo(Math.max(grid.columns, grid.rows)))
    for (const square of rectanglesOf(grid, side, side, false)) {
      const tiles = square.filter((tile) => shape[tile] && !result[tile]);
      const pooled = pool(
        tiles.map((tile) => shape[tile]),
        4,
      );
      if (chiSquare(pooled) < SIGNIFICANT) continue;
      for (const tile of tiles) result[tile] = estimateOf(pooled, (shape[tile] as Estimate).information);
    }
  return result;
}

const quadrature = ({ x, y }: Movement): Movement => ({ x: [-x[1], x[0]], y: [-y[1], y[0]] });

/** The phase at which the shape is most nearly real. */
export function mainPhase(shape: TileShape): number {
  let [re, im] = [0, 0];
  for (const estimate of shape) {
    if (!estimate) continue;
    const mirrored = { x: conjugate(estimate.x), y: conjugate(estimate.y) };
    re += innerProduct(mirrored, estimate.information, estimate);
    im += innerProduct(quadrature(mirrored), estimate.information, estimate);
  }
  return Math.atan2(im, re) / 2;
}

/** aᴴ·b over the tiles that both have, weighted by the information in `weights`. */
export function shapeProduct(a: readonly (Movement | undefined)[], b: typeof a, weights: TileShape): Phasor {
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
  const product = shapeProduct(a, b, a);
  return along(product, product) / (shapeProduct(a, a, a)[0] * shapeProduct(b, b, a)[0] + 1e-30);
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
