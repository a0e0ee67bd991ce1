// Follows markers through the live frames.
import type { Region, Size } from '../../engine/image/frame.ts';
import { type MarkerMovement, movementOf } from '../../engine/modal-analysis/marker-movement.ts';
import { Timeline } from '../../engine/record/timeline.ts';
import { type Marker, takeRegion } from '../../engine/tracking/marker.ts';
import { type Fix, MarkerRun, tracksOf } from '../../engine/tracking/marker-track.ts';
import type { Point } from '../../engine/tracking/search.ts';

/** A camera's tracks would grow without end. */
const KEPT_FRAMES = 1800;

export class MarkerFollower {
  private readonly timeline: Timeline;
  private readonly regions: Region[];
  private readonly runs: MarkerRun[];
  private readonly fixes: Fix[][];
  private readonly seconds: number[] = [];

  /** The markers lie in `frame`, which is then to be pushed. */
  constructor(
    kernels: WebAssembly.Module,
    readonly size: Size,
    frame: Uint8Array,
    markers: readonly Marker[],
    captureFps?: number | null,
  ) {
    this.timeline = new Timeline(captureFps);
    this.regions = markers.map((marker) => takeRegion(kernels, size, frame, marker));
    this.runs = markers.map((marker, at) => new MarkerRun(kernels, size, this.regions[at], marker));
    this.fixes = markers.map(() => []);
  }

  /** Returns where the markers are, in fractions of the frame. */
  push(frame: Uint8Array, timestampUs: number): Point[] {
    const { timeline, seconds, fixes, size } = this;
    timeline.advance(timestampUs);
    if (seconds.push(timeline.seconds) > KEPT_FRAMES)
      for (const values of [seconds, ...fixes]) values.shift();
    return this.runs.map((run, at) => {
      const fix = run.follow(frame);
      fixes[at].push(fix);
      return { x: fix.x / size.width, y: fix.y / size.height };
    });
  }

  get movements(): MarkerMovement[] {
    const { size: frame, timeline, regions } = this;
    const times = {
      seconds: Float64Array.from(this.seconds),
      originSeconds: 0,
      slowdown: timeline.slowdown,
      frame,
    };
    return tracksOf(this.fixes, frame).map((track, at) =>
      movementOf({ ...track, ride: [], region: regions[at] }, times),
    );
  }
}
