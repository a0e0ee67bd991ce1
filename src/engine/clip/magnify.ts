// A clip from end to end, with its effect whole from the first frame.
import type { Region } from '../image/frame.ts';
import { loadKernels } from '../image/wasm.ts';
import { type AchievedGain, NO_FIELD, type PrecomputedField } from '../methods/method.ts';
import type { Tracks } from '../record/record.ts';
import { Timeline } from '../record/timeline.ts';
import { Engine } from '../runner/engine.ts';
import type { Settings } from '../settings/schema.ts';
import { fieldAt, holds, type MovementPlan, sampleAt } from '../shapes/plan.ts';
import { settlingFrames } from '../signal/band.ts';
import type { BlushTrack } from '../skin/pulse/blush-track.ts';
import { measureBlush } from './blush.ts';
import { type Clip, checkedFrames, type Frames, Pacer, type TimedFrame } from './clip.ts';
import { firstFrames, leadInCount } from './lead-in.ts';
import { isPrecomputed, planMovement } from './precompute.ts';

export interface MagnifyJob extends Clip {
  readonly settings: Settings;
  /** Confines the effect. */
  readonly region?: Region | null;
  /** Where the frames are a range of a clip: they and the footage around them, so that they look as they do in the whole. */
  readonly context?: Frames;
  /** From an analysis that covers these frames: for `flush`, and for `warp`. Left out, each takes a pass of its own. */
  readonly blush?: BlushTrack;
  readonly tracks?: Iterable<Tracks>;
}

/** A frame, and what an engine is to do with it. */
export interface Feed extends TimedFrame {
  readonly join: 'next' | 'splice';
  readonly field?: PrecomputedField;
  /** False for a frame that only warms the filters. */
  readonly isKept: boolean;
}

export interface MagnifiedFrame extends TimedFrame {
  readonly clean: Uint8Array;
  readonly achieved?: AchievedGain;
}

/** A frame with no field goes through the filters, as a camera's does. */
type Fields = AsyncGenerator<TimedFrame & Pick<Feed, 'field'>>;

const notTheSame = (which: string) =>
  new RangeError(
    `frames gave ${which} frames the second time. It must start anew each time that it is called.`,
  );

/** The same frames, with an error as soon as one whole pass differs from another. */
function repeatable(job: Frames): Frames['frames'] {
  let first: { count: number; firstUs: number } | undefined;
  return async function* () {
    const pass = { count: 0, firstUs: 0 };
    for await (const each of checkedFrames(job)) {
      if (pass.count++ === 0) pass.firstUs = each.timestamp;
      if (first && pass.firstUs !== first.firstUs) throw notTheSame('other');
      yield each;
    }
    first ??= pass;
    if (pass.count !== first.count)
      throw notTheSame(Math.min(pass.count, first.count) === 0 ? 'no' : 'fewer');
  };
}

async function* warpFields(clip: MagnifyJob): Fields {
  const plans = planMovement(await loadKernels(), { ...clip, ...clip.context });
  const timeline = new Timeline();
  let [before, plan]: (MovementPlan | undefined)[] = [];
  let hasMore = true;
  try {
    for await (let { frame, timestamp } of clip.frames()) {
      timeline.advance(timestamp);
      const { timeUs } = timeline;
      while (hasMore && (!plan || sampleAt(plan, timeUs) >= plan.to)) {
        // The readers may share one buffer.
        frame = new Uint8Array(frame);
        const next = await plans.next();
        hasMore = !next.done;
        if (!next.done) [before, plan] = [plan, next.value];
      }
      yield {
        frame,
        timestamp,
        field: plan && holds(plan, timeUs) ? fieldAt(plan, timeUs, before) : undefined,
      };
    }
  } finally {
    await plans.return(undefined);
  }
}

async function* flushFields(clip: MagnifyJob): Fields {
  const { captureFps } = clip.settings;
  const blush =
    clip.blush ?? (await measureBlush({ ...clip, captureFps, onProgress: undefined }, clip.region));
  const timeline = new Timeline();
  for await (const each of clip.frames()) {
    timeline.advance(each.timestamp);
    yield { ...each, field: blush.fieldAt(timeline.timeUs) ?? NO_FIELD };
  }
}

async function* fieldsOf(clip: MagnifyJob): Fields {
  const { settings } = clip;
  if (isPrecomputed(settings) && settings.amplification !== 0)
    return yield* settings.method === 'warp' ? warpFields(clip) : flushFields(clip);
  for await (const each of clip.frames())
    yield { ...each, field: isPrecomputed(settings) ? NO_FIELD : undefined };
}

/** Settles the filters for the frame at `firstUs`: on the footage's opening, and then on what comes before. Returns how that frame joins. */
async function* warmUp(
  footage: Frames,
  settings: Settings,
  firstUs: number,
): AsyncGenerator<Feed, Feed['join']> {
  const count = await leadInCount(footage, settings, (fps) => 1.25 * settlingFrames(settings, fps));
  for await (const each of firstFrames(footage, count)) yield { ...each, join: 'next', isKept: false };
  let join: Feed['join'] = 'splice';
  for await (const each of footage.frames()) {
    if (Math.round(each.timestamp) >= Math.round(firstUs)) break;
    yield { ...each, join, isKept: false };
    join = 'next';
  }
  return join;
}

/** What to give an engine, or a pool of them, in order. Each frame is valid until the next is asked for. */
export async function* feedsOf(job: MagnifyJob): AsyncGenerator<Feed> {
  const { settings } = job;
  const clip = { ...job, frames: repeatable(job) };
  let isFirst = true;
  for await (let { frame, timestamp, field } of fieldsOf(clip)) {
    let join: Feed['join'] = 'next';
    if (isFirst && !field && settings.amplification !== 0) {
      frame = new Uint8Array(frame);
      join = yield* warmUp(job.context ?? clip, settings, timestamp);
    }
    isFirst = false;
    yield { frame, timestamp, field, join, isKept: true };
  }
}

/** Each frame, and the clean one that it came from, is valid until the next is asked for. */
export async function* magnifyFrames(job: MagnifyJob): AsyncGenerator<MagnifiedFrame> {
  const pacer = new Pacer(job);
  const engine = new Engine(await loadKernels(), { width: job.width, height: job.height }, job.settings);
  engine.overlay = { region: job.region ?? null, changeOnly: false };
  let count = 0;
  const paced = (footage: Frames): Frames => ({
    width: job.width,
    height: job.height,
    async *frames() {
      for await (const each of footage.frames()) {
        yield each;
        await pacer.advance(0.99 * pacer.shareOf(count));
      }
    },
  });
  const feeds = feedsOf({ ...job, ...paced(job), context: job.context && paced(job.context) });
  for await (const { frame, timestamp, join, field, isKept } of feeds) {
    const shown = field
      ? engine.replay(frame, timestamp, field)
      : engine[join === 'splice' ? 'splice' : 'process'](frame, timestamp);
    count += Number(isKept);
    if (isKept) yield { frame: shown, clean: frame, timestamp, achieved: engine.achieved };
  }
  await pacer.advance(1);
}
