// Inverse-compositional Lucas-Kanade (Baker and Matthews 2004) with a gain and an offset for the light.
// Every frame is aligned with the same template T, so errors do not add up. One step solves, by least squares,
//   I(pose(x)) = gain·(T(x) + Σ δₖ·Bₖ(x)) + offset,
// where the steepest-descent images Bₖ are ∂T/∂x, ∂T/∂y and, for a template that may turn, those of turn and scale.
import { area, type Size } from '../image/frame.ts';
import { PATCH_SCALE } from '../image/kernels.generated.ts';
import { type Plane, roundUp, type Workspace } from '../image/workspace.ts';
import { invert } from '../signal/least-squares.ts';
import { smoothStep } from '../signal/statistics.ts';
import { type Axis, principalAxes } from '../signal/tensor.ts';
import { MARGIN } from './pyramid.ts';

/** Where a template lies: its middle in samples, and its turn and scale as the complex factor re + i·im. */
export interface Pose {
  x: number;
  y: number;
  re: number;
  im: number;
}

/** For white noise in a patch: the variance of a derivative over that of a value, from the spline's taps. */
const GRADIENT_NOISE = 0.46;
/** A direction can be measured if its squared gradient is this many times what noise gives… */
const LEAST_SIGNAL = 2;
/** …and more than rounding and a codec leave on a blank surface, for each sample and in all… */
const LEAST_GRADIENT = { each: 0.05, all: 64 };
/** …and more than the jaggedness of a straight edge, as a share of that across it. */
const LEAST_ASPECT = 0.004;
/** Samples. The linear model's error is about (kδ)²/6, which is a thousandth at this step. */
const LINEAR_STEP = 0.1;
/** A longer step has left the range of the gradients, and is cut to this. */
const LONGEST_STEP = 3;
/** A turn begins to count, and counts in full, once it moves the template's corners by so many samples. */
const PLAIN_TURN = [0.4, 1.2] as const;
const MOST_ITERATIONS = 8;
/** The spline's taps reach this far past a sample. */
export const TAPS_REACH = 4;

/** Levels² in a patch, which is a deviation of 10 levels in the frame. More is movement, or a cut. */
export const MOST_NOISE = 8;

/** The memory that templates of one size share while they align. */
export class PatchBuffers {
  readonly bytes: number;
  /** The last patch that was sampled. */
  readonly patch: number;
  readonly zeros: number;
  readonly sums: number;

  constructor(
    readonly space: Workspace,
    readonly size: Size,
  ) {
    this.bytes = 2 * roundUp(size.width, 8) * size.height;
    this.patch = space.reserve(this.bytes);
    this.zeros = space.reserve(this.bytes);
    this.sums = space.reserve(5 * 8);
  }
}

export class Template {
  /** The directions that can be measured, with their eigenvalues of the structure tensor in (levels/sample)². */
  axes: Axis[] = [];
  /** Of the template, in levels². */
  variance = 0;
  /** Of the last step: the variance that the model leaves unexplained, in levels², and the light. */
  misfit = 0;
  gain = 1;
  brightness = 0;
  /** T, then each Bₖ. */
  private readonly basis: number;
  private readonly count: number;
  /** Turn and scale are in samples at this distance from the middle, so that all δ have one unit. */
  private readonly radius: number;
  /** Frames in the template. */
  private frames = 0;
  private mean = 0;
  /** Each Bₖ's regression on the light's two terms, 1 and T − mean. */
  private readonly onOffset: Float64Array;
  private readonly onGain: Float64Array;
  /** H = Σ BBᵀ with the light projected out, and its inverse on the directions that can be measured. */
  private hessian: number[][] = [];
  private readonly inverse: Float64Array;
  private readonly rhs: Float64Array;
  private readonly delta: Float64Array;

  constructor(
    private readonly buffers: PatchBuffers,
    mayTurn: boolean,
  ) {
    const count = mayTurn ? 4 : 2;
    this.count = count;
    this.basis = buffers.space.reserve((1 + count) * buffers.bytes);
    this.radius = Math.hypot(buffers.size.width, buffers.size.height) / 2;
    this.onOffset = new Float64Array(count);
    this.onGain = new Float64Array(count);
    this.rhs = new Float64Array(count);
    this.delta = new Float64Array(4);
    this.inverse = new Float64Array(count * count);
  }

  /** Takes the patch with this corner as the template, and returns its pose. `observe` must follow. */
  capture(plane: Plane, left: number, top: number): Pose {
    const { space, size, bytes } = this.buffers;
    for (const derivative of [0, 1, 2])
      space.kernels.shiftPatch(
        plane.ref,
        left,
        top,
        size.width,
        size.height,
        derivative,
        this.basis + derivative * bytes,
      );
    this.frames = 1;
    this.formNormalEquations();
    return { x: left + (size.width - 1) / 2, y: top + (size.height - 1) / 2, re: 1, im: 0 };
  }

  /** Averages in the patch at an aligned pose, since noise in the gradients adds to every error. `observe` must follow. */
  average(plane: Plane, { x, y, re, im }: Pose): void {
    const { space, size, bytes, patch } = this.buffers;
    if (this.turns(re, im)) return;
    const [left, top] = [x - (size.width - 1) / 2, y - (size.height - 1) / 2];
    this.frames++;
    for (const derivative of [0, 1, 2]) {
      space.kernels.shiftPatch(plane.ref, left, top, size.width, size.height, derivative, patch);
      space.kernels.blendPatch(patch, 1 / this.frames, bytes, this.basis + derivative * bytes);
    }
    this.formNormalEquations();
  }

  private turns(re: number, im: number): boolean {
    return this.count > 2 && Math.hypot(re - 1, im) * this.radius > 2 * LINEAR_STEP;
  }

  private formNormalEquations(): void {
    const { space, size, bytes, zeros, sums } = this.buffers;
    const { kernels, doubles } = space;
    const { basis, count, onOffset, onGain } = this;
    const image = (index: number) => basis + (1 + index) * bytes;
    if (count > 2) this.writeTurnAndScale();
    const samples = area(size);
    const moments = (patch: number) => {
      kernels.comparePatches(patch, zeros, basis, bytes, sums);
      return [doubles[sums / 8] / samples, doubles[sums / 8 + 1] / samples];
    };
    const [mean, meanSquare] = moments(basis);
    const variance = Math.max(1, meanSquare - mean * mean);
    for (let k = 0; k < count; k++) {
      const [own, product] = moments(image(k));
      onOffset[k] = own;
      onGain[k] = (product - own * mean) / variance;
    }
    this.hessian = Array.from(onOffset, (_, j) =>
      Array.from(
        onOffset,
        (_, k) =>
          kernels.dotPatches(image(j), zeros, image(k), bytes) -
          samples * (onOffset[j] * onOffset[k] + variance * onGain[j] * onGain[k]),
      ),
    );
    this.mean = mean;
    this.variance = variance / PATCH_SCALE ** 2;
    this.brightness = 128 + mean / PATCH_SCALE;
  }

  /** Chooses the directions that stand out from noise of this variance in each frame. The others are held still. */
  observe(noise: number, mostAxes = 2): void {
    const { count, hessian } = this;
    const unit = area(this.buffers.size) * PATCH_SCALE ** 2;
    const byNoise = (GRADIENT_NOISE * noise * unit) / this.frames;
    const [major, minor] = principalAxes([hessian[0][0], hessian[0][1], hessian[1][1]]);
    const least = Math.max(
      LEAST_SIGNAL * byNoise,
      Math.max(LEAST_GRADIENT.each * unit, LEAST_GRADIENT.all * PATCH_SCALE ** 2),
      LEAST_ASPECT * major.value,
    );
    const axes = [major, minor].filter(({ value }) => value > least).slice(0, mostAxes);
    // The mean of r² over a rectangle is a third of that at its corners.
    const shares = [1, 1, 1 / 3, 1 / 3];
    const form = (a: number[], b: number[]) =>
      hessian.reduce(
        (sum, row, j) =>
          sum + a[j] * (row.reduce((own, h, k) => own + h * b[k], 0) - shares[j] * byNoise * b[j]),
        0,
      );
    const inverseOn = (vectors: number[][]) => invert(vectors.map((a) => vectors.map((b) => form(a, b))));
    const directions = axes.map(({ x, y }) => [x, y, 0, 0]);
    for (let k = 2; k < count && axes.length > 0; k++) {
      // What a parameter adds to the others is the inverse of its variance among them.
      const own = shares.map((_, at) => Number(at === k));
      const added = 1 / inverseOn([...directions, own])[directions.length][directions.length];
      if (added > shares[k] * least) directions.push(own);
    }
    const inverse = inverseOn(directions);
    this.inverse.fill(0);
    for (const [a, first] of directions.entries())
      for (const [b, second] of directions.entries())
        for (let at = 0; at < count * count; at++)
          this.inverse[at] += first[Math.floor(at / count)] * inverse[a][b] * second[at % count];
    this.axes = axes.map((axis) => ({ ...axis, value: (axis.value - byNoise) / PATCH_SCALE ** 2 }));
  }

  get showsTurn(): boolean {
    return this.inverse[2 * this.count + 2] > 0;
  }

  /** H·H⁺·H: the inverse covariance of δ for unit noise, with nothing in the directions that are held. Turn and scale are in radians. */
  get information(): number[][] {
    const { hessian, inverse, count, radius } = this;
    const unit = (k: number) => (k < 2 ? 1 : radius) / PATCH_SCALE;
    return hessian.map((first, j) =>
      hessian.map(
        (second, k) =>
          unit(j) *
          unit(k) *
          inverse.reduce(
            (sum, value, at) => sum + first[Math.floor(at / count)] * value * second[at % count],
            0,
          ),
      ),
    );
  }

  /**
   * What to add to a pose's shift for the shift that fits with no turn and no scale. Where the texture lies to one
   * side, noise in those two moves the middle, so they count only once they are plain.
   */
  slackOf({ re, im }: Pose): { x: number; y: number } {
    const { hessian, radius } = this;
    const share = radius * (1 - smoothStep(radius * Math.hypot(re - 1, im), ...PLAIN_TURN));
    const [byX, byY] = [0, 1].map((k) => share * (hessian[k][2] * im + hessian[k][3] * (re - 1)));
    const slack = { x: 0, y: 0 };
    for (const { x, y, value } of this.axes) {
      const along = (x * byX + y * byY) / (value * PATCH_SCALE ** 2);
      slack.x += along * x;
      slack.y += along * y;
    }
    return slack;
  }

  /** How far a template at this pose reaches past the picture, in samples. Negative if it lies inside. */
  overhang({ width, height }: Size, { x, y, re, im }: Pose): number {
    const across = (this.buffers.size.width - 1) / 2;
    const down = (this.buffers.size.height - 1) / 2;
    return Math.max(
      across * Math.abs(re) + down * Math.abs(im) + Math.max(-x, x + 1 - width),
      across * Math.abs(im) + down * Math.abs(re) + Math.max(-y, y + 1 - height),
    );
  }

  /** Gauss-Newton steps from `pose`, which it moves. `misfit` is infinite if they do not settle. */
  align(plane: Plane, pose: Pose): void {
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const length = this.step(plane, pose);
      if (length < LINEAR_STEP || this.misfit === Infinity) return;
      // Near the solution a step leaves little of the template unexplained.
      if (iteration >= 2 && this.misfit > this.variance) break;
      if (iteration === MOST_ITERATIONS - 1 && length < 5 * LINEAR_STEP) return;
    }
    this.misfit = Infinity;
  }

  /** The variance of what has changed since `earlier`, other than light and position. Then stores the last patch there. */
  changeSince(earlier: number): number {
    const { space, patch, bytes } = this.buffers;
    const change = this.regress(earlier);
    space.bytes.copyWithin(earlier, patch, patch + bytes);
    return change;
  }

  /** Samples the patch at a pose. A pose that hardly turns is sampled unturned, which is far quicker, and made so. */
  sample(plane: Plane, pose: Pose): void {
    const { space, size, patch } = this.buffers;
    const { width, height } = size;
    const isUnturned = !this.turns(pose.re, pose.im);
    if (isUnturned) {
      pose.re = 1;
      pose.im = 0;
    }
    const { re, im } = pose;
    const x = pose.x - (re * (width - 1) - im * (height - 1)) / 2;
    const y = pose.y - (im * (width - 1) + re * (height - 1)) / 2;
    if (isUnturned) space.kernels.shiftPatch(plane.ref, x, y, width, height, 0, patch);
    else space.kernels.warpPatch(plane.ref, x, y, re, im, width, height, patch);
  }

  /** Returns the step's length. */
  private step(plane: Plane, pose: Pose): number {
    this.misfit = Infinity;
    if (!(this.overhang(plane, pose) < MARGIN - 2 * TAPS_REACH)) return Infinity;
    this.sample(plane, pose);
    const residual = this.regress(this.basis);
    const { delta, gain, radius, buffers } = this;
    if (!(gain > 0)) return Infinity;
    this.misfit = residual / (gain * gain);
    this.brightness =
      128 + (this.mean + buffers.space.doubles[buffers.sums / 8] / area(buffers.size)) / PATCH_SCALE;
    const shift = Math.sqrt(delta[0] ** 2 + delta[1] ** 2) / gain;
    const turn = Math.sqrt(delta[2] ** 2 + delta[3] ** 2) / gain;
    const scale = Math.min(1, LONGEST_STEP / (shift + turn)) / gain;
    // pose ← pose ∘ (identity − δ)
    const { re, im } = pose;
    pose.x -= scale * (re * delta[0] - im * delta[1]);
    pose.y -= scale * (im * delta[0] + re * delta[1]);
    const byRe = 1 - (scale * delta[3]) / radius;
    const byIm = (-scale * delta[2]) / radius;
    pose.re = re * byRe - im * byIm;
    pose.im = im * byRe + re * byIm;
    return Math.max(shift, turn / 2);
  }

  /** Regresses the last patch less `reference` on the model. Sets `delta` and `gain`, and returns the residual variance. */
  private regress(reference: number): number {
    const { space, size, patch, bytes, sums } = this.buffers;
    const { kernels, doubles } = space;
    const { count, rhs, delta, inverse, onGain } = this;
    kernels.comparePatches(patch, reference, this.basis, bytes, sums);
    const at = sums / 8;
    const samples = area(size);
    const energy = samples * this.variance * PATCH_SCALE ** 2;
    const sum = doubles[at];
    const alongTemplate = doubles[at + 1] - this.mean * sum;
    let residual = doubles[at + 4] - (sum * sum) / samples - (alongTemplate * alongTemplate) / energy;
    for (let k = 0; k < count; k++) {
      const product =
        k < 2
          ? doubles[at + 2 + k]
          : kernels.dotPatches(patch, reference, this.basis + (1 + k) * bytes, bytes);
      rhs[k] = product - this.onOffset[k] * sum - onGain[k] * alongTemplate;
    }
    this.gain = 1 + alongTemplate / energy;
    for (let j = 0; j < count; j++) {
      delta[j] = 0;
      for (let k = 0; k < count; k++) delta[j] += inverse[count * j + k] * rhs[k];
      residual -= delta[j] * rhs[j];
      this.gain -= delta[j] * onGain[j];
    }
    return Math.max(0, residual) / (samples * PATCH_SCALE ** 2);
  }

  /** About the middle: a turn moves (u, v) along (−v, u), and a scaling along (u, v). */
  private writeTurnAndScale(): void {
    const { space, size, bytes } = this.buffers;
    const [byX, byY, turn, scale] = [1, 2, 3, 4].map(
      (index) => new Int16Array(space.bytes.buffer, this.basis + index * bytes, bytes / 2),
    );
    const pitch = roundUp(size.width, 8);
    for (let at = 0; at < byX.length; at++) {
      const u = ((at % pitch) - (size.width - 1) / 2) / this.radius;
      const v = (Math.floor(at / pitch) - (size.height - 1) / 2) / this.radius;
      turn[at] = Math.round(u * byY[at] - v * byX[at]);
      scale[at] = Math.round(u * byX[at] + v * byY[at]);
    }
  }
}
