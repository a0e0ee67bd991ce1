// One region that is followed from the first frame on, with its own shift, turn and scale.
import { levelSize, levelWithin, type Region, type Size } from '../image/frame.ts';
import type { Workspace } from '../image/workspace.ts';
import type { BytePyramid } from './pyramid.ts';
import type { Anchor } from './rigid-body.ts';
import { type BoxSearch, type Point, REACH_PX } from './search.ts';
import { MOST_NOISE, PatchBuffers, type Pose, TAPS_REACH, Template } from './template.ts';

/** A larger region is followed on a halved picture, where it is still far more exact than a small one. */
const MOST_SAMPLES = 100_000;
/** A misfit up to this many times the usual one is only noise, so no better place is looked for. */
const USUAL_TIMES = 3;
/** The share of a template's variance that may go unexplained: at rest, and at most, when blurred by speed. */
const [STILL_SHARE, BLURRED_SHARE] = [0.1, 0.6];
/** The speed, in samples a frame, at which that much blur is allowed for. */
const BLURRING_SPEED = 8;
/** The frames over which the usual misfit is averaged, and those that are averaged into the template. */
const [USUAL_FRAMES, TEMPLATE_FRAMES] = [30, 15];
/** Along an edge that lies within 15° of an axis, the other axis is still known. */
const ALONG_AXIS = Math.cos(Math.PI / 12);

export interface Pyramids {
  readonly first: BytePyramid;
  readonly last: BytePyramid;
  readonly now: BytePyramid;
}

export class FollowedRegion {
  readonly level: number;
  readonly template: Template;
  private readonly corner: Point;
  private readonly size: Size;
  /** From the template's middle to the region's, in samples. */
  private readonly arm: Point;
  private home!: Pose;
  private pose!: Pose;
  private velocity = { x: 0, y: 0, angle: 0 };
  private information: number[][] | undefined;
  private usualMisfit = 0;
  private noise = MOST_NOISE;
  private sightings = 0;
  private lostFrames = 0;

  constructor(space: Workspace, frame: Size, region: Region) {
    const px = { width: region.width * frame.width, height: region.height * frame.height };
    this.level = Math.min(
      levelWithin(px, MOST_SAMPLES),
      Math.floor(Math.log2(Math.min(px.width, px.height) / 4)),
    );
    const picture = levelSize(frame, this.level);
    // The template keeps clear of the picture's edge, where the taps would read past it.
    const [across, down] = (['x', 'y'] as const).map((axis) => {
      const side = axis === 'x' ? 'width' : 'height';
      const [from, to] = [region[axis], region[axis] + region[side]].map(
        (share) => (share * frame[side]) / 2 ** this.level,
      );
      const inset = Math.min(TAPS_REACH, Math.floor((to - from) / 4));
      const first = Math.max(inset, Math.round(from));
      const length = Math.max(1, Math.min(picture[side] - inset, Math.round(to)) - first);
      return { first, length, arm: (from + to) / 2 - first - length / 2 };
    });
    this.corner = { x: across.first, y: down.first };
    this.size = { width: across.length, height: down.length };
    this.arm = { x: across.arm, y: down.arm };
    this.template = new Template(new PatchBuffers(space, this.size), true);
  }

  start(now: BytePyramid): void {
    this.home = this.template.capture(now.level(this.level), this.corner.x, this.corner.y);
    this.template.observe(0);
    this.pose = { ...this.home };
  }

  follow(pyramids: Pyramids, search: BoxSearch): void {
    const { template, pose: last, velocity } = this;
    const found =
      template.axes.length > 0 || this.sightings < TEMPLATE_FRAMES
        ? this.locate(pyramids, search)
        : undefined;
    if (!found) {
      this.lostFrames++;
      this.velocity = { x: 0, y: 0, angle: 0 };
      return;
    }
    const { pose, misfit } = found;
    if (this.lostFrames === 0) {
      velocity.x = pose.x - last.x;
      velocity.y = pose.y - last.y;
      velocity.angle = Math.atan2(
        pose.im * last.re - pose.re * last.im,
        pose.re * last.re + pose.im * last.im,
      );
    }
    this.pose = pose;
    this.lostFrames = 0;
    this.usualMisfit += (misfit - this.usualMisfit) / Math.min(++this.sightings, USUAL_FRAMES);
    if (this.sightings <= TEMPLATE_FRAMES) {
      // The first misfit holds the noise of two frames.
      if (this.sightings === 1) this.noise = Math.min(this.noise, misfit / 2);
      if (misfit <= 2 * USUAL_TIMES * this.noise) template.average(pyramids.now.level(this.level), pose);
      template.observe(this.noise);
      this.information = undefined;
    }
  }

  get isFound(): boolean {
    return this.lostFrames === 0 && this.template.axes.length > 0;
  }

  /** Whether it has texture along x and along y. That is settled after a few frames. */
  get measurable(): { x: boolean; y: boolean } {
    const { axes } = this.template;
    const has = (axis: 'x' | 'y') => axes.length === 2 || Math.abs(axes[0]?.[axis] ?? 0) > ALONG_AXIS;
    return { x: has('x'), y: has('y') };
  }

  /** The region's middle in pixels: in the first frame, and where it was last found. */
  get middle(): { home: Point; place: Point } {
    const { arm, home, pose } = this;
    const slack = this.template.slackOf(pose);
    return {
      home: this.inPixels({ x: home.x + arm.x, y: home.y + arm.y }),
      place: this.inPixels({
        x: pose.x + slack.x + pose.re * arm.x - pose.im * arm.y,
        y: pose.y + slack.y + pose.im * arm.x + pose.re * arm.y,
      }),
    };
  }

  get anchor(): Anchor {
    const { pose, level, template } = this;
    const unit = (k: number) => (k < 2 ? 2 ** -level : 1);
    this.information ??= template.information.map((row, j) =>
      row.map((value, k) => 4 ** level * unit(j) * unit(k) * value),
    );
    return {
      home: this.inPixels(this.home),
      place: this.inPixels(pose),
      angle: Math.atan2(pose.im, pose.re),
      growth: Math.hypot(pose.re, pose.im) - 1,
      information: this.information,
    };
  }

  private inPixels({ x, y }: Point): Point {
    return { x: (x + 0.5) * 2 ** this.level, y: (y + 0.5) * 2 ** this.level };
  }

  private locate({ first, last, now }: Pyramids, search: BoxSearch) {
    const { template, pose: before, velocity, size, level, home, lostFrames } = this;
    const plane = now.level(level);
    const reach = Math.max(8, REACH_PX >> level);
    // Repeated edge samples bias the result, so only a sliver may lie outside.
    const mostOverhang = Math.max(1, Math.min(size.width, size.height) / 20);
    const [cos, sin] = [Math.cos(velocity.angle), Math.sin(velocity.angle)];
    const turned = { re: before.re * cos - before.im * sin, im: before.im * cos + before.re * sin };
    let best: { pose: Pose; misfit: number } | undefined;
    const tryAt = (pose: Pose, isVouched = false) => {
      template.align(plane, pose);
      const { misfit } = template;
      if (
        misfit < (best?.misfit ?? Infinity) &&
        misfit <= this.mostMisfit(pose, isVouched) &&
        template.overhang(plane, pose) <= mostOverhang
      )
        best = { pose, misfit };
      return best !== undefined && best.misfit <= USUAL_TIMES * this.usualMisfit + 0.002 * template.variance;
    };
    if (tryAt({ x: before.x + velocity.x, y: before.y + velocity.y, ...turned })) return best;
    // The last frame shows the part as it now looks: turned, blurred, and in this light.
    const matches = lostFrames === 0 ? search.find(last, before, size, now, before, reach, level) : [];
    for (const [at, { x, y }] of matches.entries()) if (tryAt({ x, y, ...turned }, at === 0)) return best;
    if (best) return best;
    for (const { x, y } of search.find(first, home, size, now, before, reach * (1 + lostFrames), level))
      if (tryAt({ x, y, re: 1, im: 0 }) || tryAt({ x, y, ...turned })) break;
    return best;
  }

  /**
   * A part that is blurred by its speed looks less like its template. A place far from the expected one must look much
   * like it, unless it `isVouched` for as the best match with the last frame.
   */
  private mostMisfit({ x, y }: Pose, isVouched: boolean): number {
    const { template, pose, velocity } = this;
    const step = Math.hypot(x - pose.x, y - pose.y);
    const surprise = Math.hypot(x - pose.x - velocity.x, y - pose.y - velocity.y);
    // Look-alikes lie a region's size apart or more.
    if (!isVouched && surprise > Math.min(this.size.width, this.size.height) / 2)
      return (
        Math.min(
          STILL_SHARE * template.variance,
          0.2 * STILL_SHARE * template.variance +
            USUAL_TIMES * (this.sightings > 0 ? this.usualMisfit : Infinity),
        ) +
        4 * this.noise
      );
    const speed = this.lostFrames > 0 ? 0 : Math.max(step, Math.hypot(velocity.x, velocity.y));
    const share = STILL_SHARE + (BLURRED_SHARE * Math.min(speed, BLURRING_SPEED)) / BLURRING_SPEED;
    const usual = this.sightings > 0 ? USUAL_TIMES * this.usualMisfit : Infinity;
    return template.variance * Math.min(BLURRED_SHARE, share + usual / template.variance);
  }
}
