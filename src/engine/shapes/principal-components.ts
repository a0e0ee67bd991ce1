// The tracked movement in a band, as a few shapes that each have one coordinate: its proper orthogonal decomposition.
import { addWeighted, TileSpectra, type TileSpectrum, tilePower } from '../modal-analysis/tile-spectra.ts';
import type { MotionRecord } from '../record/record.ts';
import { differenceGain, NOISE_BANDWIDTH } from '../signal/periodogram.ts';
import { dot, mean, quantile, sumsOf, withoutNaN } from '../signal/statistics.ts';
import type { MeasuredDisplacement } from '../signal/tensor.ts';
import { type Axis, timesTensor } from '../signal/tensor.ts';
import { type FrequencyResponse, filterZeroPhase } from '../signal/zero-phase.ts';
import { type TileGrid, tilesAround } from '../tracking/tile-grid.ts';

export const MOST_COMPONENTS = 16;
const POWER_ITERATIONS = 12;
/** Bins that the filter passes less of than this are left out. */
const LEAST_RESPONSE = 0.02;
/** A component's variance must be this many times the most that white noise gives. A codec's noise is not white. */
const LEAST_RATIO = 1.5;
/** A channel's noise is judged by a median, and its variance may be this many times that. */
const NOISE_MARGIN = 1.5;
/** Of the first component's variance. Fainter ones are mostly its own errors. */
const FAINTEST = 0.004;
/** Independent bins on each side of the band in which a tile's noise is measured. */
const REFERENCE_BINS = 8;
/** A small part that moves at random looks like a noisy tile, and must still be found. */
const LEAST_TRUST = 0.02;
/** A faint movement of the whole picture stands out in no tile. */
const LEAST_WEIGHT = 0.1;
/** Pixels, RMS. A tile that strays further from its mean place has left any shape that stays put. */
const FURTHEST_PX = 6;

export interface PrincipalComponent {
  /** For each sample of the record. Its amplitude is about 1. */
  readonly coordinate: Float64Array;
  /** The same before the band-pass. */
  readonly unfiltered: Float64Array;
  /** Pixels for each unit of the coordinate, by the tiles' indexes. */
  readonly tiles: readonly (MeasuredDisplacement | undefined)[];
}

/** One axis of one tile, scaled so that its noise in the band has a variance of 1 at most. */
interface Channel {
  readonly tile: TileSpectrum;
  readonly trust: number;
  readonly axis: Axis;
  readonly scale: number;
  /** The real and imaginary parts of the band's bins, less the components found so far. */
  readonly parts: Float64Array;
}

/** Under 1 for tiles that are noisier around the band than over the whole spectrum, as one that slips along an edge is at low frequencies. */
function trustNear({ usable, periodogram, noise }: TileSpectra, first: number, last: number): number[] {
  const { bins, points, spread } = periodogram;
  const reach = Math.max(last - first, Math.round(REFERENCE_BINS * spread));
  const [from, to] = [Math.max(1, first - reach), Math.min(bins, last + reach)];
  const gains = Float64Array.from(
    { length: to - from },
    (_, at) => differenceGain((from + at) / points) ** 2,
  );
  const floors = usable.map((tile) =>
    quantile(
      gains.map((gain, at) => tilePower(tile, from + at) / gain),
      0.5,
    ),
  );
  return floors.map((floor) => Math.max(LEAST_TRUST, Math.min(1, noise / floor)));
}

function channelsOf(spectra: TileSpectra, response: FrequencyResponse) {
  const { points, bins, spread } = spectra.periodogram;
  const passed = Array.from({ length: bins }, (_, bin) => ({ bin, gain: response(bin / points) })).filter(
    ({ bin, gain }) => bin > 0 && gain > LEAST_RESPONSE,
  );
  const squares = passed.reduce((sum, { gain }) => sum + gain ** 2, 1e-30);
  // A tone puts its squared amplitude into this many bins.
  const width = spread * NOISE_BANDWIDTH;
  const precision = width / (spectra.noise * squares);
  const weights = passed.map(({ bin, gain }) => gain / differenceGain(bin / points) / Math.sqrt(width));
  const trusts = trustNear(spectra, passed[0]?.bin ?? 1, passed.at(-1)?.bin ?? 1);
  const channels = spectra.usable.flatMap((tile, at) =>
    tile.axes.map((axis): Channel => {
      const scale = Math.sqrt(axis.value * precision * trusts[at]);
      const parts = new Float64Array(2 * passed.length).map((_, at) => {
        const from = 2 * passed[at >> 1].bin + (at & 1);
        return scale * weights[at >> 1] * (axis.x * tile.spectra[0][from] + axis.y * tile.spectra[1][from]);
      });
      return { tile, trust: trusts[at], axis, scale, parts };
    }),
  );
  return { channels, precision, samples: Math.max(1, (2 * squares) / width) };
}

/** For each channel, the share of the χ² in its tile and the eight around that is not noise. */
function wienerGains(channels: readonly Channel[], chiSquares: Float64Array, grid: TileGrid): number[] {
  const [sums, counts] = [new Float64Array(grid.tiles.length), new Float64Array(grid.tiles.length)];
  for (const [at, { tile }] of channels.entries())
    for (const near of tilesAround(grid, tile.index)) {
      sums[near] += chiSquares[at];
      counts[near]++;
    }
  return channels.map(({ tile }) =>
    Math.max(LEAST_WEIGHT, 1 - (2 * NOISE_MARGIN * counts[tile.index]) / sums[tile.index]),
  );
}

/**
 * The leading component, by power iteration, which is then taken out of the channels. Its coordinate is Σ weight·channel,
 * where the weights pass over tiles that hold only noise. The loadings are each channel's regression on it.
 */
function takeLeading(channels: readonly Channel[], samples: number, grid: TileGrid) {
  const energies = channels.map(({ parts }) => dot(parts, parts));
  let wave = channels[energies.indexOf(Math.max(...energies))].parts;
  let weights = new Float64Array();
  const regress = () => {
    const norm = Math.sqrt(dot(wave, wave)) + 1e-30;
    wave = wave.map((part) => part / norm);
    weights = weights.map((weight) => weight / norm);
    return Float64Array.from(channels, ({ parts }) => dot(parts, wave));
  };
  let loadings = regress();
  for (let round = 0; round < POWER_ITERATIONS; round++) {
    const gains = wienerGains(
      channels,
      loadings.map((loading) => samples * loading ** 2),
      grid,
    );
    weights = loadings.map((loading, at) => gains[at] * loading);
    wave = new Float64Array(wave.length);
    for (const [at, { parts }] of channels.entries()) addScaled(wave, weights[at], parts);
    loadings = regress();
  }
  for (const [at, { parts }] of channels.entries()) addScaled(parts, -loadings[at], wave);
  return { weights, loadings, variance: dot(loadings, loadings) };
}

function addScaled(sum: Float64Array, factor: number, values: Float64Array): void {
  for (let at = 0; at < sum.length; at++) sum[at] += factor * values[at];
}

function strays({ tiles }: MotionRecord, tile: TileSpectrum): boolean {
  const variance = (values?: Float32Array) => {
    const known = withoutNaN(values ?? new Float32Array());
    const middle = mean(known);
    return mean(known.map((value) => (value - middle) ** 2));
  };
  return variance(tiles[tile.index]?.x) + variance(tiles[tile.index]?.y) > FURTHEST_PX ** 2;
}

/** Strongest first. Undefined if most of the movement belongs to something that travels. */
export function principalComponents(
  record: MotionRecord,
  response: FrequencyResponse,
): PrincipalComponent[] | undefined {
  const spectra = new TileSpectra(record);
  const { channels, precision, samples } = channelsOf(spectra, response);
  const components: PrincipalComponent[] = [];
  const taken: Float64Array[] = [];
  let faintest = 0;
  // Past half the independent samples, coordinates would be too alike to regress on.
  while (components.length < Math.min(MOST_COMPONENTS, channels.length, Math.max(2, samples / 2))) {
    const { weights, loadings, variance } = takeLeading(channels, samples, record.grid);
    const rest = channels.reduce((sum, { parts }) => sum + dot(parts, parts), 0);
    // The edge of the Marchenko-Pastur distribution, for noise that is all of the rest.
    const noise = Math.min(rest, NOISE_MARGIN * channels.length);
    const byChance = (Math.sqrt(NOISE_MARGIN) + Math.sqrt(noise / Math.max(1, samples - 1))) ** 2;
    if (!(variance > Math.max(LEAST_RATIO * byChance, faintest))) break;
    faintest ||= FAINTEST * variance;
    const steps = new Float64Array(record.length);
    const tiles: (MeasuredDisplacement | undefined)[] = [];
    let strayShare = 0;
    for (const [at, { tile, trust, axis, scale }] of channels.entries()) {
      const [weight, px] = [weights[at] * scale, loadings[at] / scale];
      addWeighted(
        steps.subarray(1),
        weight * axis.x,
        tile.differences[0],
        weight * axis.y,
        tile.differences[1],
      );
      const { x, y } = tiles[tile.index] ?? { x: 0, y: 0 };
      const information = timesTensor(tile.weight, trust * precision * samples);
      tiles[tile.index] = { x: x + px * axis.x, y: y + px * axis.y, information };
      if (components.length === 0 && strays(record, tile)) strayShare += loadings[at] ** 2 / variance;
    }
    if (strayShare > 0.5) return undefined;
    const unfiltered = sumsOf(steps);
    // The weights are for channels that the earlier components had been taken out of.
    for (const [at, earlier] of components.entries())
      addScaled(unfiltered, -dot(weights, taken[at]), earlier.unfiltered);
    taken.push(loadings);
    components.push({ coordinate: filterZeroPhase(unfiltered, response), unfiltered, tiles });
  }
  return components;
}
