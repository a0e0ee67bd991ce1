// The spectra of a record's tiles, and of blocks of tiles that are taken to move as one.
import type { MotionRecord } from '../record/record.ts';
import { differenceGain, differencesOf, Periodogram } from '../signal/periodogram.ts';
import { quantile } from '../signal/statistics.ts';
import { type Axis, principalAxes, type Tensor } from '../signal/tensor.ts';

/** A tile that was seen for less of the segment than this is left out. */
const LEAST_SEEN = 0.3;
/** Rounding to 8 bits, in levels²: the noise of footage that has no other. */
const ROUNDING = 1 / 12;
/** A hand may pass over a tile a few times. One that is lost more often changes its look, or is covered in every cycle. */
const MOST_LOSSES = 3;
/** The quantile of the tiles' noise up to which they count in full. A codec freezes the still ones, which makes them no better. */
const TYPICAL = 0.85;
const NOISE_BINS = 40;
/** An axis with under this share of the other's eigenvalue is taken to hold nothing. */
const LEAST_ASPECT = 1e-3;

/** The x and the y of something. */
export type Pair<Value> = readonly [x: Value, y: Value];

export interface TileSpectrum {
  readonly index: number;
  /** Under 1 where the tile is noisier than most. */
  readonly trust: number;
  /** Its structure tensor, times that. */
  readonly weight: Tensor;
  readonly axes: readonly Axis[];
  readonly differences: Pair<Float32Array>;
  readonly spectra: Pair<Float32Array>;
  /** How many times it was lost. */
  readonly losses: number;
}

/** Tiles that are taken to move as one. */
export interface Block {
  readonly members: readonly TileSpectrum[];
  /** Σ weight, and the spectra of Σ weight·displacement. */
  readonly weight: Tensor;
  readonly sums: Pair<Float32Array>;
}

export const usableAxes = (tensor: Tensor): Axis[] =>
  principalAxes(tensor).filter(({ value }, _, [major]) => value > LEAST_ASPECT * major.value);

export const isFlaky = ({ losses }: Pick<TileSpectrum, 'losses'>): boolean => losses > MOST_LOSSES;

/** dᴴ·weight·d at one bin, for each axis. */
export function tilePower(
  { weight: [xx, xy, yy], spectra: [x, y], axes }: TileSpectrum,
  bin: number,
): number {
  const [re, im] = [2 * bin, 2 * bin + 1];
  return (
    (xx * (x[re] ** 2 + x[im] ** 2) +
      2 * xy * (x[re] * y[re] + x[im] * y[im]) +
      yy * (y[re] ** 2 + y[im] ** 2)) /
    axes.length
  );
}

/** A block's spectrum along one of its axes, scaled so that noise is alike in blocks of any size and contrast. */
export function whitened({ sums: [x, y] }: Block, axis: Axis): Float32Array {
  const [byX, byY] = [axis.x / Math.sqrt(axis.value), axis.y / Math.sqrt(axis.value)];
  const result = new Float32Array(x.length);
  for (let at = 0; at < x.length; at++) result[at] = byX * x[at] + byY * y[at];
  return result;
}

export function blockOf(members: readonly TileSpectrum[]): Block {
  const sums = [0, 1].map(() => new Float32Array(members[0].spectra[0].length));
  const total: [number, number, number] = [0, 0, 0];
  for (const {
    weight,
    spectra: [x, y],
  } of members) {
    const [xx, xy, yy] = weight;
    for (const entry of [0, 1, 2]) total[entry] += weight[entry];
    for (let at = 0, [toX, toY] = sums; at < x.length; at++) {
      toX[at] += xx * x[at] + xy * y[at];
      toY[at] += xy * x[at] + yy * y[at];
    }
  }
  return { members, weight: total, sums: [sums[0], sums[1]] };
}

export class TileSpectra {
  readonly periodogram: Periodogram;
  /** By the tiles' indexes. */
  readonly tiles: readonly (TileSpectrum | undefined)[];
  readonly usable: readonly TileSpectrum[];
  /** The power that rounding alone gives each bin of a whitened spectrum. */
  readonly roundingPower: Float64Array;

  constructor(readonly record: MotionRecord) {
    const periodogram = new Periodogram(record.length - 1);
    const { bins, points } = periodogram;
    const gains = Float64Array.from({ length: bins }, (_, bin) => differenceGain(bin / points) ** 2);
    const frames = countKnown(record.frameDifference);
    const unweighted = record.tiles.map((tile, index): TileSpectrum | undefined => {
      const seen = tile ? countKnown(tile.x) / frames : 0;
      if (!tile || seen < LEAST_SEEN) return undefined;
      const [x, y] = [differencesOf(tile.x), differencesOf(tile.y)];
      const weight = tile.structureTensor;
      const spectra = [periodogram.complexSpectrum(x), periodogram.complexSpectrum(y)] as const;
      return {
        index,
        trust: 1,
        weight,
        axes: usableAxes(weight),
        differences: [x, y],
        spectra,
        losses: countLosses(tile.x, record.frameDifference),
      };
    });
    const noises = unweighted.map((tile) => {
      const level = (_: unknown, at: number) => {
        const bin = 1 + Math.floor(((at + 0.5) * (bins - 1)) / NOISE_BINS);
        return tile ? tilePower(tile, bin) / gains[bin] : Number.NaN;
      };
      return quantile(Array.from({ length: NOISE_BINS }, level), 0.5);
    });
    const rounding = (4 * ROUNDING) / record.length;
    const typical = Math.max(
      rounding,
      quantile(
        noises.filter((noise) => !Number.isNaN(noise)),
        TYPICAL,
      ) ?? 0,
    );
    this.tiles = unweighted.map((tile, at) => {
      if (!tile) return undefined;
      const trust = Math.min(1, typical / noises[at]);
      const [xx, xy, yy] = tile.weight.map((value) => value * trust);
      return { ...tile, trust, weight: [xx, xy, yy], axes: usableAxes([xx, xy, yy]) };
    });
    this.usable = this.tiles.filter((tile) => tile !== undefined);
    this.periodogram = periodogram;
    this.roundingPower = gains.map((gain) => gain * rounding);
  }

  /** The usable tiles of a rectangle of the grid. */
  within(left: number, top: number, width: number, height: number): TileSpectrum[] {
    const { columns, rows } = this.record.grid;
    const found: TileSpectrum[] = [];
    for (let row = Math.max(0, top); row < Math.min(rows, top + height); row++) {
      for (let column = Math.max(0, left); column < Math.min(columns, left + width); column++) {
        const tile = this.tiles[row * columns + column];
        if (tile) found.push(tile);
      }
    }
    return found;
  }
}

function countKnown(values: Float32Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) count++;
  return count;
}

/** A dropped frame is no loss. */
export function countLosses(values: Float32Array, frames: Float32Array): number {
  let [count, isLost] = [0, false];
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(frames[at])) continue;
    if (Number.isNaN(values[at]) && !isLost) count++;
    isLost = Number.isNaN(values[at]);
  }
  return count;
}
