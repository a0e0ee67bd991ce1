// Each patch's change of color from frame to frame, and how restless it has been.
import { toRgb } from '../hue.ts';

export const DARKEST = 26;
const BRIGHTEST = 238;
/** A step of over this many usual ones, and this share of the level, is an edge that came into the patch. */
const JUMP = { times: 6, share: 0.003 };
/** Seconds. Steps are summed with this leak, which leaves about the pulse's own band. */
const LEAK_SECONDS = 0.2;
const MEMORY_SECONDS = 6;

export class Patches {
  /** Red, green and blue of each patch: their levels, and their last steps as shares of those. */
  readonly levels: Float64Array;
  readonly steps: Float64Array;
  /** The mean square of each patch's change in the pulse's band, most of all in color. */
  readonly noise: Float64Array;
  /** The steps, summed with a leak. */
  readonly sums: Float64Array;
  private readonly usualStep: Float64Array;
  private age = 0;

  constructor(readonly count: number) {
    [this.levels, this.steps, this.sums] = [0, 1, 2].map(() => new Float64Array(3 * count));
    [this.noise, this.usualStep] = [0, 1].map(() => new Float64Array(count));
  }

  forget(): void {
    this.age = 0;
    this.sums.fill(0);
    this.noise.fill(0);
  }

  /** `colors` are Y, Cb and Cr. With no `seconds`, the frame does not continue the last, and has no steps. */
  take(colors: ArrayLike<number>, seconds: number, isByLuma = false): void {
    const { levels, steps, sums, noise, usualStep } = this;
    const isFirst = this.age === 0;
    this.age += seconds;
    const share = seconds && seconds / Math.min(this.age, MEMORY_SECONDS);
    const keep = Math.exp(-seconds / LEAK_SECONDS);
    for (let patch = 0, at = 0; patch < this.count; patch++, at += 3) {
      const rgb = isByLuma ? toRgb(colors[at], 128, 128) : toRgb(colors[at], colors[at + 1], colors[at + 2]);
      for (let channel = 0; channel < 3; channel++) {
        const [now, before] = [Math.max(8, rgb[channel]), levels[at + channel]];
        steps[at + channel] = seconds && (2 * (now - before)) / (now + before);
        levels[at + channel] = now;
      }
      const size = Math.abs(steps[at + 1]);
      usualStep[patch] += share * (size - usualStep[patch]);
      if (!isFirst && size > JUMP.times * usualStep[patch] + JUMP.share) steps.fill(0, at, at + 3);
      for (let channel = at; channel < at + 3; channel++)
        sums[channel] = keep * sums[channel] + steps[channel];
      const green = sums[at + 1];
      noise[patch] +=
        share *
        ((green - sums[at]) ** 2 + 0.3 * (green - sums[at + 2]) ** 2 + 0.1 * green ** 2 - noise[patch]);
    }
  }
}

export const isLit = (luma: number): boolean => luma > DARKEST && luma < BRIGHTEST;
