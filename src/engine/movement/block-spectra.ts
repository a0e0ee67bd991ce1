// The spectra of a grid's movement, cell by cell and in blocks.

import type { Series } from '../signal/series.ts';
import { type Spectrum, Transform } from '../signal/spectrum.ts';
import { type Grid, inverseSlopes } from './grid.ts';

/** Rounding to 8 bits, as power in one sample: the floor of footage with no other noise. */
const ROUNDING_POWER = 0.15;

/** Cells that are taken to move as one. */
export interface BlockPower {
  readonly members: readonly number[];
  /** M⁻¹: xx, xy, yy. */
  readonly inverse: readonly number[];
  /** bᵀM⁻¹b: the change in the picture that the movement explains. Noise gives the same in any block. */
  readonly power: Float64Array;
}

/** The spectra of M·displacement. */
export interface Axes {
  readonly x: Float32Array;
  readonly y: Float32Array;
}

export type Block = BlockPower & Axes;

/** Re(aᴴ M⁻¹ b) at one bin, with the M of `a`. */
export function overlap(a: Block, b: Block, bin: number): number {
  const re = 2 * bin;
  const im = re + 1;
  return (
    a.inverse[0] * (a.x[re] * b.x[re] + a.x[im] * b.x[im]) +
    a.inverse[1] * (a.x[re] * b.y[re] + a.x[im] * b.y[im] + a.y[re] * b.x[re] + a.y[im] * b.x[im]) +
    a.inverse[2] * (a.y[re] * b.y[re] + a.y[im] * b.y[im])
  );
}

/** Adds to `sum`, or starts one. */
export function addAxes(sum: Axes | undefined, { x, y }: Axes): Axes {
  if (!sum) return { x: x.slice(), y: y.slice() };
  for (let at = 0; at < x.length; at++) {
    sum.x[at] += x[at];
    sum.y[at] += y[at];
  }
  return sum;
}

export function blockOf(grid: Grid, members: readonly number[], { x, y }: Axes): Block {
  const block = {
    members,
    x,
    y,
    inverse: inverseSlopes(grid, members),
    power: new Float64Array(x.length / 2),
  };
  for (let bin = 0; bin < block.power.length; bin++) block.power[bin] = overlap(block, block, bin);
  return block;
}

export class BlockSpectra<Kept extends BlockPower> {
  readonly transform: Transform;
  readonly cells: Kept[];
  /** The cells, then blocks of 2×2, 4×4 and so on, which gather a faint movement from many cells. */
  readonly blocks: Kept[];

  /** `keep` chooses what is held of each block. They are made depth first, so few are whole at one time. */
  constructor(
    readonly grid: Grid,
    readonly series: Series,
    keep: (block: Block, level: number) => Kept,
  ) {
    this.transform = new Transform(series);
    const { columns, rows } = grid;
    const top = Math.ceil(Math.log2(Math.max(columns, rows)));
    const levels = Array.from({ length: top + 1 }, (): Kept[] => []);
    const build = (level: number, column: number, row: number): Block[] => {
      if (column << level >= columns || row << level >= rows) return [];
      const at = row * Math.ceil(columns / 2 ** level) + column;
      const parts = level
        ? [0, 1, 2, 3].flatMap((part) => build(level - 1, 2 * column + (part & 1), 2 * row + (part >> 1)))
        : [];
      const sum = parts.reduce<Axes | undefined>(addAxes, undefined);
      const block = sum
        ? blockOf(
            grid,
            parts.flatMap(({ members }) => members),
            sum,
          )
        : blockOf(grid, [at], this.axesOf(at));
      levels[level][at] = keep(block, level);
      return [block];
    };
    build(top, 0, 0);
    [this.cells] = levels;
    this.blocks = levels.flat();
  }

  get whole(): Kept {
    return this.blocks[this.blocks.length - 1];
  }

  /** The cells' movement, RMS over the picture and weighted by contrast, in pixels. */
  get spectrum(): Spectrum {
    const contrast = this.grid.slopes.reduce((sum, value, at) => sum + (at % 3 === 1 ? 0 : value / 2), 1e-9);
    const sum = new Float64Array(this.transform.bins);
    for (const { power } of this.cells)
      for (let bin = 0; bin < sum.length; bin++) sum[bin] += power[bin] / contrast;
    return this.transform.spectrum(sum);
  }

  axesOf(cell: number): Axes {
    const [x, y] = [0, 1].map((axis) => this.transform.complex(this.series.read(2 * cell + axis)));
    return { x, y };
  }

  floor({ power }: BlockPower, bin: number): number {
    return this.transform.floor(power, bin) + ROUNDING_POWER / this.series.length;
  }
}
