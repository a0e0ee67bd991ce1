// The pulse wave in the skin's color, by two projections. A wave is the change in green that a pulse would have.

import { BandPass } from '../../signal/band-pass.ts';
import { invert, LeastSquares } from '../../signal/least-squares.ts';
import { dot, meanSquare, mix, movingAverage, sumsOf } from '../../signal/statistics.ts';
import { BLOOD, type Rgb } from '../hue.ts';
import { BAND } from './rates.ts';
import { CHANNELS, GROUPS, RATE, type SkinRecord } from './record.ts';

/** Seconds: over which POS balances its two axes, and over which a wave is leveled. */
const [BALANCE_SECONDS, LEVEL_SECONDS] = [3.2, 1];
/** Shares of the mean square, under which a quiet moment is not raised further: in leveling, and in the regression. */
const QUIETEST = { level: 0.01, regression: 0.3 };
/** Ten seconds hold few independent samples, and a weaker ridge lets the regression fit away some of the pulse. */
const RIDGE = 0.3;
/** Of a pulse in one window. */
const INDEPENDENT_SAMPLES = 10;

export interface Projection {
  /** For each channel of the record. */
  readonly weights: Float64Array;
  readonly wave: Float64Array;
  /** The wave at one size throughout, so that a jolt does not outweigh the beats around it. */
  readonly leveled: Float64Array;
}

/** A projection of one part of the skin. */
export interface View extends Projection {
  readonly group: 'skin' | 'part';
}

/** Maximal-ratio combining: each view counts by its signal-to-noise ratio. All pass a pulse at one gain, and so does their mean. */
export function combineViews(views: readonly (readonly [ratio: number, view: View])[]): Projection {
  const total = views.reduce((sum, [ratio]) => sum + ratio, 1e-30);
  const meanOf = (key: keyof Projection) => mix(views.map(([ratio, view]) => [ratio / total, view[key]]));
  return { weights: meanOf('weights'), wave: meanOf('wave'), leveled: meanOf('leveled') };
}

/** What a projection takes of the skin's red, green and blue, in the whole and in the part together. */
export const colorWeights = (weights: Float64Array): number[] =>
  [0, 1, 2].map((at) => weights[3 * GROUPS.indexOf('skin') + at] + weights[3 * GROUPS.indexOf('part') + at]);

/** From steps to the signal itself, within the band of pulses. */
export const inBand = (steps: Float64Array): Float64Array =>
  BandPass.bothWays(sumsOf(steps), BAND.hz / RATE, BAND.quality);

/**
 * The record's signals in the band of pulses, with the skin's color regressed on its movement. The heart rocks a head
 * too, so a movement explains no more than `slope` could make of it: ridge regression, with that as the prior.
 */
export function bandOf(record: SkinRecord, slope: number): SkinRecord {
  const signals = Object.fromEntries(GROUPS.map((name) => [name, record[name].map(inBand)])) as SkinRecord;
  const { movement } = signals;
  const gram = movement.map((a) => movement.map((b) => dot(a, b)));
  const steadied = (colors: Rgb<Float64Array>) => {
    const ridge = dot(colors[1], colors[1]) / INDEPENDENT_SAMPLES / slope ** 2 + 1e-30;
    const inverse = invert(gram.map((row, at) => row.with(at, row[at] + ridge)));
    return colors.map((color) => {
      const products = Float64Array.from(movement, (each) => dot(each, color));
      return mix([[1, color], ...movement.map((each, at) => [-dot(inverse[at], products), each] as const)]);
    }) as Rgb<Float64Array>;
  };
  return { ...signals, skin: steadied(signals.skin), part: steadied(signals.part) };
}

const localPower = (wave: Float64Array, seconds: number) =>
  movingAverage(
    wave.map((value) => value * value),
    seconds * RATE,
  );

function viewOf(group: View['group'], weights: Float64Array, wave: Float64Array): View {
  const power = localPower(wave, LEVEL_SECONDS);
  const least = QUIETEST.level * meanSquare(wave) + 1e-18;
  return { group, weights, wave, leveled: wave.map((value, at) => value / Math.sqrt(power[at] + least)) };
}

function weightsOf(group: View['group'], own: readonly number[]): Float64Array {
  const weights = new Float64Array(CHANNELS);
  weights.set(own, 3 * GROUPS.indexOf(group));
  return weights;
}

/** The plane orthogonal to the skin (Wang et al. 2017, algorithm 1). White light leaves it alone. */
export function posView(signals: SkinRecord, group: View['group']): View {
  const [red, green, blue] = signals[group];
  const [first, second] = [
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
  const [own, other] = [first, second].map((axis) => localPower(axis, BALANCE_SECONDS));
  const balance = Math.sqrt(meanSquare(first) / (meanSquare(second) + 1e-30));
  const direction: Rgb<number> = [-2 * balance, 1 + balance, balance - 1];
  const response = direction.reduce((sum, weight, at) => sum + weight * BLOOD[at], 0);
  const wave = first.map(
    (value, at) =>
      (value + Math.sqrt(Math.abs(own[at]) / (Math.abs(other[at]) + 1e-30)) * second[at]) / response,
  );
  return viewOf(
    group,
    weightsOf(
      group,
      direction.map((weight) => weight / response),
    ),
    wave,
  );
}

/**
 * The residual of green after regression on the colors that blood does not have (de Haan and van Leest 2014), and on the
 * surroundings. Codecs spare green most, so this finds a faint pulse that POS cannot.
 */
export function residualView(signals: SkinRecord, group: View['group'], isColorless: boolean): View {
  const [red, green, blue] = signals[group];
  const others = [
    ...(isColorless
      ? []
      : [
          mix([
            [1, red],
            [-BLOOD[0], green],
          ]),
          mix([
            [1, blue],
            [-BLOOD[2], green],
          ]),
        ]),
    signals.around[1],
  ];
  const power = localPower(green, LEVEL_SECONDS);
  const least = meanSquare(green) + 1e-18;
  const fit = new LeastSquares(others.length);
  for (let at = 0; at < green.length; at++)
    fit.add([...others.map((each) => each[at]), -green[at]], 1 / (power[at] + QUIETEST.regression * least));
  const [multiples] = fit.solve(RIDGE);
  const [byRed, byBlue] = isColorless ? [0, 0] : multiples;
  const weights = weightsOf(group, [byRed, 1 - byRed * BLOOD[0] - byBlue * BLOOD[2], byBlue]);
  weights[3 * GROUPS.indexOf('around') + 1] = multiples[multiples.length - 1];
  return viewOf(
    group,
    weights,
    mix([[1, green], ...others.map((each, at) => [multiples[at], each] as const)]),
  );
}
