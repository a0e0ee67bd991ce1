import { area, levelSize, levelWithin, type Region } from '../image/frame.ts';
import type { Workspace } from '../image/workspace.ts';
import type { Grid } from '../movement/grid.ts';
import { type Series, SeriesBuffer } from '../signal/series.ts';
import type { Sampler } from './sampler.ts';

/** A longer clip is searched for peaks in stretches of this many frames, which keeps memory flat. */
export const STRETCH_FRAMES = 2048;
const MOST_TILES = 520;
const TENSOR_EVERY = 8;

/** The recent movement of a coarse grid of tiles, with the light and the noise beside it. */
export class TileSeries implements Grid {
  readonly columns: number;
  readonly rows: number;
  readonly cells: Region[];
  readonly frame;
  readonly slopes: Float64Array;
  /** Channels after the tiles' x and y. */
  readonly light: number;
  readonly noise: number;
  private readonly shift: number;
  private readonly sums: { motion: number; structureTensor: number };
  private readonly buffer: SeriesBuffer;
  private textures = 0;

  /** Tiles whose centre is outside `region` are left blank. */
  constructor(
    private readonly space: Workspace,
    private readonly sampler: Sampler,
    private readonly region: Region,
  ) {
    const { blocks, cellPx } = sampler.steps;
    const level = levelWithin(blocks, MOST_TILES);
    const grid = levelSize(blocks, level);
    this.frame = sampler.size;
    this.columns = grid.width;
    this.rows = grid.height;
    this.shift = level + 2;
    const [width, height] = [this.frame.width, this.frame.height].map(
      (side) => (cellPx << this.shift) / side,
    );
    this.cells = Array.from({ length: area(grid) }, (_, at) => ({
      x: width * (at % grid.width),
      y: height * Math.floor(at / grid.width),
      width,
      height,
    }));
    this.slopes = new Float64Array(3 * area(grid));
    this.light = 2 * area(grid);
    this.noise = this.light + 1;
    this.sums = {
      motion: space.reserve(8 * (this.noise + 1)),
      structureTensor: space.reserve(8 * this.slopes.length),
    };
    this.buffer = new SeriesBuffer(this.noise + 1, STRETCH_FRAMES);
  }

  /** Call it after the sampler has taken a frame. */
  record(): void {
    const { space, sampler, sums, shift, columns } = this;
    const motion = new Float64Array(space.bytes.buffer, sums.motion, this.noise + 1);
    space.kernels.addToTiles(sampler.flowRhs.ref, 2, shift, columns, sums.motion);
    motion[this.light] -= sampler.steps.darkening;
    motion[this.noise] = sampler.steps.unexplained;
    this.buffer.push(sampler.seconds, sampler.step, motion);
    if (sampler.count % TENSOR_EVERY !== 0) return;
    space.kernels.addToTiles(sampler.structureTensor.ref, 3, shift, columns, sums.structureTensor);
    this.textures++;
  }

  /** The last stretch, with `gradients` set for it. Undefined if it is too short. */
  close(): Series | undefined {
    const { space, sums, slopes, region } = this;
    const textures = new Float64Array(space.bytes.buffer, sums.structureTensor, slopes.length);
    const isInside = this.cells.map(({ x, y, width, height }) => {
      const overlap = (from: number, length: number, start: number, span: number) =>
        (Math.min(from + length, start + span, 1) - Math.max(from, start)) / Math.min(length, span, 1 - from);
      return (
        overlap(x, width, region.x, region.width) >= 0.5 && overlap(y, height, region.y, region.height) >= 0.5
      );
    });
    if (this.textures > 0)
      slopes.set(textures.map((sum, at) => (isInside[Math.floor(at / 3)] ? sum / this.textures : 0)));
    textures.fill(0);
    this.textures = 0;
    const series = this.buffer.last();
    if (!series) return undefined;
    const read = (channel: number) =>
      isInside[channel >> 1] === false ? new Float64Array(series.length) : series.read(channel);
    return { ...series, read };
  }
}
