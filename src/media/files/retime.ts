import { recycle } from '../picture.ts';
import { rateOf } from './timing.ts';
import type { VideoFile } from './video-file.ts';

/** Over the rounding of a timestamp. */
const SLACK_SECONDS = 2e-6;

/** The last of the sorted times that is not after `time`, by bisection. */
export function indexAt(times: ArrayLike<number>, time: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The same video, whose frames at the times `from` come at the times `to`. */
export function retimed(video: VideoFile, from: readonly number[], to: readonly number[]): VideoFile {
  const rate = rateOf(to);
  return {
    ...video,
    info: { ...video.info, ...rate, seconds: to[to.length - 1] + 1 / rate.fps },
    times: to,
    async *frames({ start, end }) {
      const first = indexAt(to, start + SLACK_SECONDS);
      const last = Math.max(first, indexAt(to, end - SLACK_SECONDS));
      for await (const picture of video.frames({ start: from[first], end: from[last + 2] ?? Infinity })) {
        const at = indexAt(from, picture.timestampUs / 1e6 + SLACK_SECONDS);
        if (at >= first && at <= last) yield { ...picture, timestampUs: 1e6 * to[at], durationUs: undefined };
        else recycle(picture.data);
      }
    },
  };
}
