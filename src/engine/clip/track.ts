import type { Region } from '../image/frame.ts';
import { loadKernels } from '../image/wasm.ts';
import { Timeline } from '../record/timeline.ts';
import { RegionTracker, type Sighting } from '../tracking/region-tracker.ts';
import { type Clip, Pacer, readFrames } from './clip.ts';

export interface TrackJob extends Clip {
  /** In fractions of the first frame. */
  readonly regions: readonly Region[];
  /** Parts that stand still in the world. Taken as one rigid body, their shift and turn are the camera's. */
  readonly references?: readonly Region[];
}

export interface Tracks {
  /** True seconds from the first frame. */
  readonly seconds: number[];
  /** Displacement from the first frame, rightward and downward. NaN where a region is lost, or has no texture along an axis. */
  readonly regions: { readonly xPx: number[]; readonly yPx: number[] }[];
  readonly fps: number;
  readonly frameCount: number;
}

/** The first frames are read before the noise is known, and with it the axes that can be measured. */
const SETTLING_FRAMES = 16;

/** Gathers what a `RegionTracker` sees into tracks. */
export class TrackLog {
  readonly timeline: Timeline;
  private readonly tracker: RegionTracker;
  private readonly seconds: number[] = [];
  private readonly regions: Tracks['regions'];

  constructor(kernels: WebAssembly.Module, job: Omit<TrackJob, 'frames'>) {
    this.tracker = new RegionTracker(
      kernels,
      { width: job.width, height: job.height },
      job.regions,
      job.references,
    );
    this.timeline = new Timeline(job.captureFps);
    this.regions = job.regions.map(() => ({ xPx: [], yPx: [] }));
  }

  push(frame: Uint8Array, timestampUs: number): Sighting[] {
    this.timeline.advance(timestampUs);
    this.seconds.push(this.timeline.seconds);
    const sightings = this.tracker.follow(frame);
    for (const [at, { displacement }] of sightings.entries()) {
      this.regions[at].xPx.push(displacement.x);
      this.regions[at].yPx.push(displacement.y);
    }
    if (this.timeline.frameCount <= SETTLING_FRAMES) this.forgetBlankAxes();
    return sightings;
  }

  /** For a camera, whose tracks would grow without end. */
  keepLast(count: number): void {
    for (const values of [this.seconds, ...this.regions.flatMap(({ xPx, yPx }) => [xPx, yPx])])
      values.splice(0, values.length - count);
  }

  get tracks(): Tracks {
    const { slowdown, nominalFps, frameCount } = this.timeline;
    return {
      seconds: this.seconds.map((seconds) => seconds / slowdown),
      regions: this.regions,
      fps: frameCount > 1 ? slowdown * nominalFps : 0,
      frameCount,
    };
  }

  private forgetBlankAxes(): void {
    if (this.timeline.frameCount < SETTLING_FRAMES) return;
    for (const [at, { x, y }] of this.tracker.measurable.entries()) {
      const { xPx, yPx } = this.regions[at];
      const isNeverFound =
        xPx.every((value, frame) => frame === 0 || Number.isNaN(value + yPx[frame])) && x && y;
      if (!x || isNeverFound) xPx.fill(Number.NaN);
      if (!y || isNeverFound) yPx.fill(Number.NaN);
    }
  }
}

export async function runTracking(job: TrackJob): Promise<Tracks> {
  const pacer = new Pacer(job);
  const log = new TrackLog(await loadKernels(), job);
  await readFrames(
    job,
    pacer,
    (frame, timestampUs) => log.push(frame, timestampUs),
    (count) => 0.99 * pacer.shareOf(count),
  );
  await pacer.advance(1);
  return log.tracks;
}
