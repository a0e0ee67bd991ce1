// How much some seconds of a scene speak for a pulse at each rate.
import { LeastSquares } from '../../signal/least-squares.ts';
import { mean, mix } from '../../signal/statistics.ts';
import { BLOOD, type Rgb } from '../hue.ts';
import { blend, type Weighted } from './patches.ts';
import { binOf, FASTEST, noiseFloor, powerOf, RateTransform, SLOWEST, SPECTRUM_HZ } from './rates.ts';
import type { Scene } from './scene.ts';

/** A pulse changes green by at least this share of its level, and light or movement is the cause past the second. */
const [FAINTEST, STRONGEST] = [0.00002, 0.03];
/** The change in a projection that a movement by a face's side could make: in color, and in brightness. */
const BY_MOVEMENT = { color: 0.05, brightness: 0.1 };
/** A pulse's power over the noise is taken to be one of these. Noise has a tail as heavy as `TAIL` says. */
const RATIOS = [4, 12, 50];
const TAIL = 20;
const HARMONIC_SHARE = 0.4;
const SHUFFLES = 3;
const CLEAR_ODDS = 100;
/** A rhythm that goes up here and down there is movement. This share of its power may be left in the mean. */
const UNEVEN_SHARE = 0.05;

export type Obstacle = 'light' | 'movement' | 'noise';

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

export const project = (weights: readonly number[], signals: readonly Float64Array[]): Float64Array =>
  mix(weights.map((weight, at) => [weight, signals[at]]));

function oddsOf(ratio: number): number {
  const density = (scale: number) => (1 + ratio / (TAIL * scale)) ** -(TAIL + 1) / scale;
  return mean(RATIOS.map((each) => density(1 + each))) / density(1);
}

/** What stands over its own noise. */
function peaksOf(power: Float64Array, times: number): Float64Array {
  const floor = noiseFloor(power);
  const peaks = power.map((value, bin) => Math.max(0, value - times * floor[bin]));
  return peaks.map((_, bin) => Math.max(...peaks.subarray(Math.max(0, bin - 2), bin + 1 + 2)));
}

/** Codecs and edges bend a foreign rhythm, which gives it harmonics. */
const withHarmonics = (peaks: Float64Array): Float64Array =>
  peaks.map(
    (value, bin) =>
      value + 0.05 * ((peaks[binOf(SPECTRUM_HZ[bin] / 2)] ?? 0) + (peaks[binOf(SPECTRUM_HZ[bin] / 3)] ?? 0)),
  );

/** The multiples of `others` that cancel most of `target`, away from its peaks, which may be the pulse. */
function cancel(target: Float64Array, others: readonly Float64Array[]): number[] {
  let multiples = others.map(() => 0);
  for (let round = 0; round < 2; round++) {
    const power = powerOf(project([1, ...multiples], [target, ...others]));
    const floor = noiseFloor(power);
    const fit = new LeastSquares(others.length);
    for (let at = 0; at < target.length; at += 1 + 4 * (at % 2))
      fit.add(
        [...others.map((other) => other[at]), -target[at]],
        1 / (floor[at >> 1] + 0.5 * power[at >> 1] + 1e-20),
      );
    [multiples] = fit.solve(0.1);
  }
  return multiples;
}

/** The same patches with signs that cancel all that they share, and leave their noise. */
const shuffled = (skin: Weighted, turn: number): Weighted =>
  skin.map(([weight, patch], at) => [
    Math.floor((at >> 1) * (0.382 + 0.118 * turn) * 2) % 2 ? weight : -weight,
    patch,
  ]);

/** The squared change that a unit of movement makes, as shades slide under patches that stay put. */
function slideOf(skin: Weighted, weights: Rgb<number>, slopesOf: NonNullable<Scene['slopesOf']>): number {
  const shared = [0, 0];
  let squares = 0;
  for (const [weight, patch] of skin)
    for (const [axis, slopes] of slopesOf(patch).entries()) {
      const slope = slopes.reduce((sum, value, at) => sum + value * weights[at], 0);
      shared[axis] += weight * slope;
      squares += weight * slope ** 2;
    }
  return 0.3 * Math.hypot(...shared) ** 2 + 0 * squares;
}

export function weighEvidence(
  { parts, around, movement, slopesOf, keyframeHz }: Scene,
  count: number,
  rate: number,
): View[] {
  const transform = new RateTransform(count, rate);
  const tonesOf = (signals: readonly Float64Array[]) => signals.map((each) => transform.tones(each));
  const aroundSteps = blend(around, count);
  const [aroundTones, movementTones] = [aroundSteps, movement].map(tonesOf);
  const moved = withHarmonics(
    peaksOf(
      mix([[0, powerOf(aroundTones[0])], ...movementTones.map((tones) => [1, powerOf(tones)] as const)]),
      2,
    ),
  );
  const allMoved = mix([
    [0, powerOf(aroundTones[0])],
    ...movementTones.map((tones) => [1, powerOf(tones)] as const),
  ]);
  const flicker = withHarmonics(peaksOf(powerOf(aroundTones[1]), 10));

  const flickers = Math.max(...flicker) > 0.002 ** 2;
  const isKeyframes = (bin: number) =>
    keyframeHz !== undefined &&
    Math.abs(SPECTRUM_HZ[bin] - keyframeHz * Math.round(SPECTRUM_HZ[bin] / keyframeHz)) <
      (1.1 * rate) / count;

  return parts.flatMap((skin) => {
    const steps = blend(skin, count);
    const tones = tonesOf(steps);
    const noiseTones = Array.from({ length: SHUFFLES }, (_, turn) =>
      tonesOf(blend(shuffled(skin, turn), count)),
    );
    const [redLeft, blueLeft] = [0, 2].map((channel) =>
      mix([
        [1, tones[channel]],
        [-BLOOD[channel], tones[1]],
      ]),
    );
    const unlikeBlood = peaksOf(powerOf(project([1, -0.55, 0], tones)), 3);

    const view = (direction: Rgb<number>, others: readonly number[] = []): View => {
      const response = direction.reduce((sum, weight, at) => sum + weight * BLOOD[at], 0);
      const weights = direction.map((weight) => weight / response) as Rgb<number>;
      const power = powerOf(project([...weights, ...others], [...tones, aroundTones[1], ...movementTones]));
      const floor = noiseFloor(power);
      const scatter = mix(noiseTones.map((each) => [1 / SHUFFLES, powerOf(project(weights, each))]));
      const grain = noiseFloor(scatter);
      const uneven = peaksOf(scatter, 5);
      // How much of a change in white light gets through.
      const brightness = Math.min(1, Math.abs(weights[0] + weights[1] + weights[2]));
      const lit = peaksOf(powerOf(project(weights, aroundTones)), 3);
      const bySliding = slopesOf ? slideOf(skin, weights, slopesOf) : 0;
      const byMovement = BY_MOVEMENT.color + brightness * BY_MOVEMENT.brightness;
      const causes = Array.from(power, (value, bin) => ({
        noise:
          Math.max(floor[bin], 0.8 * grain[bin], 0.7 * scatter[bin]) +
          FAINTEST ** 2 +
          (value > STRONGEST ** 2 ? value : 0),
        light: lit[bin] + 0.1 * flicker[bin] + unlikeBlood[bin] * (0.25 + brightness * 2),
        movement:
          moved[bin] * byMovement ** 2 + allMoved[bin] * bySliding + UNEVEN_SHARE * skin.length * uneven[bin],
      }));
      const ratios = power.map(
        (value, bin) =>
          value /
          (causes[bin].noise + causes[bin].light + causes[bin].movement) /
          (isKeyframes(bin) ? 4 : 1) /
          (flickers ? 2.5 : 1),
      );
      const odds = ratios.slice(0, FASTEST + 1).map((ratio, bin) => {
        const harmonic = ratios[binOf(2 * SPECTRUM_HZ[bin])] ?? 0;
        // A harmonic counts only as far as the beat itself shows.
        return oddsOf(ratio) * Math.max(1, oddsOf(Math.min(harmonic, 3 * ratio))) ** HARMONIC_SHARE;
      });
      const obstacles = causes.map(({ noise, light, movement: moving }) =>
        noise > Math.max(light, moving) ? 'noise' : light > moving ? 'light' : 'movement',
      );
      return {
        skin,
        weights,
        power,
        ratios,
        obstacles,
        odds,
        steps: project([...weights, ...others], [...steps, aroundSteps[1], ...movement]),
      };
    };

    const [first, second] = [
      [0, 1, -1],
      [-2, 1, 1],
    ].map((axis) => mean(powerOf(project(axis, tones))));
    const balance = Math.sqrt(first / (second + 1e-30));
    const [red, blue, ...others] = cancel(tones[1], [redLeft, blueLeft, aroundTones[1], ...movementTones]);
    return [
      // POS (Wang et al. 2017), and green against red: white light leaves both alone.
      view([-2 * balance, 1 + balance, balance - 1]),
      view([-1, 1, 0]),
      // Green, which codecs spare most, less what the other colors, the surroundings and movement explain.
      view([red, 1 - red * BLOOD[0] - blue * BLOOD[2], blue], others),
    ];
  });
}

/** The odds of all views together. Where a rate and its double both show, the slower is the beat. */
export function combineOdds(views: readonly View[]): number[] {
  const odds = Array.from(views[0].odds, (_, bin) => mean(views.map((view) => view.odds[bin])));
  const near = (hz: number) => Math.max(...[-2, -1, 0, 1, 2].map((step) => odds[binOf(hz) + step] ?? 0));
  return odds.map((own, bin) => {
    const half = binOf(SPECTRUM_HZ[bin] / 2);
    const isHarmonic = half >= SLOWEST && near(SPECTRUM_HZ[bin] / 2) > CLEAR_ODDS;
    return isHarmonic ? Math.min(own, 1) : own;
  });
}
