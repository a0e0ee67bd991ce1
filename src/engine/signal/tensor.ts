// Symmetric 2×2 matrices, such as the structure tensor M = Σ ∇I ∇Iᵀ.

export type Tensor = readonly [xx: number, xy: number, yy: number];

export interface Displacement {
  readonly x: number;
  readonly y: number;
}

export interface MeasuredDisplacement extends Displacement {
  /** The inverse of its covariance. */
  readonly information: Tensor;
}

/** aᵀ·tensor·b */
export const bilinear = (a: Displacement, tensor: Tensor, b: Displacement): number =>
  tensor[0] * a.x * b.x + tensor[1] * (a.x * b.y + a.y * b.x) + tensor[2] * a.y * b.y;

/** An eigenvector of unit length, with its eigenvalue. */
export interface Axis {
  readonly x: number;
  readonly y: number;
  readonly value: number;
}

/** The larger eigenvalue first. */
export function principalAxes(tensor: Tensor): [major: Axis, minor: Axis] {
  const middle = (tensor[0] + tensor[2]) / 2;
  const half = (tensor[0] - tensor[2]) / 2;
  const xy = tensor[1];
  const spread = Math.sqrt(half * half + xy * xy);
  // The half-angle formulas, from the side on which nothing cancels.
  const larger = spread ? Math.sqrt((spread + Math.abs(half)) / (2 * spread)) : 1;
  const smaller = spread ? xy / (2 * spread * larger) : 0;
  const cos = half >= 0 ? larger : Math.abs(smaller);
  const sin = half >= 0 ? smaller : xy < 0 ? -larger : larger;
  return [
    { x: cos, y: sin, value: middle + spread },
    { x: -sin, y: cos, value: middle - spread },
  ];
}

export const largestEigenvalue = (tensor: Tensor): number =>
  (tensor[0] + tensor[2] + Math.sqrt((tensor[0] - tensor[2]) ** 2 + 4 * tensor[1] ** 2)) / 2;

export const timesTensor = (tensor: Tensor, factor: number): Tensor => [
  factor * tensor[0],
  factor * tensor[1],
  factor * tensor[2],
];

/** Σ value·v·vᵀ */
export const tensorOf = (axes: readonly Axis[]): Tensor =>
  axes.reduce<Tensor>(
    ([xx, xy, yy], { x, y, value }) => [xx + value * x * x, xy + value * x * y, yy + value * y * y],
    [0, 0, 0],
  );
