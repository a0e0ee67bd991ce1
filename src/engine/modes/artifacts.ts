// Rhythms that are in the footage but not in the scene: a lamp's flicker and a codec's key frames.
import type { Series } from '../signal/series.ts';
import { Transform } from '../signal/spectrum.ts';
import { quantile } from '../signal/statistics.ts';
import type { Artifact } from './mode.ts';

const LEAST_RATIO = 40;
/** Levels, zero to peak. */
const FAINTEST_FLICKER = 0.05;
/** Frames from one key frame to the next. */
const [SHORTEST_GROUP, LONGEST_GROUP] = [5, 300];
const LEAST_JUMP = 2;

/** The lamp's strongest frequency, from the picture's brightness. */
export function findFlicker(series: Series, brightness: Float64Array): Artifact[] {
  const transform = new Transform(series);
  const power = transform.power(brightness);
  let best = 0;
  for (let bin = Math.ceil(3 * transform.spread); bin < power.length - 1; bin++) {
    const isPeak = power[bin] > Math.max(power[best], FAINTEST_FLICKER ** 2);
    if (isPeak && power[bin] > LEAST_RATIO * transform.floor(power, bin)) best = bin;
  }
  return best ? [{ hz: transform.peakHz(power, best), cause: 'flicker' }] : [];
}

/** A key frame renews the whole picture's noise, so the unexplained change jumps at even intervals. */
export function findKeyframes({ rate }: Series, noise: Float64Array): Artifact[] {
  const usual = quantile(noise, 0.5);
  let best = { frames: 0, score: LEAST_JUMP };
  for (let frames = SHORTEST_GROUP; frames <= Math.min(LONGEST_GROUP, noise.length / 3); frames++) {
    const phases = Array.from({ length: frames }, (_, phase) => {
      const values = Array.from(
        { length: Math.ceil((noise.length - phase) / frames) },
        (_, at) => noise[phase + at * frames],
      );
      return quantile(values, 0.3);
    });
    // The jump must stand over the other phases, which a pattern within the group raises too.
    const score =
      (Math.max(...phases) - quantile(phases, 0.75)) /
      (0.1 * usual + 0.02 + quantile(phases, 0.75) - quantile(phases, 0.25));
    // A multiple of the group's length scores about as well.
    if (score > (best.frames && frames % best.frames === 0 ? 3 : 1) * best.score) best = { frames, score };
  }
  return best.frames ? [{ hz: rate / best.frames, cause: 'keyframes' }] : [];
}

/** A sensor's noise is the same in every frame. A codec's comes and goes, and makes peaks of its own. */
export function isSensorNoise(noise: Float64Array): boolean {
  const [low, middle, high] = [0.03, 0.5, 0.97].map((share) => quantile(noise.subarray(1), share));
  return middle > 0.3 && high - low <= 0.3 * middle;
}

/** Where a frequency appears when it is sampled at `rate`. */
export const folded = (hz: number, rate: number): number => Math.abs(hz - rate * Math.round(hz / rate));

/** Whether a frequency is one of `lines`, or a beat between one of them and the key frames. */
export function beatsWithKeyframes(
  artifacts: readonly Artifact[],
  lines: readonly number[],
  hz: number,
  rate: number,
  toleranceHz: number,
): boolean {
  const keys = artifacts.find(({ cause }) => cause === 'keyframes')?.hz ?? rate;
  return lines.some((line) => [-1, 1].some((side) => folded(hz + side * line, keys) < toleranceHz));
}

/** Whether the artifacts, their harmonics, or the beats between them, fall on a frequency. */
export function couldExplain(
  artifacts: readonly Artifact[],
  hz: number,
  rate: number,
  toleranceHz: number,
): boolean {
  const lamp = artifacts.find(({ cause }) => cause === 'flicker')?.hz ?? 0;
  return beatsWithKeyframes(artifacts, [0, lamp, 2 * lamp, 3 * lamp], hz, rate, toleranceHz);
}
