import { area, type Region, type Size } from '../image/frame.ts';
import { type Plane, Workspace } from '../image/workspace.ts';
import { FollowedRegion, type Pyramids } from './followed-region.ts';
import { BytePyramid } from './pyramid.ts';
import { fitRigidBody } from './rigid-body.ts';
import { BoxSearch, type Point } from './search.ts';

export const MOST_TRACKED_REGIONS = 64;
export const SMALLEST_REGION_PX = 8;

/** A region in one frame, in pixels. */
export interface Sighting {
  /** Its displacement from the first frame, relative to the references if there are any. NaN where it is not known. */
  readonly displacement: Point;
  /** Its displacement in the picture, for a marker to ride on. Where it is lost, the last one. */
  readonly offset: Point;
}

const UNKNOWN = { x: Number.NaN, y: Number.NaN };
const between = (from: Point, to: Point): Point => ({ x: to.x - from.x, y: to.y - from.y });

/** Follows chosen regions from frame to frame. */
export class RegionTracker {
  private readonly space: Workspace;
  private readonly luma: Plane;
  private readonly regions: FollowedRegion[];
  private readonly references: FollowedRegion[];
  private readonly search: BoxSearch;
  private pyramids: Pyramids;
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
    const [first, last, now] = [0, 1, 2].map(() => new BytePyramid(space, frame, base));
    this.pyramids = { first, last, now };
    this.search = new BoxSearch(space);
    space.allocate(kernels);
    this.space = space;
  }

  /** For each region, whether it has texture along x and along y. That is settled after a few frames. */
  get measurable(): { x: boolean; y: boolean }[] {
    return this.regions.map(({ measurable }) => measurable);
  }

  /** Takes the next I420 frame. */
  follow(frame: Uint8Array): Sighting[] {
    const { luma, regions, references } = this;
    this.space.bytes.set(frame.subarray(0, area(luma)), luma.data);
    const pyramids = { ...this.pyramids, last: this.pyramids.now, now: this.pyramids.last };
    this.pyramids = pyramids;
    pyramids.now.take(luma);
    if (!this.hasStarted) pyramids.first.take(luma);
    for (const region of [...regions, ...references]) {
      if (this.hasStarted) region.follow(pyramids, this.search);
      else region.start(pyramids.first);
    }
    this.hasStarted = true;
    const undoCamera =
      references.length > 0
        ? fitRigidBody(references.filter(({ isFound }) => isFound).map(({ anchor }) => anchor))
        : (place: Point) => place;
    return regions.map(({ middle: { home, place }, isFound, measurable }) => {
      const { x, y } = isFound && undoCamera ? between(home, undoCamera(place)) : UNKNOWN;
      return {
        displacement: { x: measurable.x ? x : Number.NaN, y: measurable.y ? y : Number.NaN },
        offset: between(home, place),
      };
    });
  }
}
