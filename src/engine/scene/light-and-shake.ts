import { levelSize, levelWithin, type Size } from '../image/frame.ts';
import type { Pyramid } from '../image/pyramid.ts';
import { allRows } from '../image/rows.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import { RobustFit } from '../movement/robust-fit.ts';
import { layTiles, TILE_SUMS, type Tile } from '../movement/tiles.ts';
import type { Tick } from '../signal/filters/filter.ts';
import { isSkin } from '../skin/hue.ts';

const TILES_A_SIDE = 8;
const BLACK = 16;
/** Skin changes brightness with the pulse, so it tells the light only when nothing else can. */
const SKIN_SAY = 0.01;
/** Squared slope per cell under which a tile is too blank to say much about shake. */
const BLANK_SLOPE = 0.25;

/** The pyramid level on which the whole frame is judged. */
export const sceneLevel = (frame: Size): number => Math.max(1, levelWithin(frame, 21000));

/** What happened to the whole frame since the last one: the light changed, the camera moved. */
export class LightAndShake {
  /** Luma changed by offset + gain·(luma − 128). */
  offset = 0;
  gain = 0;
  /** The light's relative change, which scales chroma. */
  chromaGain = 0;
  /** The picture changed by shift·∇picture, in pixels. */
  shiftX = 0;
  shiftY = 0;

  private readonly level: number;
  private readonly fine: Plane;
  private readonly now: Plane;
  private readonly before: Plane;
  private readonly fineSlopes: Plane[];
  private readonly slopes: Plane[];
  private readonly tiles: Tile[];
  private readonly tileOutput: number;
  private readonly sums: Float64Array;
  private readonly params = new Float64Array(4);
  private readonly light: RobustFit;
  private readonly shake: RobustFit;

  constructor(
    private readonly space: Workspace,
    luma: Pyramid,
    private readonly chroma: readonly Plane[],
  ) {
    this.level = sceneLevel(luma.frame);
    const size = levelSize(luma.frame, this.level);
    // Slopes are taken one level finer and then reduced: on the level itself they would fall short.
    this.fine = luma.require(this.level - 1, allRows(levelSize(luma.frame, this.level - 1)));
    this.now = luma.require(this.level, allRows(size));
    this.before = space.plane(size);
    this.fineSlopes = [space.plane(this.fine), space.plane(this.fine)];
    this.slopes = [space.plane(size), space.plane(size)];
    this.tiles = layTiles(size, TILES_A_SIDE, TILES_A_SIDE);
    this.tileOutput = space.reserve(16 * TILE_SUMS);
    this.sums = new Float64Array(TILE_SUMS * this.tiles.length);
    this.light = new RobustFit(this.sums, this.tiles.length, 0, [0, 4]);
    this.shake = new RobustFit(this.sums, this.tiles.length, 2, [0.002, 0.002]);
  }

  measure(tick: Tick): void {
    const { kernels } = this.space;
    const { params, light, shake } = this;
    params.fill(0);
    let brightness = 128;
    if (tick.kind === 'start') {
      light.reset();
      shake.reset();
    } else if (tick.kind === 'next' && this.tiles.length > 0) {
      brightness = this.sumTiles();
      for (let round = 0; round < 3; round++) {
        light.refine(params);
        shake.refine(params);
      }
      light.commit(params, tick.seconds);
      shake.commit(params, tick.seconds);
    }
    kernels.copyRows(this.now.ref, this.before.ref, 0, this.now.height);
    this.offset = params[0];
    this.gain = params[1];
    this.chromaGain = (params[0] + params[1] * (brightness - 128)) / Math.max(brightness - BLACK, BLACK);
    this.shiftX = params[2] * 2 ** (this.level - 1);
    this.shiftY = params[3] * 2 ** (this.level - 1);
  }

  /** Fills the tiles' equations and votes, and returns the mean luma. */
  private sumTiles(): number {
    const { kernels, floats } = this.space;
    const { now, before, fineSlopes, slopes, sums, tiles } = this;
    kernels.gradients(this.fine.ref, fineSlopes[0].ref, fineSlopes[1].ref);
    kernels.reduce(fineSlopes[0].ref, slopes[0].ref, 0, now.height);
    kernels.reduce(fineSlopes[1].ref, slopes[1].ref, 0, now.height);
    let cells = 0;
    let level = 0;
    for (let index = 0, at = 0; index < tiles.length; index++, at += TILE_SUMS) {
      const { left, right, top, bottom } = tiles[index];
      kernels.tileSums(
        now.ref,
        before.ref,
        slopes[0].ref,
        slopes[1].ref,
        left,
        right,
        top,
        bottom,
        this.tileOutput,
      );
      for (let sum = 0; sum < TILE_SUMS; sum++) sums[at + sum] = floats[this.tileOutput / 4 + sum];
      cells += sums[at];
      level += sums[at + 1];
      const clipped = sums[at + 1] / sums[at] > 100;
      this.light.prior[index] = SKIN_SAY + (clipped ? 0 : (1 - this.skinShare(tiles[index])) ** 4);
      // Tiles vote on shake by area, not by contrast, or one bold object would speak for the frame.
      this.shake.prior[index] = 1 / ((sums[at + 7] + sums[at + 9]) / sums[at] + BLANK_SLOPE);
    }
    return 128 + level / cells;
  }

  private skinShare({ left, right, top, bottom }: Tile): number {
    const { bytes } = this.space;
    const cb = this.chroma[0];
    const cr = this.chroma[1];
    const scale = 2 ** (this.level - 1);
    let skin = 0;
    for (let sample = 0; sample < 16; sample++) {
      const x = Math.floor(scale * (left + ((right - left - 1) * (sample & 3)) / 3));
      const y = Math.floor(scale * (top + ((bottom - top - 1) * (sample >> 2)) / 3));
      if (isSkin(bytes[cb.data + y * cb.stride + x], bytes[cr.data + y * cr.stride + x])) skin++;
    }
    return skin / 16;
  }
}
