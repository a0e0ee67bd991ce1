import { area, deepestLevel, levelSize, type Size } from '../image/frame.ts';
import type { Plane, Workspace } from '../image/workspace.ts';

/** Samples past each edge, which repeat the edge. A patch may reach that far out, less its taps. */
export const MARGIN = 32;

/** One frame's luma as a pyramid of bytes. Levels past the first are built only if a search asks for them. */
export class BytePyramid {
  readonly deepest: number;
  private readonly planes: Plane[] = [];
  private built = 0;

  /** Levels finer than `base` are not kept. */
  constructor(
    private readonly space: Workspace,
    size: Size,
    readonly base: number,
  ) {
    this.deepest = Math.max(base, deepestLevel(size));
    for (let level = Math.min(1, base); level <= this.deepest; level++) {
      const own = levelSize(size, level);
      this.planes[level] =
        level < base ? space.view(space.reserve(area(own)), own) : space.padded(own, MARGIN);
    }
  }

  take(luma: Plane): void {
    const { kernels } = this.space;
    this.built = Math.min(1, this.base);
    (this.built ? kernels.halveSmoothly : kernels.copyBytes)(luma.ref, this.planes[this.built].ref);
    this.pad();
    this.level(this.base);
  }

  level(level: number): Plane {
    while (this.built < level) {
      this.space.kernels.halveSmoothly(this.planes[this.built].ref, this.planes[++this.built].ref);
      this.pad();
    }
    return this.planes[level];
  }

  private pad(): void {
    const { ref, width, height } = this.planes[this.built];
    if (this.built >= this.base) this.space.kernels.repeatEdges(ref, width, height, MARGIN);
  }
}
