// From a peak to its modal coordinate, by frequency-domain decomposition (Brincker et al. 2001), and from the
// responses of all the modes back to their shapes, by regression.
import type { ComplexSignal } from '../signal/analytic.ts';
import { noiseAround } from '../signal/cfar.ts';
import { invert } from '../signal/least-squares.ts';
import { TAPERS, tukeyWindow } from '../signal/periodogram.ts';
import { dot } from '../signal/statistics.ts';
import { type Tensor, timesTensor } from '../signal/tensor.ts';
import { type Phasor, polar } from '../signal/tone.ts';
import type { Detection } from './scan.ts';
import {
  chiSquare,
  denoise,
  type Estimate,
  estimateOf,
  innerProduct,
  mainPhase,
  SIGNIFICANT,
  scaled,
  type TileShape,
} from './tile-shape.ts';
import { addWeighted, isFlaky, type TileSpectra, type TileSpectrum, tilePower } from './tile-spectra.ts';

/** A tile that keeps under this share of a mode, for being lost so often, says nothing of it. */
const LEAST_GAIN = 0.5;

/** So that the reference's own tile, which matches it by construction, does not outvote all others. */
const MOST_COHERENCE = 0.97;

/** A tile's inverse covariance in one bin of its spectrum near a peak, times `factor`. */
function informationAt(
  spectra: TileSpectra,
  tile: TileSpectrum,
  bin: number,
  width: number,
  factor: number,
): Tensor {
  const { bins, spread } = spectra.periodogram;
  const noise =
    tile.trust * spectra.roundingPower[bin] +
    noiseAround((at) => tilePower(tile, at), bins, bin, spread, width);
  return timesTensor(tile.weight, factor / noise);
}

/** The bins of a peak. */
export function bandOf(
  { bin, width }: Detection,
  { spread, bins }: TileSpectra['periodogram'],
): [first: number, end: number] {
  const reach = Math.round((width * spread) / 2);
  return [Math.max(1, bin - reach), Math.min(bins - 1, bin + reach + 1)];
}

/** The differences of the movement along a peak's shape, and the tiles that plainly move. `reference` is the spectrum of the block that showed it. */
export function modalCoordinate(
  spectra: TileSpectra,
  detection: Detection,
  reference: Float32Array,
): { coordinate: Float64Array; part: TileSpectrum[] } {
  const [first, end] = bandOf(detection, spectra.periodogram);
  const own = reference.subarray(2 * first, 2 * end);
  const energy = dot(own, own);
  const regress = (parts: Float32Array): Phasor => {
    let im = 0;
    for (let at = 2 * first; at < 2 * end; at += 2)
      im += parts[at + 1] * reference[at] - parts[at] * reference[at + 1];
    return [dot(own, parts.subarray(2 * first)) / energy, im / energy];
  };
  const { bin, width } = detection;
  const { spread } = spectra.periodogram;
  const raw = spectra.tiles.map((tile) => {
    if (!tile) return undefined;
    const movement = { x: regress(tile.spectra[0]), y: regress(tile.spectra[1]) };
    if (width === 1) return estimateOf(movement, informationAt(spectra, tile, bin, width, energy / spread));
    // A broad peak has no noise beside it to go by, so the noise is what the reference leaves unexplained within it.
    let total = 0;
    for (let at = first; at < end; at++) total += tilePower(tile, at);
    const explained = (energy * innerProduct(movement, tile.weight, movement)) / tile.axes.length;
    const noise =
      (total - MOST_COHERENCE * explained) / (end - first - spread) + tile.trust * spectra.roundingPower[bin];
    return estimateOf(movement, timesTensor(tile.weight, energy / spread / noise));
  });
  const shape = denoise(raw, spectra.record.grid);
  const coordinate = new Float64Array(spectra.periodogram.length);
  let norm = 1e-30;
  const turn = polar(1, -mainPhase(shape));
  for (const { index, differences } of spectra.usable) {
    const estimate = shape[index];
    if (!estimate) continue;
    const { x, y, information } = scaled(estimate, turn);
    const byX = information[0] * x[0] + information[1] * y[0];
    const byY = information[1] * x[0] + information[2] * y[0];
    norm += byX * x[0] + byY * y[0];
    addWeighted(coordinate, byX, differences[0], byY, differences[1]);
  }
  const moves = (own: Estimate | undefined) => own !== undefined && chiSquare(own) > SIGNIFICANT;
  return {
    coordinate: coordinate.map((value) => value / norm),
    part: spectra.usable.filter((tile) => !isFlaky(tile) && moves(raw[tile.index])),
  };
}

/** Fits signals to Σ Re(φₖ·waveₖ) for all the waves at once, so that a strong mode cannot leak into a weak one. */
export class WaveRegression {
  private readonly regressors: Float64Array[] = [];
  private readonly tapered: Float32Array[] = [];
  private readonly gram: number[][] = [];
  private readonly window: Float64Array;
  private inverse: Float64Array[] = [];

  constructor(length: number) {
    this.window = tukeyWindow(length, TAPERS.short);
  }

  add({ re, im }: ComplexSignal): void {
    const { regressors, tapered, gram } = this;
    for (const part of [re, im.map((value) => -value)]) {
      const weighted = Float32Array.from(part, (value, at) => value * this.window[at]);
      regressors.push(part);
      tapered.push(weighted);
      gram.push(regressors.map((other) => dot(weighted, other)));
    }
    // A little ridge, since two modes may share most of a wave.
    this.inverse = invert(
      gram.map((_, j) =>
        gram.map((__, k) => (j === k ? 1.0001 * gram[j][j] + 1e-30 : gram[Math.max(j, k)][Math.min(j, k)])),
      ),
    );
  }

  fit(signal: ArrayLike<number>): Phasor[] {
    const products = this.tapered.map((each) => dot(each, signal));
    const coefficients = this.inverse.map((row) => dot(row, products));
    return Array.from({ length: products.length / 2 }, (_, at) => [
      coefficients[2 * at],
      coefficients[2 * at + 1],
    ]);
  }

  /** The signal less all the waves but the one that is `kept`. */
  residual(signal: ArrayLike<number>, kept = -1): Float64Array {
    const rest = Float64Array.from(signal);
    for (const [index, coefficient] of this.fit(signal)
      .flatMap((phasor, wave) => (wave === kept ? [0, 0] : phasor))
      .entries())
      for (let at = 0, regressor = this.regressors[index]; at < rest.length; at++)
        rest[at] -= coefficient * regressor[at];
    return rest;
  }

  /** The variance of a wave's complex coefficient, where each bin of a periodogram has unit noise. */
  variance(wave: number): number {
    return (
      (this.window.length * (this.inverse[2 * wave][2 * wave] + this.inverse[2 * wave + 1][2 * wave + 1])) /
      4.4
    );
  }

  /** The share of each wave that is left when the gaps in `values` are bridged by straight lines. */
  gainsAcross(values: Float32Array): number[] {
    const known = [-1];
    for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) known.push(at);
    known.push(values.length);
    return Array.from({ length: this.regressors.length / 2 }, (_, wave) => {
      let lost = 0;
      for (let gap = 1; gap < known.length; gap++) {
        if (known[gap] - known[gap - 1] < 2) continue;
        const [from, to] = [Math.max(0, known[gap - 1]), Math.min(values.length - 1, known[gap])];
        const isBridged = gap > 1 && gap < known.length - 1;
        for (const part of [2 * wave, 2 * wave + 1]) {
          const [own, weighted] = [this.regressors[part], this.tapered[part]];
          let bridge = 0;
          for (let at = from; isBridged && at < to; at++) bridge += own[at] / (to - from);
          for (let at = from; at < to; at++) lost += weighted[at] * (own[at] - bridge);
        }
      }
      return 1 - lost / (this.gram[2 * wave][2 * wave] + this.gram[2 * wave + 1][2 * wave + 1]);
    });
  }
}

/** Each wave's shape, in units of that wave. `peaks` say where in the spectrum its noise is to be judged. */
export function regressShapes(
  spectra: TileSpectra,
  regression: WaveRegression,
  peaks: readonly { bin: number; width: number }[],
): TileShape[] {
  const byTile = spectra.tiles.map((tile) => {
    const values = tile && spectra.record.tiles[tile.index]?.x;
    if (!tile || !values) return [];
    const [x, y] = tile.differences.map((each) => regression.fit(each));
    const gains = values.includes(Number.NaN) ? regression.gainsAcross(values) : peaks.map(() => 1);
    return peaks.map(({ bin, width }, wave) => {
      const information = informationAt(spectra, tile, bin, width, 1 / regression.variance(wave));
      return gains[wave] > LEAST_GAIN
        ? scaled({ x: x[wave], y: y[wave], information }, [1 / gains[wave], 0])
        : undefined;
    });
  });
  return peaks.map((_, wave) => byTile.map((estimates) => estimates[wave]));
}
