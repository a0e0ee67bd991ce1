// Follows markers through a range of a clip: onward from each placing, and back from the first.
import { frameBytes, type Region, type Size } from '../image/frame.ts';
import { loadKernels } from '../image/wasm.ts';
import { Timeline } from '../record/timeline.ts';
import { type Marker, markerRegion, type Placing, takeRegion } from '../tracking/marker.ts';
import { type Fix, MarkerRun, type MarkerTrack, tracksOf } from '../tracking/marker-track.ts';
import { distance } from '../tracking/prediction.ts';
import type { Point } from '../tracking/search.ts';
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

const stepBetween = (from?: Fix, to?: Fix): Point | undefined =>
  from && to && !from.gap && !to.gap ? { x: to.x - from.x, y: to.y - from.y } : undefined;

/** The step into a corrected place is believed after another correction, or where the track was heading there. */
function stepInto(
  region: Region,
  size: Size,
  [earlier, last]: readonly (Fix | undefined)[],
): Point | undefined {
  if (!last || last.gap) return undefined;
  const step = {
    x: (region.x + region.width / 2) * size.width - last.x,
    y: (region.y + region.height / 2) * size.height - last.y,
  };
  const usual = stepBetween(earlier, last);
  const isHeading = usual && distance(usual, step) < (region.width * size.width) / 2;
  return isHeading || last.run !== earlier?.run ? step : undefined;
}

export async function followMarkers(job: MarkerJob): Promise<MarkerTracks> {
  const { markers, range, fps } = job;
  const [kernels, pacer, size] = [
    await loadKernels(),
    new Pacer(job),
    { width: job.width, height: job.height },
  ];
  const states = markers.map((marker) => ({
    marker,
    due: [marker, ...(marker.corrections ?? [])].sort((a, b) => a.seconds - b.seconds) as Placing[],
    fixes: [] as Fix[],
    run: undefined as MarkerRun | undefined,
    first: undefined as { frame: number; region: Region } | undefined,
  }));
  const placed = states.map(({ due }) => due[0].seconds);
  const times: number[] = [];
  const read = {
    start: Math.min(range.start, Math.min(...placed) + 0.1 / fps),
    end: Math.max(range.end, Math.max(...placed) + 0.5 / fps),
  };
  const backShare = Math.max(0, Math.max(...placed) - range.start) * fps;
  const shareOf = (count: number) => (0.99 * count) / Math.max(count, (job.frameCount ?? 0) + backShare);
  let done = 0;

  for await (const { frame, timestamp } of job.frames(read)) {
    const index = times.push(timestamp / 1e6) - 1;
    for (const state of states) {
      const { marker, due, fixes } = state;
      const count = due.filter(({ seconds }) => seconds < times[index] + 0.5 / fps).length;
      const placing = due.splice(0, count).at(-1);
      if (placing) {
        const region = state.first
          ? markerRegion(placing, size, state.first.region)
          : takeRegion(kernels, size, frame, { ...marker, ...placing });
        state.first ??= { frame: index, region };
        state.run?.end();
        state.run = new MarkerRun(kernels, size, region, {
          isReference: marker.isReference,
          velocity: stepInto(region, size, [fixes[index - 2], fixes[index - 1]]),
          angle: fixes.findLast((fix) => Number.isFinite(fix?.angle))?.angle,
        });
      }
      if (state.run) fixes[index] = state.run.follow(frame);
    }
    await pacer.advance(shareOf(++done));
  }

  const firsts = states.map((state) => {
    state.run?.end();
    if (!state.first)
      throw new Error('A marker lies past the end of this video. Remove it, and place it again.');
    return state.first;
  });
  const from = Math.max(
    0,
    times.findLastIndex((time) => time <= range.start + 1e-6),
  );
  const held = Math.max(2, Math.floor(HELD_BYTES / frameBytes(size)));
  for (
    let last = Math.max(...firsts.map(({ frame }) => frame));
    last >= from && firsts.some(({ frame }) => frame > from);
    last -= held
  ) {
    const first = Math.max(from, last + 1 - held);
    const frames: Uint8Array[] = [];
    const slack = 0.1 * Math.min(1 / fps, (times[first + 1] ?? Infinity) - times[first]);
    for await (const { frame } of job.frames({ start: times[first] + slack, end: times[last] + 2 * slack }))
      frames.push(new Uint8Array(frame));
    for (let index = last; index >= first; index--) {
      for (const [at, state] of states.entries()) {
        const { frame, region } = firsts[at];
        const { fixes, marker } = state;
        if (index === frame)
          state.run = new MarkerRun(kernels, size, region, {
            isReference: marker.isReference,
            velocity: stepBetween(fixes[index + 1], fixes[index]),
          });
        // A frame that cannot be read again is a gap.
        const own = frames[index - first];
        if (index <= frame)
          fixes[index] = own && state.run ? state.run.follow(own) : { ...fixes[index + 1], gap: 'hidden' };
      }
      await pacer.advance(shareOf(++done));
    }
  }

  const kept = times.slice(from).filter((time, at) => at === 0 || time < range.end - 1e-6);
  const timeline = new Timeline(job.captureFps);
  for (const time of kept) timeline.advance(1e6 * time);
  await pacer.advance(1);
  return {
    seconds: Float64Array.from(kept, (time) => time - kept[0]),
    originSeconds: kept[0],
    slowdown: timeline.slowdown,
    frame: size,
    tracks: tracksOf(
      states.map(({ fixes }) => fixes.slice(from, from + kept.length)),
      size,
    ).map((track, at) => ({ ...track, region: firsts[at].region })),
  };
}
