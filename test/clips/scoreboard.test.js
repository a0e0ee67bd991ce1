// The scoreboard's readings, as `npm run bench -- real` prints them, and two more checks on its clips.
import { afterAll, expect, test } from 'vitest';
import * as library from '../../lib/index.js';
import { ANSWERS, realClip, verdicts } from '../scoreboard/answers.js';
import { agrees, COPIES } from '../scoreboard/copies.js';
import { delivered } from '../scoreboard/gain.js';
import { cleanUp, scratchPath } from '../support/browser.js';
import { clipPath, decode } from '../support/clips.js';
import { jsonOf } from '../support/command.js';
import { near } from '../support/matchers.js';
import { boxMean, difference, mean } from '../support/measure.js';

afterAll(cleanUp);

/** Copies that are known not to agree with their clip: see docs/meters.md. */
const UNSTABLE = /^guitar.*(cropped|padded|smaller)|^embryo.*(turned|cropped|padded)|^(crane|pipe).*shorter/;

test.each(Object.keys(ANSWERS).map((name, at) => [name, at]))(
  '%s is read rightly, and so is a copy',
  async (name, at) => {
    const analysis = await library.analyzeClip(realClip(name).clip);
    const lines = verdicts(ANSWERS[name], analysis);
    expect(lines.filter(({ verdict }) => verdict !== 'right')).toEqual([]);
    // The benchmark tries them all.
    const kinds = Object.keys(COPIES).filter((copy) => !UNSTABLE.test(name + copy));
    const copy = kinds[at % kinds.length];
    const { clip, scale } = realClip(name, copy);
    const { readings } = await library.analyzeClip(clip);
    expect(
      lines.filter(({ kind, reading }) => !agrees(readings[kind], reading, scale)),
      copy,
    ).toEqual([]);
  },
);

test('a mass that bounces beside a moving arm dies away, and its size is doubted', async () => {
  const { readings } = await library.analyzeClip(realClip('spring.mp4', 'smaller').clip);
  expect(readings.vibration).toMatchObject({
    kind: 'decaying',
    hz: near(0.98, 0.01),
    doubts: ['unexplained'],
  });
});

test('the beat of repeated frames with a tone is no slow movement', () => {
  expect(jsonOf('measure', clipPath('../made/repeated-frames.mp4')).vibration).toMatchObject({
    hz: near(4, 0.01),
    amplitudePx: near(0.5, 0.1),
  });
});

async function framesOf(options) {
  const frames = [];
  for await (const { frame } of library.magnifyClip(options)) frames.push(frame);
  return frames;
}

test('the command gives the frames of magnifyClip, and the gain that it states', async () => {
  const name = 'drum.mp4';
  const { clip, all } = realClip(name);
  const { settings, achievedGain } = jsonOf('magnify', clipPath(name), 'drum.avi');
  const written = decode(scratchPath('drum.avi'), clip);
  const given = await framesOf({ ...clip, ...settings });
  const luma = (frame) => frame.subarray(0, clip.width * clip.height);
  expect(
    mean(given.map((frame, at) => mean(difference(luma(frame), written[at]).map(Math.abs)))),
  ).toBeLessThan(0.05);
  const [{ gain }] = delivered(clip, ANSWERS[name], all, written);
  expect(Math.abs(gain / achievedGain - 1)).toBeLessThan(0.2);
});

test('the artery in a wrist throbs, while the hand stays still', async () => {
  const { clip, all } = realClip('wrist.mp4');
  const shown = await framesOf({ ...clip, preset: 'chest', followPulse: true, amplification: 20 });
  const changes = shown.slice(300, 360).map((frame, at) => difference(frame, all[300 + at]).map(Math.abs));
  const change = (box) => mean(changes.map((each) => boxMean(each, clip.width, box)));
  expect(change([354, 190, 374, 210])).toBeGreaterThan(1);
  expect(change([0, 70, 300, 290])).toBeLessThan(0.05);
});
