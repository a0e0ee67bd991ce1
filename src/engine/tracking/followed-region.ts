// One region that is followed from the first frame on, with its own shift, turn and scale. Its template places it
// for as long as it keeps its look, and else the object that it lies on or around does.
import { area, levelSize, levelWithin, type Region, type Size } from '../image/frame.ts';
import type { Workspace } from '../image/workspace.ts';
import type { MatchBuffers } from './appearance.ts';
import { type Box, objectsFor } from './object.ts';
import { type Gap, ObjectFinder, turnedBy } from './object-finder.ts';
import { distance, Prediction } from './prediction.ts';
import type { Anchor } from './rigid-body.ts';
import type { Point } from './search.ts';
import { MOST_NOISE, PatchBuffers, type Pose, TAPS_REACH, Template } from './template.ts';
import type { View } from './view.ts';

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
/** Levels². A template with more is no mere noise. */
const NOISE_VARIANCE = 4 * MOST_NOISE;
/** An edge has under this share of its squared gradient along itself. */
const EDGE_ASPECT = 0.1;
/** Along an edge that lies within 15° of an axis, the other axis is still known. */
const ALONG_AXIS = Math.cos(Math.PI / 12);

/** A part has kept its look while no more than this share of the template's variance goes unexplained. */
const SAME_LOOK = 0.03;
/** Pixels. An object that has gone this far has another ground behind it. */
const TRAVEL_PX = 2;
/** Pixels. A template that places a changed object further from its outline is following its pattern. */
const AGREEMENT_PX = 0.5;
/** Length over width. A rounder object that travels is a ball, whose wobble and spin are no movement of a part. */
const BALL_ASPECT = 1.5;

export interface Views {
  readonly first: View;
  readonly now: View;
  readonly buffers: MatchBuffers;
}

/** With no misfit, the object's look placed it. */
interface Fit {
  readonly pose: Pose;
  readonly misfit?: number;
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
  private readonly box: Box;
  /** Of the template's middle. */
  private prediction!: Prediction;
  private turnRate = 0;
  /** The first is in use. */
  private finders: ObjectFinder[] | undefined;
  /** Its object has traveled and changed its look, so the template alone is not believed. */
  private hasChanged = false;
  private isCoarse = false;
  private wasFound = false;
  private mostAxes = 2;
  private information: number[][] | undefined;
  private usualMisfit = 0;
  /** The usual one while the template was made, which is the footage's own noise. */
  private firstMisfit = 0;
  private noise = MOST_NOISE;
  private sightings = 0;
  private turn = 0;
  private lastGap: Gap | undefined;

  constructor(space: Workspace, frame: Size, region: Region) {
    const px = { width: region.width * frame.width, height: region.height * frame.height };
    this.box = {
      x: region.x * frame.width + px.width / 2,
      y: region.y * frame.height + px.height / 2,
      ...px,
    };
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

  /** `velocity` is in pixels a frame, if it is known. */
  start({ pyramid }: View, velocity?: Point): void {
    this.home = this.template.capture(pyramid.level(this.level), this.corner.x, this.corner.y);
    this.template.observe(0);
    this.pose = { ...this.home };
    this.prediction = new Prediction(this.inPixels(this.home), velocity);
  }

  follow(views: Views): void {
    const { template, pose: last, prediction } = this;
    const found =
      this.isBlank && this.sightings + prediction.lostFrames >= TEMPLATE_FRAMES
        ? 'blank'
        : this.locate(views);
    this.lastGap = typeof found === 'string' ? found : undefined;
    if (typeof found === 'string') {
      prediction.take(undefined);
      this.turnRate = 0;
      return;
    }
    const { pose, misfit } = found;
    this.stopSliding(pose);
    this.wasFound = true;
    const turn = Math.atan2(pose.im * last.re - pose.re * last.im, pose.re * last.re + pose.im * last.im);
    this.turn += turn;
    this.pose = pose;
    this.isCoarse = misfit === undefined;
    this.turnRate = prediction.lostFrames === 0 && !Number.isNaN(this.angle) ? turn : 0;
    this.prediction.take(this.inPixels(pose));
    if (misfit === undefined) return;
    this.usualMisfit += (misfit - this.usualMisfit) / Math.min(++this.sightings, USUAL_FRAMES);
    if (this.sightings <= TEMPLATE_FRAMES) {
      // The first misfit holds the noise of two frames.
      if (this.sightings === 1) this.noise = Math.min(this.noise, misfit / 2);
      if (misfit <= 2 * USUAL_TIMES * this.noise) template.average(views.now.pyramid.level(this.level), pose);
      template.observe(this.noise, this.mostAxes);
      this.firstMisfit = this.usualMisfit;
      this.information = undefined;
    }
  }

  /** A codec's noise along an edge passes for texture, until the template slides on it. That axis is then unknown. */
  private stopSliding(pose: Pose): void {
    const { template, home, size } = this;
    const [major, minor] = template.axes;
    if (
      !minor ||
      this.hasChanged ||
      minor.value > Math.min(EDGE_ASPECT * major.value, area(size) * this.usualMisfit)
    )
      return;
    const slid = (pose.x - home.x) * minor.x + (pose.y - home.y) * minor.y;
    if (4 * Math.abs(slid) < Math.sqrt(area(size))) return;
    this.mostAxes = 1;
    template.observe(this.noise, 1);
    this.information = undefined;
    Object.assign(pose, { x: pose.x - slid * minor.x, y: pose.y - slid * minor.y, re: 1, im: 0 });
    this.prediction = new Prediction(this.inPixels(pose), undefined);
  }

  private get isBlank(): boolean {
    const { template, prediction } = this;
    // Noise looks like texture, until it fails to come again.
    const isNoise =
      prediction.lostFrames >= TEMPLATE_FRAMES && !this.wasFound && template.variance < NOISE_VARIANCE;
    return isNoise || (template.axes.length === 0 && !this.finders?.[0].hasOutline);
  }

  get gap(): Gap | undefined {
    return this.isBlank ? 'blank' : this.lastGap;
  }

  /** Radians clockwise from the first frame, past any number of whole turns. NaN where its look has no angle. */
  get angle(): number {
    return (this.isCoarse || this.hasChanged ? this.finders?.[0] : this.template)?.showsTurn
      ? this.turn
      : Number.NaN;
  }

  /** Whether it has texture along x and along y. That is settled after a few frames. */
  get measurable(): { x: boolean; y: boolean } {
    const { axes } = this.template;
    const has = (axis: 'x' | 'y') =>
      axes.length === 2 || this.hasChanged || Math.abs(axes[0]?.[axis] ?? 0) > ALONG_AXIS;
    return { x: !this.isBlank && has('x'), y: !this.isBlank && has('y') };
  }

  /** The region's middle in pixels: in the first frame, and where it was last found. */
  get middle(): { home: Point; place: Point } {
    const { arm, home, pose } = this;
    const slack = this.isCoarse ? { x: 0, y: 0 } : this.template.slackOf(pose);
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

  private locate({ first, now, buffers }: Views): Fit | Gap {
    const { template, prediction, level } = this;
    const { place, velocity = { x: 0, y: 0 }, lostFrames } = prediction;
    const turned = turnedBy(this.pose, this.turnRate);
    const poseAt = ({ x, y }: Point, { re, im }: Pose) => ({
      x: x / 2 ** level - 0.5,
      y: y / 2 ** level - 0.5,
      re,
      im,
    });
    const keepsLook = (fit?: Required<Fit>) =>
      fit && fit.misfit <= SAME_LOOK * template.variance + 4 * this.noise;
    const ahead = { x: place.x + velocity.x, y: place.y + velocity.y };
    const near = lostFrames > 0 || this.hasChanged ? undefined : this.align(now, poseAt(ahead, turned));
    const isAsEver = near && this.sightings >= TEMPLATE_FRAMES && near.misfit <= 2 * this.firstMisfit;
    if (near && (keepsLook(near) || isAsEver) && template.axes.length > 0) return near;

    this.finders ??= objectsFor(first, this.box).map((box) => new ObjectFinder(buffers, first, box));
    if (near && !this.finders[0].hasOutline && near.misfit <= USUAL_TIMES * this.usualMisfit + 4 * this.noise)
      return near;
    const find = () =>
      this.finders?.[0].find(now, this.carry({ ...turned, ...prediction.next }, -1), prediction) ?? 'hidden';
    let object = find();
    // What stays while the region goes was its ground, and no object that it lies on.
    const stays = typeof object !== 'string' && distance(object, this.finders[0].box) < TRAVEL_PX;
    const hasGone = !near || near.misfit > STILL_SHARE * template.variance;
    if (stays && hasGone && !this.hasChanged && this.finders.length > 1 && lostFrames === 0) {
      this.finders.shift();
      object = find();
    }
    if (typeof object === 'string') return near ?? object;

    const [finder] = this.finders;
    const coarse = poseAt(this.carry(object, 1), object);
    const exact = this.align(now, { ...coarse });
    const isExact = exact && keepsLook(exact) && template.axes.length === 2;
    this.hasChanged ||= finder.hasOutline && !isExact && distance(object, finder.box) > TRAVEL_PX;
    if (this.hasChanged)
      return isExact && 2 ** level * distance(exact.pose, coarse) < AGREEMENT_PX ? exact : { pose: coarse };
    const isPinned = finder.isPinned(now, object);
    // A template that holds much ground may stay behind with it.
    const agrees = (fit: Required<Fit>) =>
      !hasGone || !isPinned || 8 * distance(fit.pose, coarse) < Math.sqrt(area(this.size));
    const [best] = [near, isPinned || !near ? exact : undefined]
      .flatMap((fit) => (fit && agrees(fit) ? fit : []))
      .sort((a, b) => a.misfit - b.misfit);
    return best ?? (isPinned ? { pose: coarse } : 'ambiguous');
  }

  /** From the middle of the finder's box to the template's, or back for a `way` of −1. In pixels. */
  private carry(pose: Pose, way: 1 | -1): Pose {
    const [{ box }] = this.finders as ObjectFinder[];
    const home = this.inPixels(this.home);
    const isBall = this.hasChanged && Math.max(box.width / box.height, box.height / box.width) < BALL_ASPECT;
    const { re, im } = isBall ? { re: 1, im: 0 } : pose;
    const [u, v] = [way * (home.x - box.x), way * (home.y - box.y)];
    return { ...pose, x: pose.x + re * u - im * v, y: pose.y + im * u + re * v };
  }

  /** Undefined unless it settles where it looks enough like the template. A part that is blurred by its speed looks less like it. */
  private align({ pyramid }: View, pose: Pose): Required<Fit> | undefined {
    const { template, size, level, prediction } = this;
    const plane = pyramid.level(level);
    if (template.axes.length === 1 && !this.hasChanged) {
      // An edge is looked for only across itself.
      const [[{ x, y }], { home }] = [template.axes, this];
      const across = (pose.x - home.x) * x + (pose.y - home.y) * y;
      Object.assign(pose, { x: home.x + across * x, y: home.y + across * y });
    }
    template.align(plane, pose);
    const { misfit, variance } = template;
    const speed = prediction.lostFrames > 0 ? 0 : distance(pose, this.pose);
    const share = STILL_SHARE + (BLURRED_SHARE * Math.min(speed, BLURRING_SPEED)) / BLURRING_SPEED;
    const usual = this.sightings > 0 ? USUAL_TIMES * this.usualMisfit : Infinity;
    // Repeated edge samples bias the result, so only a sliver may lie outside.
    const isInside = template.overhang(plane, pose) <= Math.max(1, Math.min(size.width, size.height) / 20);
    return isInside && misfit <= Math.min(BLURRED_SHARE * variance, share * variance + usual)
      ? { pose, misfit }
      : undefined;
  }
}
