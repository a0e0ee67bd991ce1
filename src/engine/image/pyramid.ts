import { levelSize, type Size } from './frame.ts';
import { type Rows, toReduce, union } from './rows.ts';
import type { Plane, Workspace } from './workspace.ts';

/**
 * A Gaussian pyramid that computes only the levels and rows asked of it. Levels are numbered as
 * luma's, so a chroma pyramid has its base at level 1.
 */
export class Pyramid {
  private readonly planes: Plane[] = [];
  private readonly needed: (Rows | undefined)[] = [];

  /** With `bytes`, the base level comes from those pixels. Without, its owner writes it. */
  constructor(
    private readonly space: Workspace,
    readonly frame: Size,
    readonly base: number,
    private readonly bytes?: Plane,
  ) {}

  /** Asks for rows of a level, while the workspace is being laid out. */
  require(level: number, rows: Rows): Plane {
    this.planes[level] ??= this.space.plane(levelSize(this.frame, level));
    this.needed[level] = union(this.needed[level], rows);
    if (level > this.base + (this.bytes ? 1 : 0)) {
      this.require(level - 1, toReduce(rows, levelSize(this.frame, level - 1)));
    }
    return this.planes[level];
  }

  rowsNeeded(level: number): Rows | undefined {
    return this.needed[level];
  }

  build(): void {
    const { kernels } = this.space;
    for (let level = this.base; level < this.planes.length; level++) {
      const rows = this.needed[level];
      if (!rows) continue;
      const to = this.planes[level].ref;
      if (level === this.base) {
        if (this.bytes) kernels.toFloat(this.bytes.ref, to, rows.top, rows.bottom);
      } else if (this.bytes && level === this.base + 1) {
        kernels.reduceBytes(this.bytes.ref, to, rows.top, rows.bottom);
      } else {
        kernels.reduce(this.planes[level - 1].ref, to, rows.top, rows.bottom);
      }
    }
  }
}
