import { paintsBlush } from '../../engine/clip/blush.ts';
import { isPrecomputed } from '../../engine/clip/precompute.ts';
import { NO_FIELD, type PrecomputedField } from '../../engine/methods/method.ts';
import type { Tracks } from '../../engine/record/record.ts';
import { fieldAt, holds } from '../../engine/shapes/plan.ts';
import { BlushTrack, type BlushUpdate } from '../../engine/skin/pulse/blush-track.ts';
import { Bridge } from '../../media/bridge.ts';
import { type TimeRange, type VideoInfo, WHOLE } from '../../media/files/video-file.ts';
import { spawn } from '../../media/spawn.ts';
import type { Recipe } from '../pool/recipe.ts';
import { needsDraft, type PlanJob, recipeForFields, type SegmentPlan, Segments } from './planner.ts';
import workerUrl from './planner.worker.ts?worker&url';

export type PlanRequest = PlanJob & { readonly file: File };
export type PlanReport = { readonly progress: number } | { readonly planned: SegmentPlan };

/** Past so many, segments other than the one playing and the next are dropped. One takes 4 MB at most. */
const MOST_SEGMENTS = 40;
/** A control that is being dragged is planned for once it rests. */
const REST_MS = 250;
const SILENT_SECONDS = 20;
/** The meters are waited for if they are this near. A frame further on is planned for on its own. */
const NEAR_US = 10e6;

/** The blush that the meters have told so far. */
export interface SharedBlush extends BlushUpdate {
  readonly isWhole: boolean;
}

interface Plan {
  readonly key: string;
  readonly recipe: Recipe;
  readonly segments: Segments;
  readonly ready: Map<number, SegmentPlan>;
}

/** Null if its segment is not ready. */
function fieldIn({ segments, ready }: Plan, timestampUs: number): PrecomputedField | null | undefined {
  const index = segments.indexOf(timestampUs);
  const [before, own] = [ready.get(index - 1), ready.get(index)];
  if (!own) return null;
  if ('blush' in own) return new BlushTrack(own.blush).fieldAt(timestampUs) ?? NO_FIELD;
  const windows = before && 'movement' in before ? [...before.movement, ...own.movement] : own.movement;
  const at = windows.findLastIndex((window) => holds(window, timestampUs));
  return at < 0 ? undefined : fieldAt(windows[at], timestampUs, windows[at - 1]);
}

/** Keeps the player in precomputed fields: for the segment that it is in, and the next. */
export class FieldSupply {
  /** Of the segment that the player is in; undefined once that is ready. */
  progress: number | undefined;
  /** The meters', from the start of what they read. */
  tracks: Tracks | undefined;
  private plan: Plan | undefined;
  /** The last plan of the same method, or a draft, which plays until the new one is ready. */
  private stale: Plan | undefined;
  private worker: Bridge<PlanRequest, PlanReport> | undefined;
  private hear = (_report: PlanReport) => {};
  private working: number | undefined;
  private wanted = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private hasFailed = false;
  private shared: { track: BlushTrack; isWhole: boolean } | undefined;

  constructor(
    private readonly file: File,
    private readonly info: VideoInfo,
    private readonly onReady: () => void,
  ) {}

  /** Null withdraws it. */
  share(blush: SharedBlush | null): void {
    const track = this.shared?.track ?? new BlushTrack();
    if (blush) track.update(blush);
    this.shared = blush ? { track, isWhole: blush.isWhole } : undefined;
  }

  /** Null while it is being worked out, and undefined where the frame is to be magnified as if it were live. */
  fieldFor(timestampUs: number, recipe: Recipe, range: TimeRange): PrecomputedField | null | undefined {
    const isClean = recipe.settings.amplification === 0;
    const shared = paintsBlush(recipe.settings) ? this.sharedField(timestampUs, range) : undefined;
    const needsPlan = isPrecomputed(recipe.settings) && !isClean && !this.hasFailed && shared === undefined;
    // Movement is planned over the whole file, so that a range looks as it does there.
    this.follow(needsPlan ? recipe : undefined, recipe.settings.method === 'warp' ? WHOLE : range);
    if (shared !== undefined) return shared;
    const { plan, stale } = this;
    if (!plan) return isClean && isPrecomputed(recipe.settings) ? NO_FIELD : undefined;
    this.wanted = plan.segments.indexOf(timestampUs);
    const isReady = plan.ready.has(this.wanted);
    this.progress = isReady ? undefined : (this.progress ?? 0);
    if (isReady) this.stale = undefined;
    this.work(plan);
    return fieldIn(!isReady && stale ? stale : plan, timestampUs);
  }

  private sharedField(timestampUs: number, range: TimeRange): PrecomputedField | null | undefined {
    if (!this.shared) return undefined;
    const { track, isWhole } = this.shared;
    const reachedUs = Math.max(1e6 * range.start, track.pieces.at(-1)?.endUs ?? 0);
    return track.fieldAt(timestampUs) ?? (!isWhole && timestampUs < reachedUs + NEAR_US ? null : undefined);
  }

  private follow(recipe: Recipe | undefined, range: TimeRange): void {
    const key = recipe && JSON.stringify([recipeForFields(recipe), range]);
    if (key === this.plan?.key) return;
    this.stop();
    const last = this.plan?.ready.size ? this.plan : this.stale;
    this.stale =
      last?.recipe.settings.method === recipe?.settings.method && last?.recipe.halvings === recipe?.halvings
        ? last
        : undefined;
    if (this.plan) {
      this.timer = setTimeout(() => {
        this.timer = undefined;
        if (this.plan) this.work(this.plan);
      }, REST_MS);
    }
    this.plan =
      recipe && key
        ? { key, recipe, segments: new Segments(recipe, range, this.info), ready: new Map() }
        : undefined;
    this.progress = undefined;
  }

  private stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.worker?.close();
    this.worker = undefined;
    this.working = undefined;
  }

  private work(plan: Plan): void {
    const { recipe, segments, ready } = plan;
    const needed = [this.wanted, (this.wanted + 1) % segments.count];
    const index = needed.find((each) => !ready.has(each));
    const isResting = this.timer !== undefined && this.working === undefined;
    if (index === undefined || index === this.working || isResting) return;
    if (this.working !== undefined) this.stop();
    if (ready.size > MOST_SEGMENTS)
      for (const each of ready.keys()) if (!needed.includes(each)) ready.delete(each);
    const job = { recipe, range: segments.range, index, tracks: this.tracks };
    const isDraft = !this.stale && ready.size === 0 && needsDraft(job, this.info);
    this.working = index;
    this.hear = (report) => {
      if ('progress' in report) {
        if (index === this.wanted) this.progress = report.progress;
        return;
      }
      if (isDraft) this.stale = { ...plan, ready: new Map([[index, report.planned]]) };
      else ready.set(index, report.planned);
      this.working = undefined;
      this.work(plan);
      if (index === this.wanted) this.onReady();
    };
    this.worker ??= new Bridge<PlanRequest, PlanReport>(spawn(workerUrl, 'planner'), {
      message: (report) => this.hear(report),
      // Without a planner, the file still plays, as a camera would.
      failure: () => {
        this.stop();
        this.hasFailed = true;
        this.onReady();
      },
      patience: () => (this.working === undefined ? undefined : SILENT_SECONDS),
    });
    this.worker.send({ ...job, file: this.file, isDraft });
  }
}
