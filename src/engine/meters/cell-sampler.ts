// Boils each frame down to a grid of cells, with a color and a movement for each.
import { area, levelSize, levelWithin, planeLayouts, type Region, type Size } from '../image/frame.ts';
import { Pyramid } from '../image/pyramid.ts';
import { allRows } from '../image/rows.ts';
import { type Plane, Workspace } from '../image/workspace.ts';
import { layTiles, TILE_SUMS, type Tile } from '../movement/tiles.ts';

const MOST_SAMPLES = 150_000;
const MOST_CELLS = 320;
const SMALLEST_CELL = 8;
/** Frames over which a cell's slopes are averaged. */
const SLOPE_FRAMES = 200;
/** Keeps the sums of movement small over hours. */
const LEAK_SECONDS = 120;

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

export class CellSampler implements Grid {
  readonly columns: number;
  readonly rows: number;
  readonly cells: Region[];
  readonly slopes: Float64Array;
  /** For each cell, M times its displacement in pixels. Unlike displacements, these add up over cells. */
  readonly motion: Float64Array;
  /** For each cell, mean Y, Cb and Cr. */
  readonly color: Float64Array;

  private readonly space: Workspace;
  private readonly corner: { x: number; y: number };
  private readonly inputs: Plane[];
  private readonly pyramid: Pyramid;
  private readonly level: number;
  private readonly tiles: Tile[];
  private readonly planes: Record<'fine' | 'now' | 'before', Plane>;
  private readonly axes: Record<'fine' | 'now' | 'before' | 'mean', Plane>[];
  private readonly sums: number;
  private count = 0;

  constructor(
    kernels: WebAssembly.Module,
    readonly frame: Size,
    region: Region,
  ) {
    const evenBelow = (share: number, side: number) =>
      Math.min(2 * Math.round((share * side) / 2), (side - 1) & ~1);
    this.corner = { x: evenBelow(region.x, frame.width), y: evenBelow(region.y, frame.height) };
    const size = {
      width: Math.max(1, Math.min(Math.round(region.width * frame.width), frame.width - this.corner.x)),
      height: Math.max(1, Math.min(Math.round(region.height * frame.height), frame.height - this.corner.y)),
    };
    const space = new Workspace(size.width);
    this.space = space;
    this.inputs = planeLayouts(size).map((layout) => space.view(space.reserve(area(layout)), layout));
    this.level = Math.max(1, levelWithin(size, MOST_SAMPLES));
    const [fine, coarse] = [levelSize(size, this.level - 1), levelSize(size, this.level)];
    this.pyramid = new Pyramid(space, size, 0, this.inputs[0]);
    const plane = () => space.plane(coarse);
    this.planes = {
      fine: this.pyramid.require(this.level - 1, allRows(fine)),
      now: this.pyramid.require(this.level, allRows(coarse)),
      before: plane(),
    };
    this.axes = [0, 1].map(() => ({ fine: space.plane(fine), now: plane(), before: plane(), mean: plane() }));

    const whole = { width: size.width >> this.level, height: size.height >> this.level };
    const side = Math.max(SMALLEST_CELL, Math.sqrt(area(whole) / MOST_CELLS));
    this.columns = Math.max(1, Math.floor(whole.width / side));
    this.rows = Math.max(1, Math.floor(whole.height / side));
    this.tiles = layTiles(whole, this.columns, this.rows);
    const scale = 2 ** this.level;
    this.cells = this.tiles.map(({ left, right, top, bottom }) => ({
      x: (this.corner.x + scale * left) / frame.width,
      y: (this.corner.y + scale * top) / frame.height,
      width: (scale * (right - left)) / frame.width,
      height: (scale * (bottom - top)) / frame.height,
    }));
    this.sums = space.reserve(16 * TILE_SUMS);
    const means = space.reserve(8 * 3 * this.tiles.length);
    space.allocate(kernels);
    this.color = new Float64Array(space.bytes.buffer, means, 3 * this.tiles.length);
    this.motion = new Float64Array(2 * this.tiles.length);
    this.slopes = new Float64Array(3 * this.tiles.length);
  }

  /** `seconds` since the last frame; undefined for a first one. */
  measure(frame: Uint8Array, seconds: number | undefined): void {
    const { kernels } = this.space;
    const { fine, now, before } = this.planes;
    const [x, y] = this.axes;
    this.crop(frame);
    this.pyramid.build();
    // Slopes from a level finer, and halfway between the frames: otherwise they fall short.
    kernels.gradients(fine.ref, x.fine.ref, y.fine.ref);
    for (const axis of this.axes) {
      [axis.now, axis.before] = [axis.before, axis.now];
      kernels.reduce(axis.fine.ref, axis.now.ref, 0, now.height);
      kernels.average(axis.now.ref, axis.before.ref, axis.mean.ref);
    }
    this.count = seconds === undefined ? 0 : this.count + 1;
    if (seconds === undefined) this.motion.fill(0);
    const keep = Math.exp(-(seconds ?? 0) / LEAK_SECONDS);
    for (let cell = 0; cell < this.tiles.length; cell++) {
      const { left, right, top, bottom } = this.tiles[cell];
      for (let index = 0; index < 3; index++) {
        const shift = this.level - Math.min(index, 1);
        const to = this.color.byteOffset + 8 * (3 * cell + index);
        kernels.boxMean(
          this.inputs[index].ref,
          left << shift,
          right << shift,
          top << shift,
          bottom << shift,
          to,
        );
      }
      if (this.count === 0) continue;
      kernels.tileSums(now.ref, before.ref, x.mean.ref, y.mean.ref, left, right, top, bottom, this.sums);
      this.addStep(cell, keep);
    }
    kernels.copyRows(now.ref, before.ref, 0, now.height);
  }

  private crop(frame: Uint8Array): void {
    for (const [index, { offset, width }] of planeLayouts(this.frame).entries()) {
      const to = this.inputs[index];
      const shift = Math.min(index, 1);
      const start = offset + (this.corner.y >> shift) * width + (this.corner.x >> shift);
      // Whole rows lie end to end, and go in one copy.
      const [runs, length] = to.width === width ? [1, area(to)] : [to.height, to.width];
      for (let run = 0; run < runs; run++) {
        this.space.bytes.set(
          frame.subarray(start + run * width, start + run * width + length),
          to.data + run * length,
        );
      }
    }
  }

  /** Eliminates the light's offset and gain from the cell's equations, so that flicker is not movement. */
  private addStep(cell: number, keep: number): void {
    const s = this.space.floats;
    const at = this.sums / 4;
    const [count, level, x, y, change] = [s[at], s[at + 1] / s[at], s[at + 2], s[at + 3], s[at + 10]];
    const ll = s[at + 4] - level * s[at + 1] + count;
    const lx = s[at + 5] - level * x;
    const ly = s[at + 6] - level * y;
    const lc = s[at + 11] - level * change;
    const { slopes, motion } = this;
    const follow = 1 / Math.min(this.count, SLOPE_FRAMES);
    slopes[3 * cell] += follow * (s[at + 7] - (x * x) / count - (lx * lx) / ll - slopes[3 * cell]);
    slopes[3 * cell + 1] += follow * (s[at + 8] - (x * y) / count - (lx * ly) / ll - slopes[3 * cell + 1]);
    slopes[3 * cell + 2] += follow * (s[at + 9] - (y * y) / count - (ly * ly) / ll - slopes[3 * cell + 2]);
    const pixels = 2 ** (this.level - 1);
    motion[2 * cell] =
      keep * motion[2 * cell] - pixels * (s[at + 12] - (x * change) / count - (lx * lc) / ll);
    motion[2 * cell + 1] =
      keep * motion[2 * cell + 1] - pixels * (s[at + 13] - (y * change) / count - (ly * lc) / ll);
  }
}

export function boundsOf({ cells }: Grid, members: readonly number[]): Region {
  const edges = (edge: (cell: Region) => number) => members.map((member) => edge(cells[member]));
  const x = Math.min(...edges((cell) => cell.x));
  const y = Math.min(...edges((cell) => cell.y));
  const width = Math.max(...edges((cell) => cell.x + cell.width)) - x;
  return { x, y, width, height: Math.max(...edges((cell) => cell.y + cell.height)) - y };
}
