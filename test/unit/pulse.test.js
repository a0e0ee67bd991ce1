import { describe, expect, test } from 'vitest';
import { analyzeClip } from '../../src/engine/index.ts';
import { BandPass } from '../../src/engine/signal/band-pass.ts';
import { findBeats, meanRate, timingError } from '../../src/engine/skin/pulse/beats.ts';
import { near } from '../support/matchers.js';
import { centred, mean, rms } from '../support/measure.js';
import { beat, FACE_SIZE, faceScene, SKIN, wander } from '../support/people.js';
import { given, lastReading, readings, wrong } from '../support/readings.js';
import { normal, TAU, timeline } from '../support/scenes.js';

const PULSE = { kind: 'pulse', ...FACE_SIZE };
const watch = (scene, seconds = 14) => readings(PULSE, faceScene(scene), timeline({ fps: 30, seconds }));
const bpmOf = async (scene, times = timeline({ fps: 30, seconds: 12 })) =>
  60 * (await lastReading(PULSE, faceScene(scene), times)).hz;
const sway = (time) => Math.sin(TAU * 1.2 * time);
const lamp = (red, green, blue) => (time) => [red, green, blue].map((share) => 1 + share * sway(time));

describe('gives no reading for', () => {
  test.each([
    ['a photograph', {}],
    ...[0.3, 1, 3].map((px) => [
      `a photograph shaken by ${px} px`,
      { seed: 10 * px, camera: (time) => [px * sway(time), 0.6 * px * sway(time)] },
    ]),
    ['a photograph waved before a wall', { head: (time) => [0, 2 * sway(time)] }],
    ['a wall', { present: () => false }],
    ['a wall the color of skin', { present: () => false, wall: SKIN.light }],
    ['a white lamp flickering at 1.2 Hz', { light: lamp(0.02, 0.02, 0.02) }],
    ['a faint flicker', { light: lamp(0.004, 0.004, 0.004), noise: 1 }],
    ['a warm lamp flickering', { light: lamp(0.02, 0.012, 0.005) }],
    ['a cold lamp flickering', { light: lamp(0.008, 0.012, 0.02) }],
    ['a lamp flickering in the color of blood', { light: lamp(0.004, 0.01, 0.007) }],
  ])('%s', async (_name, scene) => {
    const taken = await watch(scene);
    expect(given(taken)).toEqual([]);
    expect(taken.at(-1)).toMatchObject({ state: 'no-signal', reason: expect.stringMatching(/\w+/) });
  });
});

test.each([45, 60, 85, 120, 150, 180])(
  '%i bpm with a strong harmonic and slow noise reads as the fundamental',
  async (bpm) => {
    const drift = wander(bpm, 0.05, 0.4);
    const light = (time) => [1 + 0.02 * drift(time), 1 + 0.018 * drift(time), 1 + 0.016 * drift(time)];
    expect(Math.abs((await bpmOf({ pulse: beat(bpm, 1.1), light })) - bpm)).toBeLessThan(2);
  },
);

test.each([61, 64, 67])('%i bpm is told from its neighbors', async (bpm) => {
  expect(Math.abs((await bpmOf({ pulse: beat(bpm) })) - bpm)).toBeLessThan(1);
});

test.each([
  [1, 2],
  [2, 0.6],
  [3, 0.6],
])('72 bpm is read through head movement and exposure steps (%i)', async (seed, fastestHz) => {
  const [x, y] = [wander(seed, 0.2, fastestHz), wander(seed + 9, 0.2, fastestHz)];
  const light = (time) => Array(3).fill([1, 1.15, 0.9, 1.05][Math.floor(time / 3.7) % 4]);
  const taken = await watch(
    { seed, pulse: beat(72), head: (time) => [seed * x(time), seed * y(time)], light },
    16,
  );
  expect(wrong(taken, 72, 3)).toEqual([]);
  expect(given(taken).length).toBeGreaterThanOrEqual(6);
});

test('beats whose spacing varies by 50 ms are timed within 20 ms, over the whole clip', async () => {
  const gaussian = normal(3);
  const beats = [-0.4];
  while (beats.at(-1) < 26) beats.push(beats.at(-1) + 0.85 + 0.05 * gaussian());
  // Blood comes quickly and leaves slowly.
  const pulse = (time) =>
    beats.reduce((sum, at) => sum + 2.5 * Math.exp(-(((time - at) / (time < at ? 0.12 : 0.3)) ** 2)), 0);
  const scene = faceScene({ pulse });
  const frames = () =>
    timeline({ fps: 30, seconds: 25 }).map(({ time, stampUs }) => ({
      frame: scene(time),
      timestamp: stampUs,
    }));
  const { series } = await analyzeClip({ ...FACE_SIZE, frames });
  expect(series.beats.length).toBeGreaterThanOrEqual(beats.filter((at) => at > 1 && at < 24).length);
  const errors = series.beats.map((time) =>
    beats.map((at) => time - at).reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a)),
  );
  // An uneven wave's trough lies a little after its peak of blood, alike in every beat.
  expect(Math.abs(mean(errors))).toBeLessThan(0.06);
  expect(rms(centred(errors))).toBeLessThan(0.02);
  expect(series.beatErrorSeconds).toSatisfy((seconds) => seconds > rms(centred(errors)) && seconds < 0.05);
  expect(series.pulse.map(({ hz }) => Math.round(hz / 0.2))).toEqual(series.pulse.map(() => 6));
});

test.each([1, 2, 3, 4, 5, 6])(
  'a rate that swings with each breath is that of its beats, counted (%i)',
  (seed) => {
    const [gaussian, hz] = [normal(seed), 0.8 + 0.2 * seed];
    const phase = (at) => (hz * at) / 30 + 0.08 * Math.sin((TAU * at) / 130 + seed);
    const wave = Float64Array.from({ length: 300 }, (_, at) => Math.cos(TAU * phase(at)) + 0.3 * gaussian());
    // The guess is four beats a minute out.
    const rate = meanRate(wave, (hz + 0.07) / 30);
    expect(1800 * Math.abs(rate - (phase(299) - phase(0)) / 299)).toBeLessThan(2);
    const counts = findBeats(wave, rate).map((at) => Math.floor(phase(at)));
    expect(counts.length).toBeGreaterThan(10 * hz - 2);
    expect(counts, 'none is missed, and none is added').toEqual(counts.map((_, at) => counts[0] + at));
  },
);

test('no beat is marked where the wave is flat, and the beats’ stated error is their scatter', () => {
  const gaussian = normal(4);
  const wave = Float64Array.from(
    { length: 300 },
    (_, at) => (at < 180 ? Math.cos(TAU * 0.04 * at) : 0) + 0.03 * gaussian(),
  );
  expect(findBeats(wave, 0.04).map(Math.floor)).toEqual([12, 37, 62, 87, 112, 137, 162]);
  expect(timingError(Array.from({ length: 300 }, (_, at) => at + 0.1 * gaussian()))).toEqual(near(0.1, 0.15));
});

test('a tone passes the blush’s filter with no jump when that is narrowed or widened', () => {
  const filter = new BandPass();
  for (let at = 0; at < 400; at++) {
    const tone = Math.sin(TAU * 0.03 * at);
    const passed = filter.step(tone + 5, 0.03, at % 100 < 50 || at < 250 ? 1.5 : 3);
    if (at > 200) expect(Math.abs(passed - tone)).toBeLessThan(0.1);
  }
});

test.each([
  ['the person leaves', { present: (time) => time < 10 }],
  ['the person leaves a wall the color of skin', { present: (time) => time < 10, wall: [170, 130, 100] }],
  ['the lights go off', { light: (time) => Array(3).fill(time < 10 ? 1 : 0.04) }],
])('the reading clears within 3 s when %s', async (_name, scene) => {
  const taken = await watch({ pulse: beat(72), ...scene }, 18);
  expect(taken[8].state).toBe('ok');
  expect(given(taken.filter(({ time }) => time >= 13))).toEqual([]);
});

test('under two seconds of frames is "measuring"', async () => {
  const taken = await readings(PULSE, faceScene({ pulse: beat(72) }), timeline({ fps: 30, seconds: 2 }), 0);
  expect(new Set(taken.map(({ state }) => state))).toEqual(new Set(['measuring']));
});

test.each([
  ['jitter', timeline({ fps: 30, seconds: 12, jitter: 0.4 })],
  ['20% of frames dropped', timeline({ fps: 30, seconds: 12, jitter: 0.2, loss: 0.2 })],
  [
    'a fall from 30 to 15 fps',
    timeline({ fps: 30, seconds: 14, jitter: 0.1 }).filter(({ time }, at) => time < 8 || at % 2),
  ],
  ['187 fps', timeline({ fps: 187, seconds: 7, jitter: 0.3 })],
])('the rate holds within 2% through %s', async (_name, times) => {
  expect(Math.abs((await bpmOf({ pulse: beat(72) }, times)) / 72 - 1)).toBeLessThan(0.02);
});

// Melanin hides blood, so darker skin gets a weaker pulse as well as less light.
test.each([
  ['light', 0.004],
  ['medium', 0.003],
  ['dark', 0.002],
])('%s skin is read', async (tone, depth) => {
  const taken = (await watch({ skin: SKIN[tone], depth, pulse: beat(77) }, 16)).slice(9);
  expect(wrong(taken, 77, 2)).toEqual([]);
  expect(given(taken).length).toBeGreaterThan(0.7 * taken.length);
});
