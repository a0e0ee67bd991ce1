// The patches of a lattice over some seconds: their colors, and how much each should count.
import type { Series } from '../../signal/series.ts';
import { mean, quantile } from '../../signal/statistics.ts';
import { type Rgb, toRgb } from '../hue.ts';

/** A change from one sample to the next of over this many usual ones is a cut or an exposure step. */
const JUMP = 6;
/** Steps are summed with this leak, which leaves about the pulse's own band. */
const KEEP = 0.75;

export interface Patch {
  readonly index: number;
  /** Y, Cb and Cr: over the series, and at its end. */
  readonly color: readonly number[];
  readonly latest: readonly number[];
  readonly level: Rgb<number>;
  /** Each channel's change from sample to sample, as a share of its level, with jumps left out. */
  readonly steps: Rgb<Float64Array>;
  /** The mean square of its change in the pulse's band, most of all in color. */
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

    hue = KEEP * hue + green[at] - red[at];
    tint = KEEP * tint + green[at] - blue[at];
    light = KEEP * light + green[at];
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
