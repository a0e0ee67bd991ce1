// A file is not live, so `warp` works ahead: the clip is tracked, and each window of it gets a plan of what to draw.
import { WHOLE_FRAME } from '../image/frame.ts';
import { Workspace } from '../image/workspace.ts';
import { keepTracks, type Tracks } from '../record/record.ts';
import { Recorder, SEGMENTS } from '../record/recorder.ts';
import { Timeline } from '../record/timeline.ts';
import type { Settings } from '../settings/schema.ts';
import { type MovementPlan, sampleAt } from '../shapes/plan.ts';
import { MovementPlanner, windowFrames } from '../shapes/planner.ts';
import { ThrobPlanner } from '../shapes/throb-planner.ts';
import { measureBlush } from './blush.ts';
import type { Frames } from './clip.ts';

/** `flush` takes its fields from a clip's blush. */
export const isPrecomputed = ({ method }: Settings): boolean => method === 'warp' || method === 'flush';

/** What the fields depend on. Gain and its limit are applied as they are drawn. */
export const settingsForFields = ({ mirror: _, ...settings }: Settings): Settings => ({
  ...settings,
  amplification: 1,
  chroma: 1,
  limit: false,
});

/** The segments of a clip's record, as the analysis has them. Each overlaps the one before, unless a break lies between. */
export async function* tracksOf(kernels: WebAssembly.Module, clip: Frames): AsyncGenerator<Tracks> {
  const { width, height } = clip;
  const space = new Workspace(width);
  const luma = space.view(space.reserve(width * height), { width, height });
  const timeline = new Timeline();
  const ready: Tracks[] = [];
  const recorder = new Recorder(space, luma, {
    regions: [WHOLE_FRAME],
    onSegment({ record, band, isLast }) {
      if (band === 'fast')
        ready.push(keepTracks({ record, originUs: timeline.firstUs, isContinued: !isLast }));
    },
  });
  space.allocate(kernels);
  for await (const { frame, timestamp } of clip.frames()) {
    space.bytes.set(frame.subarray(0, width * height), luma.data);
    timeline.advance(timestamp);
    recorder.record(timeline);
    yield* ready.splice(0);
  }
  recorder.close();
  yield* ready;
}

export interface PlanJob extends Frames {
  readonly settings: Settings;
  /** They cover these frames, and may reach further. Left out, the frames are tracked in a pass of their own. */
  readonly tracks?: Iterable<Tracks> | AsyncIterable<Tracks>;
  /** Where the frames end, if the tracks go on. */
  readonly endUs?: number;
}

async function* planThrob({ width, height, frames, settings }: PlanJob): AsyncGenerator<MovementPlan> {
  const blush = await measureBlush({ width, height, frames, captureFps: settings.captureFps });
  const timeline = new Timeline();
  const planner = new ThrobPlanner(
    { width, height },
    blush,
    () => (settings.captureFps ?? timeline.fps) / timeline.fps,
  );
  for await (const { frame, timestamp } of frames()) {
    timeline.advance(timestamp);
    if (planner.timesUs.length === windowFrames(settings, timeline.fps).length)
      yield planner.finish(timeline.fps);
    planner.take(frame, timeline.timeUs);
  }
  if (planner.timesUs.length > 0) yield planner.finish(timeline.fps);
}

/** The plans of a clip's windows, in order. It reads a window ahead. */
export async function* planMovement(kernels: WebAssembly.Module, job: PlanJob): AsyncGenerator<MovementPlan> {
  const { settings, width, height } = job;
  if (settings.followPulse) return yield* planThrob(job);
  const planner = new MovementPlanner(kernels, { width, height }, settings);
  const timeline = new Timeline();
  const frames = (async function* () {
    for await (const { frame, timestamp } of job.frames()) {
      timeline.advance(timestamp);
      yield frame;
    }
  })();
  try {
    let next = await frames.next();
    for await (const tracks of job.tracks ?? tracksOf(kernels, job)) {
      if (next.done) return;
      const { record, originUs, isContinued } = tracks;
      const timing = { firstUs: originUs + 1e6 * record.startSeconds, rate: record.rate };
      const fps = settings.captureFps ?? record.rate;
      const first = Math.max(0, sampleAt(timing, timeline.timeUs));
      // The end of a continued segment is left to the next, which has it with its context.
      const last = record.length - (isContinued ? SEGMENTS.clip.fast.overlap / 2 : 0);
      const span = Math.min(last, sampleAt(timing, job.endUs ?? Infinity)) - first;
      const count = span > 0 ? Math.max(1, Math.round(span / windowFrames(settings, fps).length)) : 0;
      for (let window = 0; window < count; window++) {
        const [from, to] = [window, window + 1].map((at) => first + Math.round((at * span) / count));
        planner.begin(tracks, from, to, fps);
        for (; !next.done && sampleAt(timing, timeline.timeUs) < to; next = await frames.next())
          planner.take(next.value, timeline.timeUs);
        yield planner.finish();
      }
    }
  } finally {
    await frames.return();
  }
}
