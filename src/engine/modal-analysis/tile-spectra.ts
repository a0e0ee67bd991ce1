// The spectra of a record's tiles, and of blocks of tiles that are taken to move as one.
import type { MotionRecord } from '../record/record.ts';
import { differenceGain, differencesOf, Periodogram } from '../signal/periodogram.ts';
import { quantile } from '../signal/statistics.ts';
import { type Axis, principalAxes, type Tensor, timesTensor } from '../signal/tensor.ts';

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

export function usableAxes(tensor: Tensor): Axis[] {
  const axes = principalAxes(tensor);
  if (!(axes[0].value > 0)) return [];
  return axes[1].value > LEAST_ASPECT * axes[0].value ? axes : [axes[0]];
}

export const isFlaky = ({ losses }: Pick<TileSpectrum, 'losses'>): boolean => losses > MOST_LOSSES;

/** dᴴ·weight·d at one bin, for each axis. */
export function tilePower({ weight, spectra, axes }: TileSpectrum, bin: number): number {
  const xRe = spectra[0][2 * bin];
  const xIm = spectra[0][2 * bin + 1];
  const yRe = spectra[1][2 * bin];
  const yIm = spectra[1][2 * bin + 1];
  return (
    (weight[0] * (xRe * xRe + xIm * xIm) +
      2 * weight[1] * (xRe * yRe + xIm * yIm) +
      weight[2] * (yRe * yRe + yIm * yIm)) /
    axes.length
  );
}

/** sum += byX·x + byY·y */
export function addWeighted(
  sum: Float32Array | Float64Array,
  byX: number,
  x: Float32Array,
  byY: number,
  y: Float32Array,
): void {
  for (let at = 0; at < sum.length; at++) sum[at] += byX * x[at] + byY * y[at];
}

export class TileSpectra {
  readonly periodogram: Periodogram;
  /** By the tiles' indexes. */
  readonly tiles: readonly (TileSpectrum | undefined)[];
  readonly usable: readonly TileSpectrum[];
  /** The power of white noise in a bin, which no tile exceeds once it is weighted. */
  readonly noise: number;
  /** The power that rounding alone gives each bin of a whitened spectrum. */
  readonly roundingPower: Float64Array;
  /** Room for one block: the spectra of Σ weight·displacement in x and y, and one along an axis. */
  private readonly block: Record<'x' | 'y' | 'along', Float32Array>;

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
      const weight = timesTensor(tile.weight, trust);
      return { ...tile, trust, weight, axes: usableAxes(weight) };
    });
    this.usable = this.tiles.filter((tile) => tile !== undefined);
    this.periodogram = periodogram;
    this.noise = typical;
    this.roundingPower = gains.map((gain) => gain * rounding);
    const [x, y, along] = [0, 1, 2].map(() => new Float32Array(2 * bins));
    this.block = { x, y, along };
  }

  /**
   * Gives `read` the spectrum of tiles that move as one, along each of their axes. It is whitened, so that noise is
   * alike in blocks of any size and contrast, and is valid during the call.
   */
  mapAxes<Result>(
    members: readonly TileSpectrum[],
    read: (parts: Float32Array, axis: Axis) => Result,
  ): Result[] {
    const { x, y, along } = this.block;
    const total: [number, number, number] = [0, 0, 0];
    x.fill(0);
    y.fill(0);
    for (const { weight, spectra } of members) {
      for (let entry = 0; entry < 3; entry++) total[entry] += weight[entry];
      addWeighted(x, weight[0], spectra[0], weight[1], spectra[1]);
      addWeighted(y, weight[1], spectra[0], weight[2], spectra[1]);
    }
    return usableAxes(total).map((axis) => {
      const scale = 1 / Math.sqrt(axis.value);
      addWeighted(along.fill(0), scale * axis.x, x, scale * axis.y, y);
      return read(along, axis);
    });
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
