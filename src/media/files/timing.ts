// The one place that decides a file's rate, for every format.
import { quantile } from '../../engine/signal/statistics.ts';

const USUAL_FPS = 30;
const NTSC = 1000 / 1001;
/** A tag that is this many times the timestamps' rate, or this share of it, means slow motion or time-lapse. */
const [SLOWED, HURRIED] = [1.9, 0.55];

export interface Rate {
  readonly fps: number;
  /** Frames stray from an even grid, so each has to keep its own time. */
  readonly isVariable: boolean;
}

/** From the times of the pictures, in seconds and in order. A header may count empty slots, and is not asked. */
export function rateOf(times: readonly number[]): Rate {
  const span = times[times.length - 1] - times[0];
  if (!(span > 0)) return { fps: USUAL_FPS, isVariable: false };
  const mean = (times.length - 1) / span;
  // Some files round their times to milliseconds.
  const isVariable = times.some((time, at) => Math.abs(time - times[0] - at / mean) > 0.45 / mean + 5e-4);
  if (isVariable)
    return {
      fps: Math.max(
        mean,
        1 /
          (quantile(
            times.slice(1).map((time, at) => time - times[at]),
            0.5,
          ) || 1 / mean),
      ),
      isVariable,
    };
  const [round] = [Math.round(mean), Math.round(mean / NTSC) * NTSC].sort(
    (a, b) => Math.abs(a - mean) - Math.abs(b - mean),
  );
  return { fps: Math.abs(round / mean - 1) * span < 1e-3 ? round : mean, isVariable };
}

/** A phone's tag is the rate that was asked for. In dim light it runs slower, and then the timestamps are right. */
export function captureRateOf(taggedFps: number | undefined, fps: number): number | undefined {
  if (!taggedFps) return undefined;
  const ratio = taggedFps / fps;
  return Math.abs(ratio - 1) < 0.005 || ratio < HURRIED || (ratio > SLOWED && taggedFps > 1.5 * USUAL_FPS)
    ? taggedFps
    : undefined;
}
