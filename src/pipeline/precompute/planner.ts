// The player works a file out one segment at a time, each from its own lead-in. A frame then looks the same
// however it is reached.

import { precomputeFields, settingsForFields, warmUpFrames } from '../../engine/clip/precompute.ts';
import { METHODS } from '../../engine/methods/index.ts';
import type { PrecomputedField } from '../../engine/methods/method.ts';
import { scaledSettings } from '../../engine/settings/resolve.ts';
import { clipOf } from '../../media/files/clip.ts';
import { contextOf } from '../../media/files/context.ts';
import { framesIn, type TimeRange, type VideoFile, type VideoInfo } from '../../media/files/video-file.ts';
import type { Reshaper } from '../../media/reshape.ts';
import type { Recipe } from '../pool/recipe.ts';

/** By timestamp. */
export type FieldsByTime = Map<number, PrecomputedField>;

/** What the fields depend on. */
export const recipeForFields = ({ settings, overlay, halvings }: Recipe): Recipe => ({
  settings: settingsForFields(settings),
  overlay: { region: settings.method === 'flush' ? overlay.region : null, changeOnly: false },
  halvings,
});

/** A range of a file, cut into segments of one length. */
export class Segments {
  readonly count: number;
  /** In frames. */
  readonly margins: { readonly ahead: number; readonly behind: number };
  private readonly seconds: number;

  constructor(
    { settings: { method, captureFps } }: Recipe,
    readonly range: TimeRange,
    { fps, seconds }: VideoInfo,
  ) {
    const { length: usual, ...margins } = METHODS[method].segment?.(captureFps ?? fps) ?? {
      length: Infinity,
      ahead: 0,
      behind: 0,
    };
    const length = Math.min(range.end, seconds) - range.start;
    this.count = Math.max(1, Math.round((length * fps) / usual));
    this.seconds = length / this.count;
    this.margins = margins;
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
  /** From 0 to 1. */
  onProgress(share: number): void;
}

export async function planSegment(
  { recipe, range, index }: PlanJob,
  { kernels, reshaper, video, onProgress }: PlanTools,
): Promise<FieldsByTime> {
  const { halvings, overlay } = recipeForFields(recipe);
  const settings = scaledSettings(recipe.settings, halvings);
  const { fps } = video.info;
  const segments = new Segments(recipe, range, video.info);
  const { start, end } = segments.boundsOf(index);
  const { ahead, behind } = segments.margins;
  const warming = warmUpFrames(settings, settings.captureFps ?? fps);
  const recorded = contextOf(
    { start: Math.max(range.start, start - behind / fps), end: Math.min(range.end, end + ahead / fps) },
    recipe.settings,
    video.info,
  );
  const hasPast = warming > 0 && start - range.start > (0.7 * warming) / fps;
  const total = framesIn(recorded, video.info) + warming * (hasPast ? 1 : 2);
  let done = 0;
  const read = (part: TimeRange) =>
    clipOf(video, part, { halvings, reshaper, onPicture: () => onProgress(Math.min(1, ++done / total)) });
  const past = hasPast
    ? read({ start: Math.max(range.start, start - warming / fps), end: start }).frames
    : undefined;
  const fields: FieldsByTime = new Map();
  for await (const { field, timestamp } of precomputeFields(kernels, {
    ...read(recorded),
    settings,
    region: overlay.region,
    past,
    isOneSegment: true,
  }))
    if (segments.indexOf(timestamp) === index) fields.set(timestamp, field);
  return fields;
}
