// Follows markers through a range of a clip: onward from their own frames, and then back from them.
import { frameBytes, type Region, type Size } from '../image/frame.ts';
import { loadKernels } from '../image/wasm.ts';
import { Timeline } from '../record/timeline.ts';
import type { Marker } from '../tracking/marker.ts';
import { MarkerPath } from '../tracking/marker-path.ts';
import { type MarkerTrack, tracksOf } from '../tracking/marker-track.ts';
import { type Clip, Pacer } from './clip.ts';

/** Frames are read forward, so going back holds this much of them at a time. */
const HELD_BYTES = 128 << 20;

export interface MarkerJob extends Omit<Clip, 'frames'> {
  /** From the frame that shows at `start`, to the last that begins before `end`, in seconds of playing time. */
  frames(range: { start: number; end: number }): ReturnType<Clip['frames']>;
  readonly range: { readonly start: number; readonly end: number };
  /** The rate that it plays at. */
  readonly fps: number;
  readonly markers: readonly Marker[];
}

export interface MarkerTracks {
  /** Playing time from `originSeconds`, which runs `slowdown` times slower than true time. */
  readonly seconds: Float64Array;
  readonly originSeconds: number;
  readonly slowdown: number;
  readonly frame: Size;
  /** Each with its box in the frame that it was put on. */
  readonly tracks: readonly (MarkerTrack & { readonly region: Region })[];
}

/** Gives each frame's index from `last` down to `first`, with the frame if it can be read again. */
async function* backward(job: MarkerJob, times: readonly number[], last: number, first: number) {
  const held = Math.max(2, Math.floor(HELD_BYTES / frameBytes(job)));
  for (let to = last; to >= first; to -= held) {
    const from = Math.max(first, to + 1 - held);
    const slack = 0.1 * Math.min(1 / job.fps, (times[from + 1] ?? Infinity) - times[from]);
    const frames: Uint8Array[] = [];
    for await (const { frame } of job.frames({ start: times[from] + slack, end: times[to] + 2 * slack }))
      frames.push(new Uint8Array(frame));
    for (let index = to; index >= from; index--) yield [index, frames.at(index - from)] as const;
  }
}

export async function followMarkers(job: MarkerJob): Promise<MarkerTracks> {
  const { markers, range, fps } = job;
  const [kernels, pacer] = [await loadKernels(), new Pacer(job)];
  const size = { width: job.width, height: job.height };
  const [earliest, latest] = [Math.min, Math.max].map((pick) =>
    pick(...markers.map(({ seconds }) => seconds)),
  );
  const work = (job.frameCount ?? 0) + fps * Math.max(0, latest - range.start);
  let done = 0;
  const advance = () => pacer.advance((0.99 * ++done) / Math.max(done, work));

  // A marker may have been put on a frame that has since been trimmed away.
  const read = {
    start: Math.min(range.start, earliest + 0.1 / fps),
    end: Math.max(range.end, latest + 0.5 / fps),
  };
  const paths = markers.map((marker) => new MarkerPath(kernels, size, marker, 0.5 / fps));
  const times: number[] = [];
  for await (const { frame, timestamp } of job.frames(read)) {
    times.push(timestamp / 1e6);
    for (const path of paths) path.forward(times.length - 1, timestamp / 1e6, frame);
    await advance();
  }
  const homes = paths.map(({ home }) => {
    if (!home) throw new Error('A marker lies past the end of this video. Remove it, and place it again.');
    return home;
  });
  const first = Math.max(
    0,
    times.findLastIndex((time) => time <= range.start + 1e-6),
  );
  const last = Math.max(...homes.map(({ index }) => index));
  for await (const [index, frame] of last > first ? backward(job, times, last, first) : []) {
    for (const path of paths) path.back(index, times[index], frame);
    await advance();
  }

  const kept = times.slice(first).filter((time, at) => at === 0 || time < range.end - 1e-6);
  const timeline = new Timeline(job.captureFps);
  for (const time of kept) timeline.advance(1e6 * time);
  await pacer.advance(1);
  const fixes = paths.map((path) => path.fixes.slice(first, first + kept.length));
  return {
    seconds: Float64Array.from(kept, (time) => time - kept[0]),
    originSeconds: kept[0],
    slowdown: timeline.slowdown,
    frame: size,
    tracks: tracksOf(fixes, size).map((track, at) => ({ ...track, region: homes[at].region })),
  };
}
