// A movement that happens once: a jolt, or a slow sag. Only the largest of a segment is described.
import type { Region } from '../image/frame.ts';
import { dot, mean, movingAverage, noiseOf, sumsOf } from '../signal/statistics.ts';
import { timesTensor } from '../signal/tensor.ts';
import { WaveRegression } from './modal-coordinate.ts';
import { type Misfit, misfitsOf, withCodecError, withoutStrays, withSpatialNoise } from './outliers.ts';
import type { Parameters } from './parameters.ts';
import { type Path, pathOf } from './path.ts';
import { analyticSignal, type Response } from './response/response.ts';
import { movesAsOne } from './rigid-motion.ts';
import { blockDifferences, blocksBySize } from './scan.ts';
import { coherentSupport, strongestPlace } from './strongest-place.ts';
import { isFlaky, type TileSpectra, usableAxes } from './tile-spectra.ts';
import { turnsOf } from './turns.ts';

/** The range of a block's movement over its noise from frame to frame. White noise alone spans about 7. */
const LEAST_RATIO = 14;
/** A jolt is over within this share of the segment, and holds this share of all the speed. */
const [JOLT_SPAN, JOLT_SHARE] = [0.06, 0.75];
const [SAG_SMOOTHING, MOST_SAG_TURNS] = [1 / 20, 2];

/** In playing time. */
export interface Transient {
  readonly kind: 'jolt' | 'sag';
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** From where it began to its furthest, at the strongest place. */
  readonly amplitudePx: number;
  readonly region: Region;
  readonly movesAsOne: boolean;
  readonly tiles: readonly number[];
  readonly path: Path;
}

function rangeOf(wave: Float64Array): number {
  let [low, high] = [0, 0];
  for (let at = 0; at < wave.length; at++) {
    low = Math.min(low, wave[at]);
    high = Math.max(high, wave[at]);
  }
  return high - low;
}

/** The differences of the block that moves furthest over its noise, once the modes are taken out. */
function clearestBlock(
  spectra: TileSpectra,
  modes: WaveRegression,
  support: number,
): Float64Array | undefined {
  const { frameDifference } = spectra.record;
  const gaps = [...frameDifference.subarray(1).keys()].filter((at) =>
    Number.isNaN(frameDifference[at] + frameDifference[at + 1]),
  );
  let best: { differences: Float64Array; ratio: number } | undefined;
  for (const all of blocksBySize(spectra).slice(1).flat()) {
    const members = all.filter((tile) => !isFlaky(tile));
    const [xx, xy, yy] = [0, 1, 2].map((entry) =>
      members.reduce((sum, { weight }) => sum + weight[entry], 0),
    );
    for (const axis of members.length >= support ? usableAxes([xx, xy, yy]) : []) {
      // A missing frame is bridged by a straight line, from which a mode departs.
      const differences = modes.residual(blockDifferences(members, axis));
      for (const at of gaps) differences[at] = 0;
      // Rounding gives a whitened block a deviation of 0.29.
      const ratio = rangeOf(sumsOf(differences)) / Math.max(0.29, noiseOf(differences));
      if (ratio > (best?.ratio ?? LEAST_RATIO)) best = { differences, ratio };
    }
  }
  return best?.differences;
}

function classify(
  differences: Float64Array,
): { kind: Transient['kind']; from: number; to: number; wave: Float64Array } | undefined {
  const wave = sumsOf(differences);
  const least = (4 * Math.SQRT2 * noiseOf(differences)) ** 2;
  const excess = differences.map((value) => Math.max(0, value * value - least));
  const span = Math.max(4, Math.round(JOLT_SPAN * wave.length));
  const top = excess.indexOf(Math.max(...excess));
  const [from, to] = [Math.max(0, top - (span >> 2)), Math.min(wave.length, top + span)];
  const near = excess.subarray(from, to);
  const isBrief = near.length * mean(near) > JOLT_SHARE * excess.length * mean(excess);
  if (isBrief && rangeOf(sumsOf(differences.slice(from, to))) > 0.6 * rangeOf(wave)) {
    const active = [...near.keys()].filter((at) => near[at] > 0.05 * excess[top]);
    return { kind: 'jolt', from: from + active[0], to: from + active[active.length - 1] + 1, wave };
  }
  const smooth = movingAverage(wave, SAG_SMOOTHING * wave.length);
  if (turnsOf(smooth).length > MOST_SAG_TURNS || rangeOf(smooth) < 0.7 * rangeOf(wave)) return undefined;
  const isAway = (start: number) => (value: number) => Math.abs(value - start) > 0.1 * rangeOf(smooth);
  return {
    kind: 'sag',
    from: smooth.findIndex(isAway(smooth[0])),
    to: smooth.findLastIndex(isAway(smooth[smooth.length - 1])),
    wave: smooth,
  };
}

/** Each tile's regression on the wave, which is scaled to reach 1. */
function shapeOf(spectra: TileSpectra, wave: Float64Array, misfits: readonly Misfit[]) {
  const [level, top] = [
    mean(wave),
    wave.reduce((most, value) => Math.max(most, Math.abs(value - wave[0])), 0),
  ];
  const centered = wave.map((value) => (value - level) / top);
  const energy = dot(centered, centered);
  const regress = (differences: Float32Array) => {
    let sum = 0;
    for (let at = 0, value = 0; at < centered.length; at++) {
      value += differences[at];
      sum += centered[at] * value;
    }
    return [sum / energy, 0] as const;
  };
  const shape = spectra.tiles.map((tile) => {
    if (!tile || isFlaky(tile)) return undefined;
    return {
      x: regress(tile.differences[0]),
      y: regress(tile.differences[1]),
      information: timesTensor(tile.weight, energy),
    };
  });
  // A codec's steps do not average out over time either.
  return withCodecError(
    withSpatialNoise(withoutStrays(shape, spectra), spectra.record.grid),
    spectra.record,
    misfits,
    0.5,
  );
}

export function findTransient(
  spectra: TileSpectra,
  modes: readonly Response[],
  { codec }: Parameters,
): Transient | undefined {
  const { record } = spectra;
  const regression = new WaveRegression(record.length - 1);
  for (const response of modes) regression.add(analyticSignal(response));
  const differences = clearestBlock(spectra, regression, codec.support);
  const course = differences && classify(differences);
  if (!course) return undefined;
  const shape = shapeOf(spectra, course.wave, misfitsOf(spectra));
  const place = strongestPlace(shape, record.grid);
  if (!place || place.amplitudePx < 6 * place.errorPx) return undefined;
  // A vibration can walk a tile along an edge, or onto a look-alike.
  if (modes.length > 0 && 2 * place.amplitudePx > record.grid.tiles[0].width * record.grid.frame.width)
    return undefined;
  const isWhole = movesAsOne(shape, record.grid, place);
  if (!isWhole && coherentSupport(shape, record.grid) < codec.support) return undefined;
  return {
    kind: course.kind,
    startSeconds: record.startSeconds + course.from / record.rate,
    endSeconds: record.startSeconds + Math.max(course.from + 1, course.to) / record.rate,
    amplitudePx: place.amplitudePx,
    region: place.region,
    movesAsOne: isWhole,
    tiles: place.core,
    path: pathOf(record, place.core),
  };
}
