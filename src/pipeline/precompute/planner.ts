// A file is not live, so `warp` and `flush` work ahead: each segment is measured, and each of its frames gets a precomputed field
// that says what to draw. A frame then looks the same however it is reached, and its effect does not lag.
import { area, type Size } from '../../engine/image/frame.ts';
import { METHODS } from '../../engine/methods/index.ts';
import type { PrecomputedField } from '../../engine/methods/method.ts';
import { Engine } from '../../engine/runner/engine.ts';
import { settlingFrames } from '../../engine/signal/band.ts';
import { loadFaceModel } from '../../engine/skin/face/network.ts';
import type { TimeRange, VideoFile, VideoInfo } from '../../media/files/video-file.ts';
import { type Picture, recycle } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import { type Recipe, scaledSettings } from '../pool/recipe.ts';
import { bestCut, thumbnail } from './lead-in.ts';

/** Frames in a segment, for `flush` and for `warp`, whose precomputed fields are larger. The last may take in half as many more. */
const SEGMENT_FRAMES = { same: 700, before: 240 };
/** Frames that `warp` takes to learn the shapes of a movement, and the most that it is given to settle. */
const [LEAST_LEAD_IN, MOST_LEAD_IN] = [60, 400];
const MOST_LOOK_AHEAD = 60;

/** By timestamp. */
export type FieldsByTime = Map<number, PrecomputedField>;

/** What precomputed fields depend on. Gain is applied as they are drawn, and only its rough size goes into them. */
export function recipeForFields(recipe: Recipe): Recipe {
  const { mirror: _, ...settings } = recipe.settings;
  const isFlush = settings.method === 'flush';
  const amplification = isFlush ? 1 : 2 ** Math.round(Math.log2(Math.max(1, settings.amplification)));
  return {
    ...recipe,
    settings: { ...settings, amplification, chroma: 1 },
    overlay: { region: isFlush ? recipe.overlay.region : null, changeOnly: false },
  };
}

/** A range of a file, cut into segments of one length. */
export class Segments {
  readonly count: number;
  private readonly seconds: number;

  constructor(
    recipe: Recipe,
    readonly range: TimeRange,
    { fps, seconds }: VideoInfo,
  ) {
    const { method, captureFps } = recipe.settings;
    const frames = SEGMENT_FRAMES[METHODS[method].leadIn ?? 'before'];
    // A pulse needs its seconds, however many frames they hold.
    const usual = method === 'flush' ? Math.max(frames, 12 * Math.min(240, captureFps ?? fps)) : frames;
    const length = Math.min(range.end, seconds) - range.start;
    this.count = Math.max(1, Math.round((length * fps) / usual));
    this.seconds = length / this.count;
  }

  indexOf(timestampUs: number): number {
    return Math.max(
      0,
      Math.min(this.count - 1, Math.floor((timestampUs / 1e6 - this.range.start) / this.seconds) || 0),
    );
  }

  /** Where a segment starts, and where the next one does. */
  boundsOf(index: number): TimeRange {
    const start = this.range.start + index * this.seconds;
    return { start, end: index === this.count - 1 ? this.range.end : start + this.seconds };
  }
}

export interface PlanJob {
  readonly recipe: Recipe;
  readonly range: TimeRange;
  readonly index: number;
}

export interface PlanTools {
  readonly kernels: WebAssembly.Module;
  readonly reshaper: Reshaper;
  readonly video: VideoFile;
  /** From 0 to 1. Planning waits for what it returns. */
  onProgress?(share: number): unknown;
}

export async function planSegment(
  { recipe: asked, range, index }: PlanJob,
  { kernels, reshaper, video, onProgress }: PlanTools,
): Promise<FieldsByTime> {
  const recipe = recipeForFields(asked);
  const settings = scaledSettings(recipe);
  const { fps, seconds } = video.info;
  const trueFps = settings.captureFps ?? fps;
  const segments = new Segments(recipe, range, video.info);
  const { start, end } = segments.boundsOf(index);
  const isSame = METHODS[settings.method].leadIn === 'same';
  const settling = Math.max(LEAST_LEAD_IN, Math.min(MOST_LEAD_IN, 1.25 * settlingFrames(settings, trueFps)));
  const recorded = {
    start,
    end: Math.min(range.end, end + Math.min(isSame ? 2 : MOST_LOOK_AHEAD, settling) / fps),
  };
  if (isSame) await loadFaceModel();

  let engine: Engine | undefined;
  let done = 0;
  const length = (Math.min(recorded.end, seconds) - start) * fps;
  const total = length + (isSame ? length : settling);
  async function* read(part: TimeRange): AsyncGenerator<[Engine, Picture]> {
    for await (let picture of video.frames(part)) {
      for (let count = 0; count < recipe.halvings; count++) picture = reshaper.halve(picture);
      if (!engine || area(engine.size) !== area(picture)) {
        engine = new Engine(
          kernels,
          { width: picture.width, height: picture.height } satisfies Size,
          settings,
        );
        engine.overlay = recipe.overlay;
      }
      yield [engine, picture];
      recycle(picture.data);
      await onProgress?.(Math.min(1, ++done / total));
    }
  }

  // With no frames before it, a segment leads in on its own opening, up to a frame that is like its first.
  const hasPast = !isSame && start - range.start > (0.7 * settling) / fps;
  let leadIn = hasPast ? { start: Math.max(range.start, start - settling / fps), end: start } : recorded;
  if (!isSame && !hasPast) {
    const [thumbnails, times]: [Float32Array[], number[]] = [[], []];
    for await (const picture of video.frames({ start, end: Math.min(range.end, start + settling / fps) })) {
      thumbnails.push(thumbnail(picture));
      times.push(picture.timestampUs / 1e6);
      recycle(picture.data);
    }
    leadIn = { start, end: (times[bestCut(thumbnails, settings, trueFps)] ?? start) + 0.5 / fps };
  }
  for await (const [each, { data, timestampUs }] of read(leadIn)) each.warmUp(data, timestampUs);

  const fields: FieldsByTime = new Map();
  for await (const [each, { data, timestampUs }] of read(recorded))
    fields.set(timestampUs, each.record(data, timestampUs, fields.size === 0 && !hasPast));
  if (fields.size > 0) engine?.refine([...fields.values()]);
  return new Map([...fields].filter(([timestampUs]) => segments.indexOf(timestampUs) === index));
}
