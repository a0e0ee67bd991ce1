// Symmetric 2×2 matrices, such as the structure tensor M = Σ ∇I ∇Iᵀ.

export type Tensor = readonly [xx: number, xy: number, yy: number];

/** An eigenvector of unit length, with its eigenvalue. */
export interface Axis {
  readonly x: number;
  readonly y: number;
  readonly value: number;
}

/** The larger eigenvalue first. */
export function principalAxes([xx, xy, yy]: Tensor): [major: Axis, minor: Axis] {
  const angle = Math.atan2(2 * xy, xx - yy) / 2;
  const [middle, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [
    { x: cos, y: sin, value: middle + spread },
    { x: -sin, y: cos, value: middle - spread },
  ];
}

/** Σ value·v·vᵀ */
export const tensorOf = (axes: readonly Axis[]): Tensor =>
  axes.reduce<Tensor>(
    ([xx, xy, yy], { x, y, value }) => [xx + value * x * x, xy + value * x * y, yy + value * y * y],
    [0, 0, 0],
  );
