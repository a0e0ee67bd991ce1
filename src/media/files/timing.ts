// The one place that decides a file's rate, for every format.

import { quantile } from '../../engine/signal/statistics.ts';
import type { CaptureRate } from './video-file.ts';

export const USUAL_FPS = 30;
const NTSC = 1000 / 1001;
/** Phones film in real time at these rates, and change between them as the light does. */
const REAL_TIME_FPS = { least: 23, most: 61 };
/** A tag that is this many times the timestamps' rate, or this share of it, means slow motion or time-lapse. */
const [SLOWED, HURRIED] = [1.9, 0.55];
/** Frames closer than this share of the usual interval were stamped as they arrived, not as they were taken. */
const BUNCHED = 0.1;

export const NO_RATE: CaptureRate = {
  fpsSource: 'assumed',
  rateDoubt: 'This file states no frame rate, and every frequency depends on it.',
};

export interface Rate {
  readonly fps: number;
  /** Frames stray from an even grid, so each has to keep its own time. */
  readonly isVariable: boolean;
}

const intervalsOf = (times: readonly number[]) => times.slice(1).map((time, at) => time - times[at]);

/** Spreads each bunch of frames evenly up to the frame after it. Returns the same list if there is no bunch. */
export function spreadBunches(times: readonly number[]): readonly number[] {
  const intervals = intervalsOf(times);
  if (intervals.length < 2) return times;
  // The quantile keeps one long pause from making all other frames look bunched.
  const usual = Math.min((times[intervals.length] - times[0]) / intervals.length, quantile(intervals, 0.95));
  if (!intervals.some((interval) => interval < BUNCHED * usual)) return times;
  const spread = [...times];
  for (let first = 0, end = 1; first < times.length; first = end++) {
    while (intervals[end - 1] < BUNCHED * usual) end++;
    const step = end < times.length ? (times[end] - times[first]) / (end - first) : usual;
    for (let at = first + 1; at < end; at++) spread[at] = times[first] + (at - first) * step;
  }
  return spread;
}

/** From the times of the pictures, in seconds and in order. A header may count empty slots, and is not asked. */
export function rateOf(stamps: readonly number[]): Rate {
  const times = spreadBunches(stamps);
  const span = times[times.length - 1] - times[0];
  if (!(span > 0)) return { fps: USUAL_FPS, isVariable: false };
  const mean = (times.length - 1) / span;
  // Some files round their times to milliseconds.
  const isVariable = times.some((time, at) => Math.abs(time - times[0] - at / mean) > 0.45 / mean + 5e-4);
  if (isVariable)
    return { fps: Math.max(mean, 1 / (quantile(intervalsOf(times), 0.5) || 1 / mean)), isVariable };
  const [round] = [Math.round(mean), Math.round(mean / NTSC) * NTSC].sort(
    (a, b) => Math.abs(a - mean) - Math.abs(b - mean),
  );
  return { fps: Math.abs(round / mean - 1) * span < 1e-3 ? round : mean, isVariable };
}

/**
 * From our own tag, or else an Android phone's. That one is the rate that was asked for: the phone may have filmed
 * at another, and then the timestamps are right.
 */
export function captureRateOf(
  ownFps: number | undefined,
  androidFps: number | undefined,
  fps: number,
): CaptureRate {
  if (ownFps) return { captureFps: ownFps, fpsSource: 'tag' };
  if (!androidFps) return { fpsSource: 'timestamps' };
  const ratio = androidFps / fps;
  if (Math.abs(ratio - 1) < 0.005) return { captureFps: androidFps, fpsSource: 'tag' };
  if (ratio >= HURRIED && ratio <= SLOWED) return { fpsSource: 'timestamps' };
  if (androidFps < REAL_TIME_FPS.least || androidFps > REAL_TIME_FPS.most)
    return { captureFps: androidFps, fpsSource: 'tag' };
  return {
    fpsSource: 'timestamps',
    rateDoubt: `The phone tagged this file ${androidFps} fps, but its timestamps disagree, and they are used.`,
    otherFps: androidFps,
  };
}
