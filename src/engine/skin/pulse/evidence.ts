// How much some seconds of a scene speak for a pulse at each rate.
import { LeastSquares } from '../../signal/least-squares.ts';
import { mean } from '../../signal/statistics.ts';
import { BLOOD, type Rgb } from '../hue.ts';
import { Confounds, type Obstacle } from './confounds.ts';
import { blend, type Weighted } from './patches.ts';
import {
  binOf,
  FASTEST,
  noiseFloor,
  powerOf,
  project,
  RateTransform,
  SLOWEST,
  SPECTRUM_HZ,
} from './rates.ts';
import type { Scene } from './scene.ts';

/** A pulse's power over the noise is taken to be one of these. Noise has a tail as heavy as `TAIL` says. */
const RATIOS = [4, 12, 50];
const TAIL = 20;
const HARMONIC_SHARE = 0.4;
const CLEAR_ODDS = 100;
const RIDGE = 0.1;

/** One way to see the pulse: some of the skin, in one projection of its color. */
export interface View {
  readonly skin: Weighted;
  /** Of red, green and blue, scaled so that a pulse comes out as its change in green. */
  readonly weights: Rgb<number>;
  readonly steps: Float64Array;
  /** For each bin: the power, that over all that could explain it, and what explains most. */
  readonly power: Float64Array;
  readonly ratios: Float64Array;
  readonly obstacles: readonly Obstacle[];
  /** For each bin, the likelihood of a pulse there over that of none. */
  readonly odds: Float64Array;
}

/** Lomax's density: an exponential whose scale is in doubt. */
const density = (ratio: number, scale: number) => (1 + ratio / (TAIL * scale)) ** -(TAIL + 1) / scale;

const oddsOf = (ratio: number): number =>
  RATIOS.reduce((sum, each) => sum + density(ratio, 1 + each), 0) / RATIOS.length / density(ratio, 1);

/** The multiples of `others` that cancel most of `target`, away from its peaks, which may be the pulse. */
function cancel(target: Float64Array, others: readonly Float64Array[]): number[] {
  let multiples = others.map(() => 0);
  for (let round = 0; round < 2; round++) {
    const power = powerOf(project([1, ...multiples], [target, ...others]));
    const floor = noiseFloor(power);
    const fit = new LeastSquares(others.length);
    // Both parts of every third bin.
    for (let at = 0; at < target.length; at += at % 2 ? 5 : 1)
      fit.add(
        [...others.map((other) => other[at]), -target[at]],
        1 / (floor[at >> 1] + 0.5 * power[at >> 1] + 1e-20),
      );
    [multiples] = fit.solve(RIDGE);
  }
  return multiples;
}

export function weighEvidence(scene: Scene, count: number, rate: number): View[] {
  const transform = new RateTransform(count, rate);
  const confounds = new Confounds(scene, transform);
  return scene.parts.flatMap((skin) => {
    const steps = blend(skin, count);
    const tones = steps.map((each) => transform.tones(each));
    const judge = confounds.judge(skin, tones);
    const view = (direction: Rgb<number>, others: readonly number[] = []): View => {
      const response = direction.reduce((sum, weight, at) => sum + weight * BLOOD[at], 0);
      const weights = direction.map((weight) => weight / response) as Rgb<number>;
      const power = powerOf(project([...weights, ...others], [...tones, ...confounds.tones]));
      const { ratios, obstacles } = judge(weights, power);
      const odds = ratios.slice(0, FASTEST + 1).map((ratio, bin) => {
        // A harmonic counts only as far as the beat itself shows.
        const harmonic = Math.min(ratios[binOf(2 * SPECTRUM_HZ[bin])] ?? 0, 3 * ratio);
        return oddsOf(ratio) * (harmonic > 2 ? Math.max(1, oddsOf(harmonic)) ** HARMONIC_SHARE : 1);
      });
      return {
        skin,
        weights,
        power,
        ratios,
        obstacles,
        odds,
        steps: project([...weights, ...others], [...steps, ...confounds.steps]),
      };
    };

    const [first, second] = [
      [0, 1, -1],
      [-2, 1, 1],
    ].map((axis) => mean(powerOf(project(axis, tones))));
    const balance = Math.sqrt(first / (second + 1e-30));
    const bloodless = [project([1, -BLOOD[0], 0], tones), project([0, -BLOOD[2], 1], tones)];
    const greenLess = (more: readonly Float64Array[]) => {
      const [red, blue, ...others] = cancel(tones[1], [...bloodless, ...more]);
      return view([red, 1 - red * BLOOD[0] - blue * BLOOD[2], blue], others);
    };
    return [
      // POS (Wang et al. 2017), and green against red: white light leaves both alone.
      view([-2 * balance, 1 + balance, balance - 1]),
      view([-1, 1, 0]),
      // Green, which codecs spare most, less what the other colors, the surroundings and movement explain.
      greenLess(confounds.tones),
      // The surroundings and movement can hold a trace of the pulse, and then cancel it.
      greenLess([]),
    ];
  });
}

/** The odds of all views together. Where a rate and its double both show, the slower is the beat. */
export function combineOdds(views: readonly View[]): number[] {
  const odds = Array.from(views[0].odds, (_, bin) => mean(views.map((view) => view.odds[bin])));
  return odds.map((own, bin) => {
    const half = binOf(SPECTRUM_HZ[bin] / 2);
    return half >= SLOWEST && Math.max(...odds.slice(half - 2, half + 3)) > CLEAR_ODDS
      ? Math.min(own, 1)
      : own;
  });
}
