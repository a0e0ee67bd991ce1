import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Clock } from '../../src/engine/signal/clock.ts';
import { Timeline } from '../../src/pipeline/saving/timeline.ts';
import { holds } from '../support/property.js';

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

test('a source that doubles its rate keeps real time', () => {
  expect(copies(Array(12).fill(1), (at) => (at < 4 ? 100 : 200))).toEqual([
    1, 1, 1, 1, 0, 1, 0, 1, 0, 1, 0, 1,
  ]);
});

test('whatever a source’s rate does, each frame is written within two frames and 1% of its time', () =>
  holds(40, fc.array(fc.integer({ min: 8, max: 120 }), { minLength: 2, maxLength: 5 }), async (rates) => {
    const clock = new Clock();
    const timeline = new Timeline(rates[0]);
    let seconds = 0;
    for (const fps of rates)
      for (let at = 0; at < 2 * fps; at++, seconds += 1 / fps)
        timeline.push({ steps: Math.max(0, clock.tick(1e6 * seconds)), fps: clock.fps, seconds });
    let written = 0;
    for (let next = timeline.shift(true); next; next = timeline.shift(true)) {
      const slack = 2 / Math.min(...rates) + 0.01 * next.frame.seconds;
      if (next.copies > 0) expect(Math.abs(written / rates[0] - next.frame.seconds)).toBeLessThan(slack);
      written += next.copies;
    }
  }));

test('a source that falls to half its rate keeps real time', () => {
  expect(copies(Array(8).fill(1), (at) => (at < 4 ? 100 : 50))).toEqual([1, 1, 1, 2, 2, 2, 2, 1]);
});
