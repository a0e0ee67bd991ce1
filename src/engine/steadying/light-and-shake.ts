import { levelSize, levelWithin, type Size } from '../image/frame.ts';
import type { Pyramid } from '../image/pyramid.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import { TileEquations } from '../optical-flow/tile-equations.ts';
import { layTiles, TILE_SUMS, type Tile } from '../optical-flow/tiles.ts';
import { WholeFrameMovement } from '../optical-flow/whole-frame.ts';
import type { Tick } from '../signal/filters/filter.ts';
import { isSkin } from '../skin/hue.ts';

const TILES_A_SIDE = 8;
const BLACK = 16;
/** Skin changes brightness with the pulse, so it tells the light only when nothing else can. */
const SKIN_WEIGHT = 0.01;

/** The pyramid level on which the whole frame is judged. */
export const sceneLevel = (frame: Size): number => Math.max(1, levelWithin(frame, 21000));

/** What happened to the whole frame since the last one: the light changed, the camera moved. */
export class LightAndShake extends WholeFrameMovement {
  /** The light's relative change, which scales chroma. */
  chromaGain = 0;

  constructor(
    private readonly space: Workspace,
    luma: Pyramid,
    private readonly chroma: readonly Plane[],
  ) {
    const level = sceneLevel(luma.frame);
    const tiles = layTiles(levelSize(luma.frame, level), TILES_A_SIDE, TILES_A_SIDE);
    super(new TileEquations(space, luma, level, tiles));
  }

  measure(tick: Tick): void {
    const { sums, tiles } = this.equations;
    this.equations.measure();
    this.solve(tick, (tile) => {
      const isClipped = sums[tile * TILE_SUMS + 1] / sums[tile * TILE_SUMS] > 100;
      return SKIN_WEIGHT + (isClipped ? 0 : (1 - this.skinShare(tiles[tile])) ** 4);
    });
    const total = (entry: number) => tiles.reduce((sum, _, tile) => sum + sums[tile * TILE_SUMS + entry], 0);
    const overMiddle = total(1) / total(0) || 0;
    this.chromaGain = (this.offset + this.gain * overMiddle) / Math.max(128 + overMiddle - BLACK, BLACK);
  }

  private skinShare({ left, right, top, bottom }: Tile): number {
    const { bytes } = this.space;
    const cb = this.chroma[0];
    const cr = this.chroma[1];
    const scale = this.equations.unitPx;
    let skin = 0;
    for (let sample = 0; sample < 16; sample++) {
      const x = Math.floor(scale * (left + ((right - left - 1) * (sample & 3)) / 3));
      const y = Math.floor(scale * (top + ((bottom - top - 1) * (sample >> 2)) / 3));
      if (isSkin(bytes[cb.data + y * cb.stride + x], bytes[cr.data + y * cr.stride + x])) skin++;
    }
    return skin / 16;
  }
}
