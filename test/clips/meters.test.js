import { expect, test } from 'vitest';
import { loadClip } from '../support/clips.js';
import { given, readings, wrong } from '../support/readings.js';
import { timeline } from '../support/scenes.js';

function readClip(name, kind, seconds) {
  const { width, height, fps, frames } = loadClip(name);
  const times = timeline({ fps, seconds: seconds ?? frames.length / fps });
  return readings({ kind, width, height }, (_, at) => frames[at], times);
}

test.each([
  ['face', 53],
  ['wrist', 56],
])('%s reads %i a minute within ten seconds', async (name, bpm) => {
  const taken = await readClip(name, 'pulse', 10);
  expect(taken.at(-1).state).toBe('ok');
  expect(wrong(taken, bpm, 3)).toEqual([]);
});

test.each([
  ['fork-64hz-500fps', 64],
  ['fork-128hz-250fps', 122],
  ['compressor-240fps', 32.1],
])('%s reads %f Hz', async (name, hz) => {
  expect(Math.abs((await readClip(name, 'vibration')).at(-1).hz / hz - 1)).toBeLessThan(0.01);
});

test.each(['crane', 'compressor-240fps'])('%s has no pulse', async (name) => {
  expect(given(await readClip(name, 'pulse'))).toEqual([]);
});
