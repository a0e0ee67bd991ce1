// A stated error is a true one.
import { expect, test } from 'vitest';
import { strongestResponse } from '../../src/engine/modal-analysis/wave-tone.ts';
import { mean, rms } from '../support/measure.js';
import { normal, seeded, TAU } from '../support/scenes.js';

function decay(ratio, cycles, gaussian, start) {
  return Float64Array.from({ length: 600 }, (_, at) => {
    const turn = TAU * cycles * Math.max(0, at - 30 - 120 * start);
    return Math.exp(-ratio * turn) * Math.sin(turn * Math.sqrt(1 - ratio ** 2)) + 0.02 * gaussian();
  });
}

/** A resonance that white noise drives: an autoregression with its poles. */
function ambient(ratio, cycles, gaussian) {
  const radius = Math.exp(-ratio * TAU * cycles);
  const pull = 2 * radius * Math.cos(TAU * cycles * Math.sqrt(1 - ratio ** 2));
  const all = [0, 0];
  while (all.length < 2400) all.push(pull * all.at(-1) - radius ** 2 * all.at(-2) + gaussian());
  const noise = 0.1 * rms(all);
  return Float64Array.from(all.slice(600), (value) => value + noise * gaussian());
}

test.each([
  ['decaying', decay],
  ['random', ambient],
])('over 200 %s responses, the truth is within two errors nine times in ten', (kind, make) => {
  const random = seeded(1);
  const misses = Array.from({ length: 200 }, (_, run) => {
    const [ratio, cycles] = [0.01 * 9 ** random(), 0.05 * 4 ** random()];
    const x = make(ratio, cycles, normal(run + 1), random());
    const found = strongestResponse([x, x.map(() => 0)]);
    if (found?.kind !== kind) return [];
    const { damping } = found;
    return [[(damping.ratio - ratio) / damping.error, (found.cycles - cycles) / damping.cyclesError]];
  }).flat();
  expect(misses.length).toBeGreaterThan(160);
  for (const each of [0, 1].map((at) => misses.map((miss) => miss[at]))) {
    expect(mean(each.map((miss) => Number(Math.abs(miss) < 2)))).toBeGreaterThanOrEqual(0.9);
    expect(rms(each), 'and the error is not far too large').toBeGreaterThan(0.5);
  }
});
