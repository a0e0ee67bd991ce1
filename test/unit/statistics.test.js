import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quantile } from '../../src/engine/signal/statistics.ts';
import { holds } from '../support/property.js';

const values = fc.oneof(
  fc.array(fc.double(), { minLength: 1, size: 'medium' }),
  fc.array(fc.nat(3), { minLength: 1, size: 'medium' }),
);

test('a quantile is the value that a sort puts there', () =>
  holds(300, values, fc.nat(100), async (all, percent) => {
    const rank = Math.min(all.length - 1, Math.floor((percent / 100) * all.length));
    // Adding 0 makes the two zeros one.
    expect(quantile(all, percent / 100) + 0).toBe(Float64Array.from(all).sort()[rank] + 0);
  }));
