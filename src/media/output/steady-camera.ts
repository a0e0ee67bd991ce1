// Takes a camera's drift out of a video, by following a grid of patches and undoing their common shift and turn.

import type { Size } from '../../engine/image/frame.ts';
import { quantile } from '../../engine/signal/statistics.ts';
import { RegionTracker, SMALLEST_REGION_PX } from '../../engine/tracking/region-tracker.ts';
import type { Point } from '../../engine/tracking/search.ts';
import type { Picture } from '../picture.ts';
import { transform } from '../transform.ts';

const GRID = { columns: 5, rows: 4, mostPx: 96, margin: 0.06 };
/** A patch counts less when it strays from the fit by this many times the median patch (Cauchy weights). */
const STRAY = 2;
const LEAST_STRAY_PX = 0.05;
const ROUNDS = 8;

/** About the picture's middle. */
interface Pose extends Point {
  readonly angle: number;
}

const place = ({ x, y }: Point, pose: Pose): Point => ({
  x: pose.x + x * Math.cos(pose.angle) - y * Math.sin(pose.angle),
  y: pose.y + x * Math.sin(pose.angle) + y * Math.cos(pose.angle),
});

/** The orthogonal Procrustes fit, by iteratively reweighted least squares, so that parts which move are left out. */
function fitPose(pairs: readonly { home: Point; now: Point }[], angle: number): Pose {
  const median = (axis: 'x' | 'y') =>
    quantile(
      pairs.map(({ home, now }) => now[axis] - place(home, { x: 0, y: 0, angle })[axis]),
      0.5,
    );
  let pose = { x: median('x'), y: median('y'), angle };
  for (let round = 0; round < ROUNDS && pairs.length > 1; round++) {
    const misses = pairs.map(({ home, now }) =>
      Math.hypot(now.x - place(home, pose).x, now.y - place(home, pose).y),
    );
    const scale = STRAY * Math.max(LEAST_STRAY_PX, quantile(misses, 0.4));
    const weights = misses.map((miss) => 1 / (1 + (miss / scale) ** 2) ** 2);
    const total = weights.reduce((sum, weight) => sum + weight);
    const mean = (of: (home: Point, now: Point) => number) =>
      pairs.reduce((sum, { home, now }, at) => sum + weights[at] * of(home, now), 0) / total;
    const from = { x: mean((home) => home.x), y: mean((home) => home.y) };
    const turn = Math.atan2(
      mean((home, now) => (home.x - from.x) * now.y - (home.y - from.y) * now.x),
      mean((home, now) => (home.x - from.x) * now.x + (home.y - from.y) * now.y),
    );
    const turned = place(from, { x: 0, y: 0, angle: turn });
    pose = { x: mean((_, now) => now.x) - turned.x, y: mean((_, now) => now.y) - turned.y, angle: turn };
  }
  return pose;
}

export class CameraSteadier {
  private readonly tracker: RegionTracker | undefined;
  private readonly homes: Point[];
  private pose: Pose = { x: 0, y: 0, angle: 0 };

  constructor(kernels: WebAssembly.Module, size: Size) {
    const { columns, rows, mostPx, margin } = GRID;
    const side = Math.min(mostPx, (0.8 * size.width) / columns, (0.8 * size.height) / rows);
    const [width, height] = [side / size.width, side / size.height];
    const regions = Array.from({ length: columns * rows }, (_, at) => ({
      x: margin + ((at % columns) * (1 - 2 * margin - width)) / (columns - 1),
      y: margin + (Math.floor(at / columns) * (1 - 2 * margin - height)) / (rows - 1),
      width,
      height,
    }));
    this.homes = regions.map(({ x, y }) => ({
      x: (x + width / 2 - 0.5) * size.width,
      y: (y + height / 2 - 0.5) * size.height,
    }));
    this.tracker = side >= SMALLEST_REGION_PX ? new RegionTracker(kernels, size, regions) : undefined;
  }

  /** Takes the next clean frame. Where all patches are lost, the last pose holds. */
  follow(frame: Uint8Array): void {
    const pairs = (this.tracker?.follow(frame) ?? [])
      .map(({ displacement: { x, y } }, at) => ({
        home: this.homes[at],
        now: { x: this.homes[at].x + x, y: this.homes[at].y + y },
      }))
      .filter(({ now }) => !Number.isNaN(now.x + now.y));
    if (pairs.length > 0) this.pose = fitPose(pairs, this.pose.angle);
  }

  /** A new picture, as the first frame's camera would have seen this one, with the edges drawn out. */
  steady(picture: Picture): Picture {
    const { x, y } = place({ x: -picture.width / 2, y: -picture.height / 2 }, this.pose);
    const [re, im] = [Math.cos(this.pose.angle), Math.sin(this.pose.angle)];
    return transform(
      picture,
      picture,
      { re, im, x: x + picture.width / 2, y: y + picture.height / 2 },
      'edge',
    );
  }
}
