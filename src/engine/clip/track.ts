import type { Region } from '../image/frame.ts';
import { loadKernels } from '../image/wasm.ts';
import { Timeline } from '../record/timeline.ts';
import type { Gap } from '../tracking/object-finder.ts';
import { RegionTracker } from '../tracking/region-tracker.ts';
import { type Clip, Pacer, readFrames } from './clip.ts';

export interface TrackJob extends Clip {
  /** In fractions of the first frame. */
  readonly regions: readonly Region[];
  /** Parts that stand still in the world. Taken as one rigid body, their shift and turn are the camera's. */
  readonly references?: readonly Region[];
}

export interface RegionTrack {
  /** Displacement from the first frame, rightward and downward. NaN where it is lost, or has no texture along an axis. */
  readonly xPx: number[];
  readonly yPx: number[];
  /** Its turn from the first frame, clockwise. NaN where it is lost, or round. */
  readonly degrees: number[];
  /** The frames in which it is lost, counted by their reason. */
  readonly gaps: Partial<Record<Gap, number>>;
}

export interface Tracks {
  /** True seconds from the first frame. */
  readonly seconds: number[];
  readonly regions: RegionTrack[];
  readonly fps: number;
  readonly frameCount: number;
}

export async function runTracking(job: TrackJob): Promise<Tracks> {
  const pacer = new Pacer(job);
  const size = { width: job.width, height: job.height };
  const tracker = new RegionTracker(await loadKernels(), size, job.regions, job.references);
  const timeline = new Timeline(job.captureFps);
  const seconds: number[] = [];
  const regions = job.regions.map((): RegionTrack => ({ xPx: [], yPx: [], degrees: [], gaps: {} }));
  const take = (frame: Uint8Array, timestampUs: number) => {
    timeline.advance(timestampUs);
    seconds.push(timeline.seconds);
    for (const [at, { displacement, angle, gap }] of tracker.follow(frame).entries()) {
      const { xPx, yPx, degrees, gaps } = regions[at];
      xPx.push(displacement.x);
      yPx.push(displacement.y);
      degrees.push((180 * angle) / Math.PI);
      if (gap) gaps[gap] = (gaps[gap] ?? 0) + 1;
    }
  };
  await readFrames(job, pacer, take, (count) => 0.99 * pacer.shareOf(count));
  await pacer.advance(1);
  // The first frames were read before the noise was known, and with it the axes that can be measured.
  for (const [at, { x, y }] of tracker.measurable.entries()) {
    const { xPx, yPx, degrees } = regions[at];
    for (const [values, isKnown] of [
      [xPx, x],
      [yPx, y],
      [degrees, (x || y) && degrees.slice(1).some(Number.isFinite)],
    ] as const)
      if (isKnown) values[0] = 0;
      else values.fill(Number.NaN);
  }
  const { slowdown, nominalFps, frameCount } = timeline;
  return {
    seconds: seconds.map((time) => time / slowdown),
    regions,
    fps: frameCount > 1 ? slowdown * nominalFps : 0,
    frameCount,
  };
}
