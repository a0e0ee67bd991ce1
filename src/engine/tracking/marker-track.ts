// A marker's places in each frame, and its track against the references.
import type { Region, Size } from '../image/frame.ts';
import { middleOf } from './marker.ts';
import type { Gap } from './object-finder.ts';
import { RegionTracker } from './region-tracker.ts';
import { type Anchor, fitRigidBody, STILL } from './rigid-body.ts';
import type { Point } from './search.ts';

/** A marker in one frame, in pixels. Where it is lost, its last place. */
export interface Fix extends Point {
  readonly angle: number;
  readonly gap: Gap | undefined;
  readonly run: MarkerRun;
  /** It is a correction, which holds even where there is nothing to follow. */
  readonly isByHand?: boolean;
  readonly anchor?: Anchor;
}

/** Follows a marker from one placing on, through frames in either order. */
export class MarkerRun {
  /** Whether it has texture along x and along y. */
  measurable = { x: true, y: true };
  private knownBefore = { x: true, y: true };
  private tracker: RegionTracker | undefined;

  constructor(
    kernels: WebAssembly.Module,
    private readonly size: Size,
    private readonly region: Region,
    private readonly start: { isReference?: boolean; velocity?: Point; angle?: number },
  ) {
    this.tracker = new RegionTracker(kernels, size, [region]);
  }

  follow(frame: Uint8Array): Fix {
    const { size, region, start } = this;
    const tracker = this.tracker as RegionTracker;
    const [{ offset, angle, gap }] = tracker.follow(frame, start.velocity);
    const { x, y } = middleOf(region);
    const [own] = tracker.measurable;
    for (const axis of ['x', 'y'] as const) this.measurable[axis] = own[axis] && this.knownBefore[axis];
    return {
      x: x * size.width + offset.x,
      y: y * size.height + offset.y,
      angle: angle + (start.angle || 0),
      gap,
      run: this,
      anchor: start.isReference ? tracker.anchors[0] : undefined,
    };
  }

  /** With a run that has ended, and had the same template. Either may have been too short to tell texture from noise. */
  shareAxesWith(other: MarkerRun): void {
    this.knownBefore = { ...other.measurable };
    this.measurable = other.measurable;
  }

  /** Lets go of its frames. */
  end(): void {
    this.tracker = undefined;
  }
}

export interface MarkerTrack {
  /** Pixels rightward and downward from `home`, and degrees clockwise. NaN where they are not known. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly degrees: Float64Array;
  /** Where it is first seen, in pixels. */
  readonly home: Point;
  readonly gaps: Partial<Record<Gap, number>>;
  /** Where it is in the picture, in fractions of the frame. */
  readonly ride: readonly Point[];
}

/** `fixes` holds each marker's, for the same frames. The camera is where it was when all references were first seen. */
export function tracksOf(fixes: readonly (readonly Fix[])[], size: Size): MarkerTrack[] {
  const references = fixes.filter(([first]) => first.anchor);
  const origin = Math.max(
    0,
    fixes[0].findIndex((_, frame) => references.every((own) => !own[frame].gap)),
  );
  const cameras = fixes[0].map((_, frame) => {
    const anchors = references.flatMap((own) => {
      const [first, now] = [own[origin].anchor as Anchor, own[frame].anchor as Anchor];
      const since = { angle: now.angle - first.angle, growth: now.growth - first.growth };
      return own[frame].gap ? [] : { ...now, ...since, home: first.place };
    });
    return references.length > 0 ? fitRigidBody(anchors) : STILL;
  });
  return fixes.map((own) => {
    const gaps: MarkerTrack['gaps'] = {};
    const seen = own.map((fix, frame) => {
      const camera = cameras[frame];
      const gap = fix.gap ?? (camera ? undefined : 'reference');
      if (gap) gaps[gap] = (gaps[gap] ?? 0) + 1;
      return camera && !gap ? { ...camera.undo(fix), angle: fix.angle - camera.angle } : undefined;
    });
    const home = seen.find(Boolean) ?? own[0];
    const along = (axis: 'x' | 'y') =>
      Float64Array.from(seen, (place, frame) =>
        place && (own[frame].isByHand || own[frame].run.measurable[axis])
          ? place[axis] - home[axis]
          : Number.NaN,
      );
    const firstAngle = seen.find((place) => Number.isFinite(place?.angle))?.angle ?? 0;
    return {
      x: along('x'),
      y: along('y'),
      degrees: Float64Array.from(
        seen,
        (place) => (((place?.angle ?? Number.NaN) - firstAngle) * 180) / Math.PI,
      ),
      home: { x: home.x, y: home.y },
      gaps,
      ride: own.map(({ x, y }) => ({ x: x / size.width, y: y / size.height })),
    };
  });
}
