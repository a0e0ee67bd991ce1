// Samples a frame's colors on square lattices, at any place, size and angle.
import { deepestLevel, levelSize, type Size } from '../image/frame.ts';
import { Pyramid } from '../image/pyramid.ts';
import { allRows } from '../image/rows.ts';
import type { Plane, Workspace } from '../image/workspace.ts';

export interface Lattice {
  /** The middle, in pixels. */
  readonly x: number;
  readonly y: number;
  readonly stepPx: number;
  /** Radians, clockwise. */
  readonly angle: number;
  readonly columns: number;
  readonly rows: number;
}

const MOST_POINTS = 128 * 128;

/** Where a point lies in the frame, in pixels. */
export function placeOf(
  { x, y, stepPx, angle, columns, rows }: Lattice,
  column: number,
  row: number,
): [x: number, y: number] {
  const [u, v] = [stepPx * (column - (columns - 1) / 2), stepPx * (row - (rows - 1) / 2)];
  return [x + u * Math.cos(angle) - v * Math.sin(angle), y + u * Math.sin(angle) + v * Math.cos(angle)];
}

/** About `count` points over the whole frame. */
export function latticeOver({ width, height }: Size, count: number): Lattice {
  const stepPx = Math.max(
    4,
    Math.sqrt((width * height) / count),
    Math.max(width, height) / (2 * Math.sqrt(count)),
  );
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side / stepPx)));
  return { x: (width - 1) / 2, y: (height - 1) / 2, stepPx, angle: 0, columns, rows };
}

export class LatticeSampler {
  readonly frame: Size;
  private readonly pyramids: Pyramid[];
  /** For Y, Cb and Cr, by level. The first level of each is left out. */
  private readonly levels: Plane[][];
  private readonly results: number[];

  constructor(
    readonly space: Workspace,
    inputs: readonly Plane[],
  ) {
    const frame = { width: inputs[0].width, height: inputs[0].height };
    this.frame = frame;
    this.pyramids = inputs.map((input, index) => new Pyramid(space, frame, Math.min(index, 1), input));
    this.levels = this.pyramids.map((pyramid) => {
      const planes: Plane[] = [];
      for (let level = pyramid.base + 1; level <= Math.max(2, deepestLevel(frame)); level++)
        planes[level] = pyramid.require(level, allRows(levelSize(frame, level)));
      return planes;
    });
    this.results = inputs.map(() => space.reserve(4 * MOST_POINTS));
  }

  /** Call it once for each frame. */
  build(): void {
    for (const pyramid of this.pyramids) pyramid.build();
  }

  /** Channel 0, 1 or 2, by rows, valid until the next call for it. A point is a mean over about `blurPx`. */
  sample(channel: number, lattice: Lattice, blurPx = lattice.stepPx): Float32Array {
    const planes = this.levels[channel];
    const level = Math.max(
      channel ? 2 : 1,
      Math.min(planes.length - 1, Math.floor(Math.log2(0.85 * blurPx))),
    );
    const { columns, rows, angle, stepPx } = lattice;
    const [x, y] = placeOf(lattice, 0, 0).map((px) => (px - (channel ? 0.5 : 0)) / 2 ** level);
    const step = stepPx / 2 ** level;
    const to = this.results[channel];
    this.space.kernels.sampleLattice(
      planes[level].ref,
      x,
      y,
      step * Math.cos(angle),
      step * Math.sin(angle),
      columns,
      rows,
      to,
    );
    return this.space.floats.subarray(to / 4, to / 4 + columns * rows);
  }

  colors(lattice: Lattice, blurPx?: number): Float32Array[] {
    return [0, 1, 2].map((channel) => this.sample(channel, lattice, blurPx));
  }

  holds(x: number, y: number): boolean {
    return x >= 0 && y >= 0 && x < this.frame.width && y < this.frame.height;
  }
}
