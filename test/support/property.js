import fc from 'fast-check';
import { CHOICES } from '../../src/engine/settings/schema.ts';

/** Checks a property on the same cases every run. */
export const holds = (numRuns, ...parts) =>
  fc.assert(fc.asyncProperty(...parts), { seed: 20261221, numRuns });

export const anySize = (most) =>
  fc.record({ width: fc.integer({ min: 1, max: most }), height: fc.integer({ min: 1, max: most }) });

const between = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((tenths) => tenths / 10);

export const anySettings = (longestHistory) =>
  fc
    .record({
      method: fc.constantFrom(...CHOICES.method),
      filter: fc.constantFrom(...CHOICES.filter),
      unit: fc.constantFrom(...CHOICES.unit),
      levels: fc.integer({ min: 0, max: 8 }),
      history: fc.integer({ min: 16, max: longestHistory }),
      low: between(0, 20),
      high: between(0, 20),
      amplification: between(-1, 2000),
      chroma: between(0, 1),
      cutoff: fc.constantFrom(0, 0, 8, 16, 40, 1000),
      steadyLight: fc.boolean(),
      stabilize: fc.boolean(),
      limit: fc.boolean(),
    })
    .map((settings) => ({ ...settings, high: settings.low + settings.high }));
