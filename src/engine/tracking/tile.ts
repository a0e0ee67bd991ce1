// One tile of the grid: its template, where it was last seen, and how well a new place must match.
import type { Plane } from '../image/workspace.ts';
import type { Point } from './search.ts';
import { type PatchBuffers, type Pose, Template } from './template.ts';

/** A misfit up to this many times the usual one, or this share of the template's variance, is only noise. */
const [USUAL_TIMES, NEGLIGIBLE_SHARE] = [3, 0.004];
/** The share of the template's variance that may go unexplained: a correlation of 0.84. */
const MOST_SHARE = 0.3;
/** Samples. A place further than this from the expected one may be a look-alike, so it has to match closely. */
const JUMP = 3;
const USUAL_FRAMES = 30;

export class Tile {
  readonly template: Template;
  /** Where it was last found, and where the template was taken. */
  readonly pose: Pose = { x: 0, y: 0, re: 1, im: 0 };
  home: Point = this.pose;
  /** The displacement that earlier templates had gathered, in samples. */
  carried: Point = { x: 0, y: 0 };
  lostFrames = 0;
  /** Of the best place tried in this frame. The misfit is infinite while there is none. */
  readonly best = { x: 0, y: 0, misfit: Infinity, brightness: 0 };
  /** Whether that place leaves nothing but noise, so that no other need be tried. */
  isSettled = false;
  private readonly trial: Pose = { x: 0, y: 0, re: 1, im: 0 };
  private readonly velocity = { x: 0, y: 0 };
  /** Whether the last step was more like the one before it than like none. Not so for a fast vibration. */
  private isSmooth = false;
  private usualMisfit = 0;
  private sightings = 0;
  /** The places that were started from in this frame, as x and y in turn. */
  private readonly tried: number[] = [];

  constructor(
    private readonly buffers: PatchBuffers,
    private readonly corner: Point,
  ) {
    this.template = new Template(buffers, false);
  }

  get hasTexture(): boolean {
    return this.template.axes.length > 0;
  }

  /** Takes a new template at the tile's own place. Its displacement carries on from the last one. */
  capture(plane: Plane, noise: number): void {
    const { pose, home, carried, template } = this;
    this.carried = { x: carried.x + pose.x - home.x, y: carried.y + pose.y - home.y };
    this.home = template.capture(plane, this.corner.x, this.corner.y);
    Object.assign(pose, this.home);
    template.observe(noise);
    Object.assign(this.best, {
      misfit: this.hasTexture ? 2 * noise : Infinity,
      brightness: template.brightness,
    });
    if (!this.hasTexture) this.measureLight(plane);
    this.usualMisfit = 2 * noise;
    this.sightings = 0;
    this.lostFrames = 0;
    this.isSmooth = false;
  }

  /** Begins a frame for a blank tile, which has only its brightness to tell. */
  measureLight(plane: Plane): void {
    const { space, size, sums } = this.buffers;
    const { x, y } = this.corner;
    space.kernels.boxMean(plane.ref, x, x + (size.width & ~3), y, y + size.height, sums);
    this.best.brightness = space.doubles[sums / 8];
    this.best.misfit = Infinity;
  }

  /** Begins a frame, at the place that the last steps point to. */
  predict(plane: Plane, noise: number): void {
    const { pose, velocity } = this;
    this.best.misfit = Infinity;
    this.isSettled = false;
    this.tried.length = 0;
    const lead = Number(this.isSmooth);
    this.tryAt(plane, pose.x + lead * velocity.x, pose.y + lead * velocity.y, noise);
  }

  /** `excuse` is the share of the variance that a neighbor leaves unexplained there, as by blur. Returns whether the place is the best so far. */
  tryAt(plane: Plane, x: number, y: number, noise: number, excuse = 0): boolean {
    const { template, trial, tried, best } = this;
    for (let at = 0; at < tried.length; at += 2)
      if (Math.abs(x - tried[at]) + Math.abs(y - tried[at + 1]) < 1) return false;
    tried.push(x, y);
    trial.x = x;
    trial.y = y;
    template.align(plane, trial);
    const { misfit, variance } = template;
    const byNoise = USUAL_TIMES * Math.max(this.usualMisfit, 2 * noise) + NEGLIGIBLE_SHARE * variance;
    const isJump = Math.abs(trial.x - tried[0]) + Math.abs(trial.y - tried[1]) > JUMP;
    const most = isJump
      ? Math.min(byNoise + 2 * excuse * variance, (MOST_SHARE / 2) * variance)
      : MOST_SHARE * variance + 4 * noise;
    if (!(misfit < Math.min(most, best.misfit)) || template.overhang(plane, trial) > 1) return false;
    best.x = trial.x;
    best.y = trial.y;
    best.misfit = misfit;
    best.brightness = template.brightness;
    this.isSettled = misfit <= byNoise;
    return true;
  }

  /** Ends a frame. */
  commit(): void {
    const { pose, velocity, best } = this;
    if (best.misfit === Infinity) {
      this.lostFrames++;
      this.isSmooth = false;
      return;
    }
    const x = best.x - pose.x;
    const y = best.y - pose.y;
    this.isSmooth =
      this.lostFrames === 0 && (x - velocity.x) ** 2 + (y - velocity.y) ** 2 < x * x + y * y - 0.25;
    velocity.x = x;
    velocity.y = y;
    pose.x = best.x;
    pose.y = best.y;
    this.lostFrames = 0;
    this.usualMisfit += (best.misfit - this.usualMisfit) / Math.min(++this.sightings, USUAL_FRAMES);
  }
}
