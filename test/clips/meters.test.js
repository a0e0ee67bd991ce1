import { afterAll, expect, test } from 'vitest';
import { cleanUp } from '../support/browser.js';
import { loadClip } from '../support/clips.js';
import { everyone, poorFootage, realPeople } from '../support/poor-footage.js';
import { given, readings, wrong } from '../support/readings.js';
import { timeline } from '../support/scenes.js';

afterAll(cleanUp);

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

test('with any one fault, four readings in five are given and right, and hardly one is wrong', async () => {
  const results = await poorFootage(realPeople(), 'one fault');
  const share = (rows, isCounted) =>
    rows.flatMap(({ errors }) => errors).filter(isCounted).length /
    rows.reduce((sum, { asked }) => sum + asked, 0);
  const of = (name) => results.filter(({ source }) => source === name);
  for (const rows of [results, of('face'), of('woman')])
    expect(share(rows, (error) => error <= 6)).toBeGreaterThanOrEqual(0.8);
  expect(share(results, (error) => error > 10)).toBeLessThanOrEqual(0.03);
}, 300_000);

test('on poor footage that is also compressed, a face is read four times in five, and hardly a reading is wrong', async () => {
  const results = await poorFootage(everyone(), 'then encoded fast', 18);
  const errors = results.flatMap((result) => result.errors);
  expect(errors.length).toBeGreaterThan(40);
  expect(errors.filter((error) => error > 10).length).toBeLessThanOrEqual(0.03 * errors.length);
  // The woman's own rate is known only to a few beats.
  const known = results.filter(({ source }) => source !== 'woman').flatMap((result) => result.errors);
  expect(known.filter((error) => error > 4).length).toBeLessThanOrEqual(known.length / 20);
  const faces = results.filter(({ source }) => source === 'face');
  expect(
    faces.flatMap((result) => result.errors).filter((error) => error <= 6).length,
  ).toBeGreaterThanOrEqual(0.8 * faces.length * faces[0].asked);
}, 300_000);
