// Steps at which all patches jump at once, each its own way: a keyframe, or a knock.
import { mean, quantile } from '../../signal/statistics.ts';
import type { Patch } from './patches.ts';

/** Times the usual scatter: for a step to be left out, and to count as a spike. */
const [JOLT, SPIKE] = [1.8, 1.2];
/** How well spikes must line up with a period, from 0 to 1. */
const LEAST_LIKENESS = 0.75;
const [SLOWEST_HZ, FASTEST_HZ] = [1 / 1.5, 3.2];

/** Sets those steps to 0. Returns each step's scatter. */
export function dropJolts(patches: readonly Patch[]): Float64Array {
  const count = patches[0]?.steps[1].length ?? 0;
  const scatter = new Float64Array(count);
  const steps = new Float64Array(patches.length);
  for (let at = 0; at < count; at++) {
    for (let index = 0; index < steps.length; index++) steps[index] = patches[index].steps[1][at];
    const shared = mean(steps);
    for (const step of steps) scatter[at] += Math.abs(step - shared);
  }
  const limit = JOLT * quantile(scatter, 0.7);
  for (let at = 0; at < count; at++)
    if (scatter[at] > limit) for (const patch of patches) for (const channel of patch.steps) channel[at] = 0;
  return scatter;
}

/** The rate of a scatter that spikes as regularly as keyframes do. */
export function spikeRate(scatter: Float64Array, rate: number): number | undefined {
  const usual = quantile(scatter, 0.5);
  const spikes = Array.from(scatter, (value, at) => ({
    at,
    size: Math.min(3, value / usual - SPIKE),
  })).filter(({ size }) => size > 0);
  // A few faint spikes line up by chance.
  const total = spikes.reduce((sum, { size }) => sum + size, 0.3);
  let found: number | undefined;
  let best = LEAST_LIKENESS;
  for (let hz = FASTEST_HZ; hz > Math.max(SLOWEST_HZ, (3 * rate) / scatter.length); hz /= 1.003) {
    let re = 0;
    let im = 0;
    for (const { at, size } of spikes) {
      re += size * Math.cos((2 * Math.PI * at * hz) / rate);
      im += size * Math.sin((2 * Math.PI * at * hz) / rate);
    }
    if (Math.hypot(re, im) / total > best) [found, best] = [hz, Math.hypot(re, im) / total];
  }
  return found;
}
