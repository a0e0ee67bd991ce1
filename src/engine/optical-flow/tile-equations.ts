// Brightness constancy between two frames: change ≈ offset + gain·brightness − ∇picture·movement.
// This file sums its normal equations over tiles, for the scene helpers.
import { levelSize } from '../image/frame.ts';
import type { Pyramid } from '../image/pyramid.ts';
import { allRows } from '../image/rows.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import { TILE_SUMS, type Tile } from './tiles.ts';

export class TileEquations {
  /** TILE_SUMS values for each tile. */
  readonly sums: Float64Array;
  /** Pixels in the unit of movement that the sums are in. */
  readonly unitPx: number;
  private readonly planes: Record<'fine' | 'now' | 'before', Plane>;
  private readonly gradients: Record<'fine' | 'now', Plane>[];
  private readonly output: number;

  /** `level` is at least 1, and the tiles lie on it. */
  constructor(
    private readonly space: Workspace,
    luma: Pyramid,
    level: number,
    readonly tiles: readonly Tile[],
  ) {
    const [fine, coarse] = [levelSize(luma.frame, level - 1), levelSize(luma.frame, level)];
    this.unitPx = 2 ** (level - 1);
    this.planes = {
      fine: luma.require(level - 1, allRows(fine)),
      now: luma.require(level, allRows(coarse)),
      before: space.plane(coarse),
    };
    this.gradients = [0, 1].map(() => ({ fine: space.plane(fine), now: space.plane(coarse) }));
    this.output = space.reserve(16 * TILE_SUMS);
    this.sums = new Float64Array(TILE_SUMS * tiles.length);
  }

  /** Call it for every frame, once the pyramid is built. The sums are of the step from the last call. */
  measure(): void {
    const { kernels, floats } = this.space;
    const { fine, now, before } = this.planes;
    const [x, y] = this.gradients;
    // Gradients are taken one level finer and then reduced: on the level itself they would fall short.
    kernels.gradients(fine.ref, x.fine.ref, y.fine.ref);
    for (const axis of this.gradients) kernels.reduce(axis.fine.ref, axis.now.ref, 0, now.height);
    for (let tile = 0, at = 0; tile < this.tiles.length; tile++) {
      const { left, right, top, bottom } = this.tiles[tile];
      kernels.tileSums(now.ref, before.ref, x.now.ref, y.now.ref, left, right, top, bottom, this.output);
      for (let sum = 0; sum < TILE_SUMS; sum++) this.sums[at++] = floats[this.output / 4 + sum];
    }
    kernels.copyRows(now.ref, before.ref, 0, now.height);
  }
}
