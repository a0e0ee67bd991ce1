import { chromaRows, type Rows } from '../image/rows.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import { type Lattice, placeOf } from './lattice.ts';

/** Adds a change in Y, Cb and Cr to those rows, through a mask whose points lie on the lattice. */
export function paintThrough(
  { kernels }: Workspace,
  outputs: readonly Plane[],
  rows: Rows,
  mask: Plane,
  lattice: Lattice,
  change: readonly number[],
): void {
  const reach = 0.71 * lattice.stepPx * Math.max(lattice.columns, lattice.rows);
  const [x, y] = placeOf(lattice, 0, 0);
  const [cos, sin] = [Math.cos(lattice.angle) / lattice.stepPx, Math.sin(lattice.angle) / lattice.stepPx];
  for (const [index, output] of outputs.entries()) {
    const [own, scale] = index ? [chromaRows(rows), 2] : [rows, 1];
    const within = (px: number, from: number, to: number) =>
      Math.max(from, Math.min(to, Math.round(px / scale)));
    const [left, right] = [-reach, reach].map((px) => within(lattice.x + px, 0, output.width));
    const [top, bottom] = [-reach, reach].map((px) => within(lattice.y + px, own.top, own.bottom));
    kernels.addMasked(
      output.ref,
      left & ~7,
      right,
      top,
      bottom,
      mask.ref,
      -x * cos - y * sin,
      x * sin - y * cos,
      scale * cos,
      -scale * sin,
      change[index],
    );
  }
}
