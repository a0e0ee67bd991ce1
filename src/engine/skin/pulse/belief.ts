// What is believed of the pulse rate: a hidden Markov model, whose states are the rates and "no pulse".
import { FASTEST, SLOWEST, SPECTRUM_HZ, STEP_HZ } from './rates.ts';

/** For each bin, the probability of a pulse there. What is missing from 1 is that of none. */
export type Belief = Float64Array;

/** Over one step of the model, about five seconds: the spread of the rate, and the chances that a pulse comes to show or is lost. */
const DRIFT_HZ = 0.05;
const [COMES, GOES] = [0.05, 0.2];
/** The power to which a window's odds count, since it shares half its samples with the last. */
const NEW_SHARE = 0.6;
/** Readings this close count as the same. */
const NEAR_HZ = 0.09;

const total = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0);

/** Most pulses are near 72 a minute, but none in the range is ruled out. */
const USUAL = Float64Array.from({ length: FASTEST + 1 }, (_, bin) =>
  bin < SLOWEST ? 0 : 0.12 + Math.exp(-0.5 * (Math.log(SPECTRUM_HZ[bin] / 1.2) / 0.28) ** 2),
);

/** The belief one step later, given the new evidence. */
export function advanceBelief(before: Belief | undefined, odds: readonly number[]): Belief {
  const held = before ? (1 - GOES) * total(before) : 0;
  const fresh = (COMES * (1 - held)) / total(USUAL);
  const joint = USUAL.map((usual, bin) => {
    let prior = fresh * usual;
    for (let from = Math.max(SLOWEST, bin - 8); before && usual && from <= Math.min(FASTEST, bin + 8); from++)
      prior +=
        ((1 - GOES) * before[from] * STEP_HZ * Math.exp(-0.5 * (((bin - from) * STEP_HZ) / DRIFT_HZ) ** 2)) /
        (DRIFT_HZ * Math.sqrt(2 * Math.PI));
    return prior * (odds[bin] ?? 0) ** (before ? NEW_SHARE : 1);
  });
  const sum = total(joint) + (1 - COMES) * (1 - held);
  return joint.map((value) => value / sum);
}

/** The likeliest rate, and the probability that the truth is near it. */
export function likeliest(belief: Belief): { hz: number; bin: number; probability: number } {
  const bin = belief.indexOf(Math.max(...belief));
  const near = [...belief.keys()].filter((at) => Math.abs(at - bin) * STEP_HZ <= NEAR_HZ);
  const probability = near.reduce((sum, at) => sum + belief[at], 0);
  return {
    bin,
    probability,
    hz: near.reduce((sum, at) => sum + belief[at] * SPECTRUM_HZ[at], 0) / probability || SPECTRUM_HZ[bin],
  };
}
