// The patches of a lattice over some seconds: their colors, and how much each should count.
import type { Series } from '../../signal/series.ts';
import { mean, quantile } from '../../signal/statistics.ts';
import { type Rgb, toRgb } from '../hue.ts';

/** A change from one sample to the next of over this many usual ones is a cut or an exposure step. */
const JUMP = 6;

export interface Patch {
  readonly index: number;
  /** Y, Cb and Cr: over the series, and at its end. */
  readonly color: readonly number[];
  readonly latest: readonly number[];
  readonly level: Rgb<number>;
  /** Each channel's change from sample to sample, as a share of its level, with jumps left out. */
  readonly steps: Rgb<Float64Array>;
  /** The mean square of the steps that white light would not make. */
  readonly noise: number;
}

export type Weighted = readonly (readonly [weight: number, patch: Patch])[];

export function readPatch(series: Series, index: number): Patch {
  const [y, cb, cr] = [0, 1, 2].map((plane) => series.read(3 * index + plane));
  const color = [y, cb, cr].map(mean);
  const latest = [y, cb, cr].map((values) => mean(values.subarray(-Math.ceil(series.rate / 4))));
  const level = toRgb(color[0], color[1], color[2]).map((value) => Math.max(value, 8)) as Rgb<number>;
  const count = series.length - 1;
  // The steps take the planes' place, which spares the allocator.
  const steps = [y, cb, cr].map((plane) => plane.subarray(0, count)) as Rgb<Float64Array>;
  const [red, green, blue] = steps;
  let usual = 0;
  for (let at = 0; at < count; at++) {
    const rgb = toRgb(16 + y[at + 1] - y[at], 128 + cb[at + 1] - cb[at], 128 + cr[at + 1] - cr[at]);
    red[at] = rgb[0] / level[0];
    green[at] = rgb[1] / level[1];
    blue[at] = rgb[2] / level[2];
    usual += Math.abs(green[at]) / count;
  }
  let [noise, hue, tint, light] = [0, 0, 0, 0];
  for (let at = 0; at < count; at++) {
    if (Math.abs(green[at]) > JUMP * usual + 0.003) red[at] = green[at] = blue[at] = 0;
    const keep = 0.75;
    hue = keep * hue + green[at] - red[at];
    tint = keep * tint + green[at] - blue[at];
    light = keep * light + green[at];
    noise += (hue ** 2 + 0.3 * tint ** 2 + 0.1 * light ** 2) / count;
  }
  return { index, color, latest, level, steps, noise };
}

/** Scales the weights to sum to 1, after favoring quiet patches, so that edges, eyes and hair count for little. */
export function favorQuiet(patches: Weighted): Weighted {
  const typical =
    1e-12 +
    quantile(
      patches.map(([, { noise }]) => noise),
      0.4,
    );
  const weights = patches.map(([weight, { noise }]) => weight / (noise + typical) ** 2);
  const total = weights.length * mean(weights);
  return patches.map(([, patch], at) => [weights[at] / total, patch]);
}

export function blend(patches: Weighted, count: number): Rgb<Float64Array> {
  return [0, 1, 2].map((channel) => {
    const sum = new Float64Array(count);
    for (const [weight, { steps }] of patches)
      for (let at = 0; at < count; at++) sum[at] += weight * steps[channel][at];
    return sum;
  }) as Rgb<Float64Array>;
}

/** Leaves out the steps at which all patches jump at once, each its own way: a keyframe, or a jolt. Returns each step's scatter. */
export function dropJolts(patches: readonly Patch[]): Float64Array {
  const count = patches[0]?.steps[1].length ?? 0;
  const scatter = new Float64Array(count);
  const steps = new Float64Array(patches.length);
  for (let at = 0; at < count; at++) {
    for (let index = 0; index < steps.length; index++) steps[index] = patches[index].steps[1][at];
    const shared = mean(steps);
    for (const step of steps) scatter[at] += Math.abs(step - shared);
  }
  const limit = 1.8 * quantile(scatter, 0.7);
  for (let at = 0; at < count; at++)
    if (scatter[at] > limit) for (const patch of patches) for (const channel of patch.steps) channel[at] = 0;
  return scatter;
}

/** The period, in samples, of a scatter that spikes as regularly as keyframes do. */
export function spikePeriod(scatter: Float64Array, rate: number): number | undefined {
  const usual = quantile(scatter, 0.5);
  const spikes = scatter.map((value) => Math.min(3, Math.max(0, value / usual - 1.2)));
  const total = spikes.reduce((sum, value) => sum + value, 0);
  // The longest period that lines up the spikes as well as its fractions do.
  let found: number | undefined;
  let best = 0.75;
  for (let period = rate / 3.2; period < Math.min(1.5 * rate, scatter.length / 3); period *= 1.003) {
    let re = 0;
    let im = 0;
    for (let at = 0; at < spikes.length; at++)
      if (spikes[at] > 0) {
        re += spikes[at] * Math.cos((2 * Math.PI * at) / period);
        im += spikes[at] * Math.sin((2 * Math.PI * at) / period);
      }
    const likeness = Math.hypot(re, im) / (total + 0.3);
    if (likeness > best) [found, best] = [period, likeness];
  }
  return found;
}
