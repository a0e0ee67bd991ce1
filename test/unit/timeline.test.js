import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Timeline } from '../../src/pipeline/saving/timeline.ts';
import { holds } from '../support/property.js';
import { seeded } from '../support/scenes.js';

/** How often each frame is written at 100 fps, given each one's distance from the last in hundredths of a second. */
function copies(steps) {
  const timeline = new Timeline(100);
  let timestampUs = 0;
  for (const step of steps) {
    timestampUs += 1e4 * step;
    timeline.push({}, timestampUs);
  }
  return steps.map(() => timeline.shift(true).copies);
}

test('a lost frame is filled by the one before it', () => {
  expect(copies([1, 1, 3, 1, 1, 1, 1, 1])).toEqual([1, 3, 1, 1, 1, 1, 1, 1]);
});

test('a pause that a burst makes up for loses nothing', () => {
  expect(copies([1, 1, 4, 0, 0, 0, 1, 1])).toEqual(Array(8).fill(1));
});

test('a source that falls to half its rate keeps real time', () => {
  expect(copies([1, 1, 1, 1, 2, 2, 2, 2])).toEqual([1, 1, 1, 2, 2, 2, 2, 1]);
});

test('a source that doubles its rate keeps real time', () => {
  expect(copies([1, 1, 1, 1, ...Array(8).fill(0.5)])).toEqual([1, 1, 1, 1, 0, 1, 0, 1, 0, 1, 0, 1]);
});

test.each([0.997, 1.003])(
  'a jittery source at %f times the file’s period has each frame written once',
  (period) => {
    const random = seeded(1);
    const times = Array.from({ length: 5000 }, (_, at) => period * at + 0.3 * random());
    expect(new Set(copies(times.map((time, at) => time - (times[at - 1] ?? 0))))).toEqual(new Set([1]));
  },
);

test('whatever a source’s rate does, each frame is written within two frames and 0.4% of its time', () =>
  holds(40, fc.array(fc.integer({ min: 8, max: 120 }), { minLength: 2, maxLength: 5 }), async (rates) => {
    const timeline = new Timeline(rates[0]);
    let seconds = 0;
    for (const fps of rates)
      for (let at = 0; at < 2 * fps; at++, seconds += 1 / fps) timeline.push(seconds, 1e6 * seconds);
    let written = 0;
    for (let next = timeline.shift(true); next; next = timeline.shift(true)) {
      const slack = 2 / Math.min(...rates) + 0.004 * next.frame;
      if (next.copies > 0) expect(Math.abs(written / rates[0] - next.frame)).toBeLessThan(slack);
      written += next.copies;
    }
  }));
