// Rhythms that are in the footage but not in the scene: the one test for flicker, and the one for keyframes.
import type { MotionRecord } from '../record/record.ts';
import { fitTone } from '../signal/analytic.ts';
import { detectPeaks } from '../signal/cfar.ts';
import { differenceGain, differencesOf, Periodogram } from '../signal/periodogram.ts';
import { mean, quantile, withoutNaN } from '../signal/statistics.ts';
import { PARAMETERS } from './parameters.ts';

/** As a share of the brightness, zero to peak. A twentieth of a level in the middle gray. */
const FAINTEST_FLICKER = 4e-4;
const LIGHT_TILES = 64;
/** Frames from one keyframe to the next. */
const [SHORTEST_GROUP, LONGEST_GROUP] = [5, 300];
/** In spreads of the other frames. */
const LEAST_JUMP = 2;
/** The share of its jump by which a keyframe leads every other frame of its group. */
const LEAST_LEAD = 0.4;
const MOST_CHANCE = 0.05;

/** The frame difference of sensor noise varies by less than this share, once the tracker has settled. */
const [SENSOR_SPREAD, FIRST_FRAMES] = [0.6, 4];
/** With fewer keyframes than this, any few jolts would line up. */
const FEWEST_GROUPS = 3.3;

export interface Flicker {
  readonly cycles: number;
  readonly amplitude: number;
}

/** The differences of the light, as a share of its level: the interquartile mean over the tiles, which no one object moves. */
export function lightDifferences({ brightness, length }: MotionRecord): Float64Array {
  const lit = brightness.filter((values) => !Number.isNaN(values[length >> 1]));
  const stride = Math.ceil(lit.length / LIGHT_TILES);
  const tiles = lit.filter((_, at) => at % stride === 0);
  const [differences, levels] = [
    tiles.map(differencesOf),
    tiles.map((values) => Math.max(16, values[length >> 1])),
  ];
  const column = new Float64Array(tiles.length);
  const quarter = tiles.length >> 2;
  return Float64Array.from({ length: length - 1 }, (_, at) => {
    for (let tile = 0; tile < column.length; tile++) column[tile] = differences[tile][at] / levels[tile];
    return mean(column.sort().subarray(quarter, column.length - quarter)) || 0;
  });
}

/** The strongest line in the light's spectrum. */
export function findFlicker(record: MotionRecord): Flicker | undefined {
  const differences = lightDifferences(record);
  const periodogram = new Periodogram(differences.length);
  const [top] = detectPeaks(periodogram.power(differences), periodogram.spread, 2 * PARAMETERS.falseAlarm, {
    widths: [1],
  }).sort((a, b) => b.power - a.power);
  if (!top) return undefined;
  const { cycles, phasor } = fitTone(differences, top.bin / periodogram.points);
  const amplitude = Math.hypot(...phasor) / differenceGain(cycles);
  return amplitude > FAINTEST_FLICKER ? { cycles, amplitude } : undefined;
}

/**
 * The frames from one keyframe to the next. A keyframe renews the whole picture's noise, so the change from the
 * frame before jumps at even intervals. They are found by epoch folding.
 */
export function findKeyframeInterval(
  frameDifference: Float32Array,
  longest = LONGEST_GROUP,
): number | undefined {
  const usual = quantile(withoutNaN(frameDifference), 0.5);
  const values = frameDifference.map((value) => (Number.isNaN(value) ? usual : value));
  const own = new Float64Array(values.length);
  let best = { frames: 0, score: LEAST_JUMP };
  for (let frames = SHORTEST_GROUP; frames <= Math.min(longest, values.length / FEWEST_GROUPS); frames++) {
    const phases = Array.from({ length: frames }, (_, phase) => {
      let count = 0;
      for (let at = phase; at < values.length; at += frames) own[count++] = values[at];
      return quantile(own.subarray(0, count), 0.3);
    });
    // The jump must stand over the other phases, which a pattern within the group raises too.
    const [low, high] = [0.25, 0.75].map((share) => quantile(phases, share));
    const top = Math.max(...phases);
    const topPhase = phases.indexOf(top);
    const score = (top - high) / (0.1 * usual + 0.002 + high - low);
    // At a multiple of the predicted frames' cadence, other phases are nearly as high.
    const apart = (phase: number) => Math.abs(phase - topPhase);
    const rival = Math.max(...phases.filter((_, phase) => apart(phase) > 1 && apart(phase) < frames - 1));
    if (top - rival < LEAST_LEAD * (top - high)) continue;
    if (score <= (best.frames && frames % best.frames === 0 ? 3 : 1) * best.score) continue;
    // The chance that frames as high as these line up at some interval and phase.
    const share = values.filter((value) => value >= top).length / values.length;
    if (frames ** 2 * share ** (0.7 * Math.floor(values.length / frames)) < MOST_CHANCE)
      best = { frames, score };
  }
  return best.frames || undefined;
}

/** Where a frequency appears when it is sampled at `rate`. */
export const folded = (frequency: number, rate = 1): number =>
  Math.abs(frequency - rate * Math.round(frequency / rate));

/** A sensor's noise is the same in every frame. A codec's comes and goes. */
export function isCompressed(frameDifference: Float32Array): boolean {
  const known = withoutNaN(frameDifference.subarray(FIRST_FRAMES));
  const [low, middle, high] = [0.03, 0.5, 0.97].map((share) => quantile(known, share));
  return !(high - low < SENSOR_SPREAD * middle);
}
