// The player works a file out one segment at a time. A frame then looks the same however it is reached.

import { measureBlush } from '../../engine/clip/blush.ts';
import { planMovement, settingsForFields, tracksOf } from '../../engine/clip/precompute.ts';
import type { Tracks } from '../../engine/record/record.ts';
import { scaledSettings } from '../../engine/settings/resolve.ts';
import type { MovementPlan } from '../../engine/shapes/plan.ts';
import { windowFrames } from '../../engine/shapes/planner.ts';
import type { BlushPiece } from '../../engine/skin/pulse/blush-track.ts';
import { clipOf } from '../../media/files/clip.ts';
import { blushContext, pictureContext } from '../../media/files/context.ts';
import { framesIn, type TimeRange, type VideoFile, type VideoInfo } from '../../media/files/video-file.ts';
import type { Reshaper } from '../../media/reshape.ts';
import type { Recipe } from '../pool/recipe.ts';

export type SegmentPlan = { readonly movement: MovementPlan[] } | { readonly blush: BlushPiece[] };

/** What the fields depend on. */
export const recipeForFields = ({ settings, overlay, halvings }: Recipe): Recipe => ({
  settings: settingsForFields(settings),
  overlay: { region: settings.method === 'flush' ? overlay.region : null, changeOnly: false },
  halvings,
});

/** True seconds: of a segment of `flush`, and on each side of it. */
const FLUSH_SEGMENT = { seconds: 20, margin: 3 };

const DRAFT_FRAMES = 40;

/** A range of a file, cut into segments of one length. */
export class Segments {
  readonly count: number;
  /** Seconds that `flush` reads on each side of a segment. */
  readonly margin: number;
  private readonly seconds: number;

  constructor(
    { settings }: Recipe,
    readonly range: TimeRange,
    { fps, seconds }: VideoInfo,
  ) {
    const trueFps = settings.captureFps ?? fps;
    const isWarp = settings.method === 'warp';
    const usual = (isWarp ? windowFrames(settings, trueFps).length : FLUSH_SEGMENT.seconds * trueFps) / fps;
    this.margin = isWarp ? 0 : (FLUSH_SEGMENT.margin * trueFps) / fps;
    const length = Math.min(range.end, seconds) - range.start;
    // A lone segment needs no margin, and is spared a seam for the sake of a few frames.
    this.count = length < 1.04 * (usual + this.margin) ? 1 : Math.ceil(length / usual);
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
  /** The meters', of all of the picture. They spare a pass if they cover the segment. */
  readonly tracks?: Tracks;
  /** Plans all that the tracks cover instead, with rough shapes from its first frames. */
  readonly isDraft?: boolean;
}

export interface PlanTools {
  readonly kernels: WebAssembly.Module;
  readonly reshaper: Reshaper;
  /** Two passes run at once, and each needs its own decoder. */
  open(): Promise<VideoFile>;
  /** From 0 to 1. */
  onProgress(share: number): void;
}

function covers({ record, originUs }: Tracks, { start, end }: TimeRange, { seconds }: VideoInfo): boolean {
  const first = originUs / 1e6 + record.startSeconds;
  const slack = 1.5 / record.rate;
  return first < start + slack && first + record.length / record.rate > Math.min(end, seconds) - slack;
}

/** A draft is worth it where the meters' tracks start with the file, and the first segment would need a pass of its own. */
export const needsDraft = ({ recipe, range, index, tracks }: PlanJob, info: VideoInfo): boolean =>
  recipe.settings.method === 'warp' &&
  !recipe.settings.followPulse &&
  recipe.halvings === 0 &&
  index === 0 &&
  tracks !== undefined &&
  covers(tracks, { start: 0, end: DRAFT_FRAMES / info.fps }, info) &&
  !covers(tracks, new Segments(recipe, range, info).boundsOf(0), info);

export async function planSegment(
  { recipe, range, index, tracks, isDraft }: PlanJob,
  { kernels, reshaper, open, onProgress }: PlanTools,
): Promise<SegmentPlan> {
  const { halvings, overlay } = recipeForFields(recipe);
  const settings = scaledSettings(recipe.settings, halvings);
  const video = await open();
  const { info } = video;
  const segments = new Segments(recipe, range, info);
  const bounds = segments.boundsOf(index);

  if (settings.method === 'flush') {
    const { captureFps } = settings;
    const start = Math.max(range.start, bounds.start - segments.margin);
    const end = Math.min(range.end, bounds.end + segments.margin);
    const clip = clipOf(video, blushContext({ start, end }, captureFps, info), { halvings, reshaper });
    return { blush: (await measureBlush({ ...clip, captureFps, onProgress }, overlay.region)).pieces };
  }

  const shared = halvings === 0 && tracks && (isDraft || covers(tracks, bounds, info)) && [tracks];
  const part = isDraft ? { ...bounds, end: bounds.start + DRAFT_FRAMES / info.fps } : bounds;
  const around = pictureContext(bounds, settings, info);
  const total = framesIn(part, info) + (shared ? 0 : framesIn(around, info));
  let done = 0;
  const read = (source: VideoFile, span: TimeRange) =>
    clipOf(source, span, { halvings, reshaper, onPicture: () => onProgress(Math.min(1, ++done / total)) });
  const movement: MovementPlan[] = [];
  for await (const plan of planMovement(kernels, {
    ...read(video, part),
    settings,
    tracks: shared || tracksOf(kernels, read(await open(), around)),
    endUs: 1e6 * bounds.end,
  }))
    movement.push(plan);
  return { movement };
}
