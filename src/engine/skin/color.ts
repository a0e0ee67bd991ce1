// The color of the skin over time, from the cells that look like skin and hold still enough.

import type { Grid } from '../movement/grid.ts';
import type { Series } from '../signal/series.ts';
import { detrend, mean, mix, quantile, variance } from '../signal/statistics.ts';
import { isSkin } from './hue.ts';

const DARKEST = 30;
const BRIGHTEST = 232;
/** A change from one sample to the next of over this many typical ones is a cut or an exposure step. */
const JUMP = 7;
const TREND_SECONDS = 1.4;

export type Rgb<Value> = [red: Value, green: Value, blue: Value];

/** BT.601, in 8-bit levels of luma. BT.709 differs too little to matter here. */
const toRgb = (y: number, cb: number, cr: number): Rgb<number> => [
  y - 16 + 1.371 * (cr - 128),
  y - 16 - 0.336 * (cb - 128) - 0.698 * (cr - 128),
  y - 16 + 1.732 * (cb - 128),
];

export interface CellColor {
  readonly cell: number;
  readonly level: Rgb<number>;
  readonly isSkin: boolean;
  readonly isDark: boolean;
  /** Each channel's change as a share of its level, with no jumps and no trend. */
  changes(): Rgb<Float64Array>;
}

function withoutJumps(values: Float64Array): Float64Array {
  const steps = values.subarray(1).map((value, at) => value - values[at]);
  // The upper quartile, since a codec may leave most frames unchanged.
  const limit = JUMP * quantile(steps.map(Math.abs), 0.75) + 0.02;
  const result = new Float64Array(values.length);
  for (let at = 0; at < steps.length; at++)
    result[at + 1] = result[at] + (Math.abs(steps[at]) > limit ? 0 : steps[at]);
  return result;
}

export function cellColors(grid: Grid, series: Series): CellColor[] {
  const recent = -Math.ceil(series.rate / 4);
  return grid.cells.map((_, cell) => {
    const planes = [0, 1, 2].map((plane) => series.read(3 * cell + plane));
    const [overall, now] = [planes.map(mean), planes.map((values) => mean(values.subarray(recent)))];
    const level = toRgb(overall[0], overall[1], overall[2]).map((value) => Math.max(value, 8)) as Rgb<number>;
    return {
      cell,
      level,
      isSkin: [overall, now].every(([y, cb, cr]) => y > DARKEST && y < BRIGHTEST && isSkin(cb, cr)),
      isDark: now[0] <= DARKEST,
      changes() {
        const [y, cb, cr] = planes;
        const channels = level.map(() => new Float64Array(y.length));
        for (let at = 0; at < y.length; at++) {
          const rgb = toRgb(y[at], cb[at], cr[at]);
          for (let index = 0; index < 3; index++) channels[index][at] = rgb[index];
        }
        return channels.map((values, index) =>
          detrend(withoutJumps(values), TREND_SECONDS * series.rate).map((value) => value / level[index]),
        ) as Rgb<Float64Array>;
      },
    };
  });
}

/** The two axes of the plane orthogonal to skin (Wang et al. 2017), on which white light leaves no trace. */
export const posAxes = ([red, green, blue]: Rgb<Float64Array>): Float64Array[] => [
  mix([
    [1, green],
    [-1, blue],
  ]),
  mix([
    [1, green],
    [1, blue],
    [-2, red],
  ]),
];

export interface Patch extends CellColor {
  readonly signal: Rgb<Float64Array>;
  /** The weights of a set sum to 1. */
  readonly weight: number;
}

/** Weighs cells by how quiet they are, so that edges, eyes and hair count for little. */
export function weigh(colors: readonly CellColor[]): Patch[] {
  const signals = colors.map((color) => color.changes());
  const noise = signals.map((signal) => posAxes(signal).reduce((sum, axis) => sum + variance(axis), 1e-12));
  const typical = quantile(noise, 0.5);
  const weights = noise.map((value) => 1 / (value + typical));
  const total = weights.length * mean(weights);
  return colors.map((color, at) => ({ ...color, signal: signals[at], weight: weights[at] / total }));
}

export const blend = (patches: readonly Patch[]): Rgb<Float64Array> =>
  [0, 1, 2].map((index) =>
    mix(patches.map(({ weight, signal }) => [weight, signal[index]])),
  ) as Rgb<Float64Array>;
