// The spectra of a grid's movement, cell by cell and in blocks, and the peaks that stand in them.

import type { Grid } from '../movement/grid.ts';
import { inverseSlopes } from '../movement/grid.ts';
import type { Band } from '../signal/band.ts';
import type { Series } from '../signal/series.ts';
import { type Spectrum, Transform } from '../signal/spectrum.ts';

/** A peak over its noise floor. Noise alone reaches about 25 somewhere among all blocks and bins. */
export const LEAST_RATIO = 40;
const LEAST_CYCLES = 2.5;
const MOST_NEIGHBOR = 4;
/** Rounding to 8 bits, as power in one sample: the floor of footage with no other noise. */
const ROUNDING_POWER = 0.15;
/** Cells that are taken to move as one. */
export interface Block {
  readonly members: readonly number[];
  /** M⁻¹: xx, xy, yy. */
  readonly inverse: readonly number[];
  /** The spectra of M·displacement. */
  readonly x: Float32Array;
  readonly y: Float32Array;
  /** bᵀM⁻¹b: the change in the picture that the movement explains. Noise gives the same in any block. */
  readonly power: Float64Array;
}

export interface Peak {
  readonly hz: number;
  readonly bin: number;
  readonly power: number;
  readonly ratio: number;
  readonly block: Block;
}

/** Re(aᴴ M⁻¹ b) at one bin, with the M of `a`. */
export function overlap(a: Omit<Block, 'power'>, b: Omit<Block, 'power'>, bin: number): number {
  const re = 2 * bin;
  const im = re + 1;
  return (
    a.inverse[0] * (a.x[re] * b.x[re] + a.x[im] * b.x[im]) +
    a.inverse[1] * (a.x[re] * b.y[re] + a.x[im] * b.y[im] + a.y[re] * b.x[re] + a.y[im] * b.x[im]) +
    a.inverse[2] * (a.y[re] * b.y[re] + a.y[im] * b.y[im])
  );
}

export class MotionSpectra {
  readonly transform: Transform;
  readonly cells: Block[];
  /** The cells, then blocks of 2×2, 4×4 and so on, which gather a faint movement from many cells. */
  readonly blocks: Block[];

  constructor(
    readonly grid: Grid,
    readonly series: Series,
  ) {
    const transform = new Transform(series);
    this.transform = transform;
    this.cells = grid.cells.map((_, cell) =>
      this.block(
        [cell],
        transform.complex(series.read(2 * cell)),
        transform.complex(series.read(2 * cell + 1)),
      ),
    );
    this.blocks = [...this.cells];
    for (let level = this.cells, side = 2; level.length > 1; side *= 2) {
      const groups = new Map<number, Block[]>();
      for (const block of level) {
        const [column, row] = [block.members[0] % grid.columns, block.members[0] / grid.columns];
        const key = Math.floor(row / side) * grid.columns + Math.floor(column / side);
        groups.set(key, [...(groups.get(key) ?? []), block]);
      }
      level = [...groups.values()].map((group) => this.merge(group));
      this.blocks.push(...level);
    }
  }

  get whole(): Block {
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

  floor({ power }: Block, bin: number): number {
    return this.transform.floor(power, bin) + ROUNDING_POWER / this.series.length;
  }

  /** Peaks that noise would not make, one for each frequency, strongest first. */
  peaks({ low, high }: Band): Peak[] {
    const { binHz, spread, bins } = this.transform;
    const first = Math.ceil(Math.max(low / binHz - 0.5, LEAST_CYCLES * spread - 0.5));
    // Half the frame rate is left out: a codec's alternating frame types beat there.
    const last = Math.min(bins - 1 - Math.ceil(1.5 * spread), Math.round(high / binHz));
    const apart = Math.round(3 * spread);
    const found: Peak[] = [];
    for (const block of this.blocks) {
      const { power } = block;
      for (let bin = first; bin <= last; bin++) {
        if (power[bin] <= power[bin - 1] || power[bin] < (power[bin + 1] ?? 0)) continue;
        // A quick test, which spares most bins the median.
        const beside =
          bin + 2 * apart < bins ? power[bin + apart] + power[bin + 2 * apart] : power[bin - apart];
        if (power[bin] < 6 * beside) continue;
        // Beside a much stronger bin it is a side lobe, or a harmonic of something too slow to read yet.
        const near = power.subarray(Math.max(Math.round(spread), bin - apart - 1), bin + apart + 2);
        if (Math.max(...near) > MOST_NEIGHBOR * power[bin]) continue;
        const ratio = power[bin] / this.floor(block, bin);
        if (ratio >= LEAST_RATIO)
          found.push({ hz: this.transform.peakHz(power, bin), bin, power: power[bin], ratio, block });
      }
    }
    const distinct: Peak[] = [];
    for (const peak of found.sort((a, b) => b.power - a.power)) {
      if (distinct.every(({ bin }) => Math.abs(bin - peak.bin) > apart)) distinct.push(peak);
    }
    return distinct;
  }

  merge(blocks: readonly Block[]): Block {
    const [x, y] = [blocks[0].x.slice(), blocks[0].y.slice()];
    for (const block of blocks.slice(1)) {
      for (let at = 0; at < x.length; at++) {
        x[at] += block.x[at];
        y[at] += block.y[at];
      }
    }
    return this.block(
      blocks.flatMap(({ members }) => members),
      x,
      y,
    );
  }

  private block(members: readonly number[], x: Float32Array, y: Float32Array): Block {
    const block = {
      members,
      x,
      y,
      inverse: inverseSlopes(this.grid, members),
      power: new Float64Array(x.length / 2),
    };
    for (let bin = 0; bin < block.power.length; bin++) block.power[bin] = overlap(block, block, bin);
    return block;
  }
}
