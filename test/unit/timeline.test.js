import { expect, test } from 'vitest';
import { Timeline } from '../../src/pipeline/saving/timeline.ts';

function copies(steps, fps = () => 100) {
  const timeline = new Timeline(100);
  for (const [at, count] of steps.entries()) timeline.push({ steps: count, fps: fps(at) });
  return steps.map(() => timeline.shift(true).copies);
}

test('a lost frame is filled by the one before it', () => {
  expect(copies([1, 1, 3, 1, 1, 1, 1, 1])).toEqual([1, 3, 1, 1, 1, 1, 1, 1]);
});

test('a pause that a burst makes up for loses nothing', () => {
  expect(copies([1, 1, 4, 0, 0, 0, 1, 1])).toEqual(Array(8).fill(1));
});

test('a source that falls to half its rate keeps real time', () => {
  expect(copies(Array(8).fill(1), (at) => (at < 4 ? 100 : 50))).toEqual([1, 1, 1, 2, 2, 2, 2, 1]);
});
