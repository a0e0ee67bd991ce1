// A coarse copy of each frame, which stays in place. It shows what changes too far or too much for a tile to follow.
import type { Plane, Workspace } from '../image/workspace.ts';
import type { TileLayout } from '../tracking/tile-grid.ts';

/** Each tile is cut into four cells: left and right above, then below. */
export const CELLS_A_TILE = 4;

export class Thumbnail {
  /** Each cell's mean luma, in this frame and the last. */
  now: Float32Array;
  last: Float32Array;
  private readonly result: number;

  constructor(
    private readonly space: Workspace,
    private readonly layout: TileLayout,
  ) {
    this.now = new Float32Array(CELLS_A_TILE * layout.tiles.length);
    this.last = this.now.slice();
    this.result = space.reserve(8);
  }

  /** `plane` is the padded pyramid level that the tiles lie on. */
  take(plane: Plane): void {
    const { space, layout, result } = this;
    [this.now, this.last] = [this.last, this.now];
    // The kernel takes columns in fours.
    const width = 4 * Math.max(1, Math.round(layout.size.width / 8));
    const height = Math.ceil(layout.size.height / 2);
    for (let cell = 0; cell < this.now.length; cell++) {
      const corner = layout.corners[cell >> 2];
      if (!corner) continue;
      const x = corner.x + (cell & 1) * (layout.size.width - width);
      const y = corner.y + ((cell >> 1) & 1) * (layout.size.height - height);
      space.kernels.boxMean(plane.ref, x, x + width, y, y + height, result);
      this.now[cell] = space.doubles[result / 8];
    }
  }
}
