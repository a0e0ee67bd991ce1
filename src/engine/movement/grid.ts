// A grid of cells, and the displacement of any group of them.

import type { Region, Size } from '../image/frame.ts';
import type { Series } from '../signal/series.ts';
import { mix } from '../signal/statistics.ts';

/** Added to M, as a share of its trace and outright, so that the direction along an edge stays at rest. */
const RIDGE = [0.004, 0.5];

export interface Grid {
  readonly columns: number;
  readonly rows: number;
  /** In fractions of the whole frame, by rows. */
  readonly cells: readonly Region[];
  /** The whole frame, in pixels. */
  readonly frame: Size;
  /** For each cell, xx, xy and yy of M = Σ ∇∇ᵀ: how well it can show movement each way. */
  readonly slopes: Float64Array;
}

export function boundsOf({ cells }: Grid, members: readonly number[]): Region {
  const edges = (edge: (cell: Region) => number) => members.map((member) => edge(cells[member]));
  const x = Math.min(...edges((cell) => cell.x));
  const y = Math.min(...edges((cell) => cell.y));
  const width = Math.max(...edges((cell) => cell.x + cell.width)) - x;
  return { x, y, width, height: Math.max(...edges((cell) => cell.y + cell.height)) - y };
}

export function inverseSlopes({ slopes }: Grid, members: readonly number[]): number[] {
  const [xx, xy, yy] = [0, 1, 2].map((entry) =>
    members.reduce((sum, cell) => sum + slopes[3 * cell + entry], 0),
  );
  const ridge = RIDGE[0] * (xx + yy) + RIDGE[1];
  const determinant = (xx + ridge) * (yy + ridge) - xy * xy;
  return [(yy + ridge) / determinant, -xy / determinant, (xx + ridge) / determinant];
}

/** In pixels, from a series of `CellMovement.motion`, with the members taken to move as one. */
export function displacement(
  grid: Grid,
  series: Series,
  members: readonly number[],
): [x: Float64Array, y: Float64Array] {
  const [x, y] = [0, 1].map((axis) => mix(members.map((cell) => [1, series.read(2 * cell + axis)])));
  const [xx, xy, yy] = inverseSlopes(grid, members);
  return [
    mix([
      [xx, x],
      [xy, y],
    ]),
    mix([
      [xy, x],
      [yy, y],
    ]),
  ];
}
