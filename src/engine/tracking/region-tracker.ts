import { area, type Region, type Size } from '../image/frame.ts';
import { type Plane, Workspace } from '../image/workspace.ts';
import { MatchBuffers } from './appearance.ts';
import { FollowedRegion, type Views } from './followed-region.ts';
import type { Gap } from './object-finder.ts';
import { type Anchor, fitRigidBody, STILL } from './rigid-body.ts';
import type { Point } from './search.ts';
import { View } from './view.ts';

export const MOST_TRACKED_REGIONS = 64;
export const SMALLEST_REGION_PX = 8;

/** A region in one frame, in pixels. */
export interface Sighting {
  /** Its displacement from the first frame, relative to the references if there are any. NaN where it is not known. */
  readonly displacement: Point;
  /** Its displacement in the picture, for a marker to ride on. Where it is lost, the last one. */
  readonly offset: Point;
  /** Radians clockwise from the first frame, relative to the references. NaN where that is not known. */
  readonly angle: number;
  readonly gap: Gap | undefined;
}

const UNKNOWN = { x: Number.NaN, y: Number.NaN };
const between = (from: Point, to: Point): Point => ({ x: to.x - from.x, y: to.y - from.y });

/** Follows chosen regions from frame to frame. */
export class RegionTracker {
  private readonly luma: Plane;
  private readonly regions: FollowedRegion[];
  private readonly references: FollowedRegion[];
  private readonly views: Views;
  private hasStarted = false;

  constructor(
    kernels: WebAssembly.Module,
    frame: Size,
    regions: readonly Region[],
    references: readonly Region[] = [],
  ) {
    const space = new Workspace(frame.width);
    this.luma = space.view(space.reserve(area(frame)), frame);
    [this.regions, this.references] = [regions, references].map((some) =>
      some.map((region) => new FollowedRegion(space, frame, region)),
    );
    const base = Math.min(...[...this.regions, ...this.references].map(({ level }) => level));
    const [first, now] = [0, 1].map(() => new View(space, frame, base));
    this.views = { first, now, buffers: new MatchBuffers(space) };
    space.allocate(kernels);
  }

  /** For each region, whether it has texture along x and along y. That is settled after a few frames. */
  get measurable(): { x: boolean; y: boolean }[] {
    return this.regions.map(({ measurable }) => measurable);
  }

  /** Each region as a reference for others. */
  get anchors(): Anchor[] {
    return this.regions.map(({ anchor }) => anchor);
  }

  /** Takes the next I420 frame. With the first, `velocity` may give the regions' step to the next, in pixels. */
  follow(frame: Uint8Array, velocity?: Point): Sighting[] {
    const { luma, regions, references, views, hasStarted } = this;
    const view = hasStarted ? views.now : views.first;
    view.take(luma, hasStarted ? frame : new Uint8Array(frame));
    for (const region of [...regions, ...references]) {
      if (hasStarted) region.follow(views);
      else region.start(view, velocity);
    }
    this.hasStarted = true;
    const camera =
      references.length > 0 ? fitRigidBody(references.flatMap((own) => (own.gap ? [] : own.anchor))) : STILL;
    return regions.map(({ middle: { home, place }, gap, angle, measurable }) => {
      const { x, y } = !gap && camera ? between(home, camera.undo(place)) : UNKNOWN;
      return {
        displacement: { x: measurable.x ? x : Number.NaN, y: measurable.y ? y : Number.NaN },
        offset: between(home, place),
        angle: !gap && camera ? angle - camera.angle : Number.NaN,
        gap: gap ?? (camera ? undefined : 'reference'),
      };
    });
  }
}
