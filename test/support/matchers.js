import { expect } from 'vitest';

/** Matches a figure within a share of another. */
export const near = (wanted, share) =>
  expect.toSatisfy((found) => Math.abs(found / wanted - 1) <= share, `within ${share} of ${wanted}`);
