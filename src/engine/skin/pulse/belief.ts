// What is believed of the pulse rate: the forward filter of a hidden Markov model, whose states are the rates and "no pulse".
import { mean } from '../../signal/statistics.ts';
import { BIN_HZ, FASTEST, SLOWEST } from './rates.ts';

/** For each bin, the probability of a pulse there. What is missing from 1 is that of none. */
export type Belief = Float64Array;

/** `npm run bench -- fit` searches for these on the contact traces and on still pictures, and checks that they stand. */
export const MODEL = {
  /** The power over the noise of the faint pulse that is tested for, and the shape of the noise's tail: less is heavier. */
  ratio: 1.6,
  tail: 10,
  /** The power to which a harmonic's odds count. */
  harmonicShare: 0.25,
  /** In a second: the spread of the rate, and the chance that it is found anywhere else. */
  driftHz: 0.011,
  leap: 0.006,
  /** The power to which a window's odds count, for each second that is new in it. */
  newShare: 0.36,
};
/** The chance of a pulse at first, and in a second that one comes to show or is lost. Skin whose pulse stopped may be a picture. */
const CHANCES = {
  face: { first: 0.75, comes: 0.045, goes: 0.001 },
  faceless: { first: 0.55, comes: 0.003, goes: 0.008 },
  lost: { first: 0.1, comes: 0.003, goes: 0.008 },
};

const total = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0);

/** Most pulses are near 72 a minute, but none in the range is ruled out. */
const USUAL = Float64Array.from({ length: FASTEST + 1 }, (_, bin) =>
  bin < SLOWEST ? 0 : 0.05 + Math.exp(-0.5 * (Math.log((bin * BIN_HZ) / 1.2) / 0.28) ** 2),
).map((value, _, all) => value / total(all));

/** Each density is Lomax's: an exponential whose scale is in doubt. */
function oddsOf(measured: number, { ratio, tail }: typeof MODEL): number {
  const density = (scale: number) => (1 + measured / (tail * scale)) ** -(tail + 1) / scale;
  return density(1 + ratio) / density(1);
}

/** For each bin, the likelihood of a pulse there over that of none. */
export const pulseOdds = (ratios: Float64Array, model = MODEL): Float64Array =>
  USUAL.map((usual, bin) => {
    // A harmonic counts only as far as the beat itself shows.
    const harmonic = Math.min(ratios[2 * bin] ?? 0, 3 * ratios[bin]);
    return (
      usual &&
      oddsOf(ratios[bin], model) *
        (harmonic > 2 ? Math.max(1, oddsOf(harmonic, model)) ** model.harmonicShare : 1)
    );
  });

/** The odds of all views together: between their arithmetic mean, for which one is enough, and their geometric one. */
export const combineOdds = (views: readonly Float64Array[]): Float64Array =>
  USUAL.map((_, bin) => mean(views.map((view) => Math.sqrt(view[bin]))) ** 2);

/** The belief so many seconds later. With none before, the window is all the evidence there is. */
export function advanceBelief(
  before: Belief | undefined,
  odds: Float64Array,
  seconds: number,
  subject: keyof typeof CHANCES,
  { driftHz, leap, newShare } = MODEL,
): Belief {
  const chances = CHANCES[subject];
  const held = before ? (1 - seconds * chances.goes) * total(before) : 0;
  const fresh = before ? seconds * chances.comes * (1 - held) : chances.first;
  const kernel = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((away) =>
    Math.exp((-0.5 * (away * BIN_HZ) ** 2) / (seconds * driftHz ** 2)),
  );
  const kept = ((1 - seconds * chances.goes) * (1 - seconds * leap)) / (kernel.length * mean(kernel));
  const joint = USUAL.map((usual, bin) => {
    const drifted = kernel.reduce((sum, weight, at) => sum + weight * (before?.[bin + at - 4] ?? 0), 0);
    return (
      (kept * drifted + (fresh + seconds * leap * held) * usual) *
      odds[bin] ** (before ? Math.min(1, seconds * newShare) : 1)
    );
  });
  const sum = total(joint) + 1 - held - fresh;
  return joint.map((value) => value / sum);
}

/** The likeliest bin, and the probability that the truth is within so many Hz of it. */
export function likeliest(
  belief: Belief,
  nearHz: number,
): { bin: number; middle: number; probability: number } {
  const bin = belief.indexOf(Math.max(...belief));
  const near = [...belief.keys()].filter((at) => Math.abs(at - bin) * BIN_HZ <= nearHz);
  const probability = near.reduce((sum, at) => sum + belief[at], 0);
  return {
    bin,
    probability,
    middle: near.reduce((sum, at) => sum + belief[at] * at, 0) / probability || bin,
  };
}
