// The scoreboard of real footage, as `npm run bench -- real` prints it.
import { afterAll, expect, test } from 'vitest';
import * as library from '../../lib/index.js';
import { ANSWERS, realClip, verdicts } from '../scoreboard/answers.js';
import { delivered, SHARES, sharesOfGain } from '../scoreboard/gain.js';
import { cleanUp, scratchPath } from '../support/browser.js';
import { clipPath, decode } from '../support/clips.js';
import { jsonOf } from '../support/command.js';
import { boxMean, difference, mean } from '../support/measure.js';

afterAll(cleanUp);

/** Readings that are known not to be right: see docs/meters.md. */
const NOT_RIGHT = {
  'fingertip.mkv': 'silent',
  'pipe.mp4': 'silent',
  'ring-down.mp4': 'wrong',
  'fast-pendulum.avi': 'wrong',
  'spring.mp4': 'wrong',
  'heart-cells.avi': 'wrong',
  'embryo.mp4': 'wrong',
};

/** Shares that are known to miss their target, and must get no worse: see docs/warp.md. */
const MISSES = {
  'shaker-62hz.mp4': { live: [0.4, 1.3] },
  'fridge-120fps.h264': { loop: [0.72, 1.2] },
  'motor.mp4': { loop: [0.8, 1.32] },
};

test.each(Object.entries(ANSWERS))('%s is read rightly, and gets its gain', async (name, answer) => {
  const footage = realClip(name);
  const analysis = await library.analyzeClip(footage.clip);
  for (const { kind, verdict } of verdicts(answer, analysis))
    expect.soft(['right', NOT_RIGHT[name]], kind).toContain(verdict);
  if (!answer.region) return;
  const scores = await sharesOfGain(library, footage, answer, analysis.settings);
  for (const [way, [least, most]] of Object.entries({ ...SHARES, ...MISSES[name] })) {
    if (way === 'loop' && !scores.loop) continue;
    expect.soft(scores[way].share, way).toSatisfy((share) => share >= least && share <= most);
    expect.soft(scores[way].still, `still parts, ${way}`).toBeLessThan(0.25);
  }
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
