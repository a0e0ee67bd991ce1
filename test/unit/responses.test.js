// Modes that are no small steady tone.

import { expect, test } from 'vitest';
import { runAnalysis } from '../../src/engine/clip/analyze.ts';
import { findModes } from '../../src/engine/index.ts';
import { matchAliases } from '../../src/engine/shapes/aliases.ts';
import { near } from '../support/matchers.js';
import { TAU } from '../support/scenes.js';
import { film, filmPart } from '../support/vibration.js';

const size = { width: 160, height: 96 };
const sideways = () => [1, 0];
const bending = (order) => (x) => [0, Math.sin((order * Math.PI * x) / size.width)];
const tone =
  (px, hz, phase = 0) =>
  (time) =>
    px * Math.sin(TAU * hz * time + phase);
const analyze = (frames, options) => runAnalysis({ ...size, frames, ignoresPeople: true, ...options });
const modesOf = async (...args) => (await analyze(...args)).movement.modes.map(({ summary }) => summary);

test.each([
  [0.01, 12.63],
  [0.3, 12.63],
  [0.3, 13.5],
  [2, 7.7],
  [30, 0.9],
  [30, 3.1],
])('a pure tone of %f px at %f Hz lists nothing else over a twentieth of itself', async (px, hz) => {
  const [first, ...others] = await modesOf(filmPart((time) => [tone(px, hz)(time), 0], { size, count: 300 }));
  expect(first).toMatchObject({
    kind: 'steady',
    hz: near(hz, 0.005),
    amplitudePx: near(px, 0.12),
    doubts: [],
  });
  expect(others.filter(({ amplitudePx }) => amplitudePx > px / 20)).toEqual([]);
});

test.each([
  [120, 6.3],
  [30, 1.4],
])('eight strips at %i fps are all listed, each in its place', async (fps, apart) => {
  const wide = { width: 256, height: 96 };
  const strips = [0, 1, 2, 3, 4, 5, 6, 7].map((strip) => [
    (x) => [0, Number(x >> 5 === strip)],
    tone(0.4, 5 + apart * strip, strip),
  ]);
  const modes = (await modesOf(film(strips, { size: wide, fps }), wide)).filter(
    ({ amplitudePx }) => amplitudePx > 0.02,
  );
  expect(
    modes
      .toSorted((a, b) => a.hz - b.hz)
      .map(({ hz, amplitudePx, region }) => [hz, amplitudePx, Math.floor(8 * (region.x + region.width / 2))]),
  ).toEqual(strips.map((_, strip) => [near(5 + apart * strip, 0.002), near(0.4, 0.1), strip]));
});

test('a cut to another scene divides the analysis', async () => {
  const scenes = [
    film([[bending(1), tone(0.4, 17)]], { size, count: 400 }),
    film([], { size, count: 200, seed: 9 }),
  ];
  function* frames() {
    let at = 0;
    for (const scene of scenes)
      for (const { frame } of scene()) yield { frame, timestamp: (1e6 * at++) / 120 };
  }
  expect(await modesOf(frames)).toMatchObject([
    { kind: 'steady', hz: near(17, 0.002), amplitudePx: near(0.4, 0.1), endSeconds: near(3.33, 0.02) },
  ]);
});

test('three taps give one decaying mode, with its damping', async () => {
  const ring = (time) => (time > 0 ? Math.exp(-0.03 * TAU * 17 * time) * Math.sin(TAU * 17 * time) : 0);
  const wave = (time) => 0.3 * ring(time - 0.5) + 0.2 * ring(time - 1.9) + 0.4 * ring(time - 3.3);
  const { movement, signals } = await analyze(film([[bending(1), wave]], { size }));
  expect(movement.modes.map(({ summary }) => summary)).toMatchObject([
    { kind: 'decaying', hz: near(17, 0.005), dampingRatio: near(0.03, 0.1), amplitudePx: near(0.4, 0.15) },
  ]);
  expect(signals[0].course).toBe('decaying');
});

test('a machine that speeds up is one sweep', async () => {
  expect(
    await modesOf(film([[sideways, (time) => 0.1 * Math.sin(TAU * (10 * time + 4 * time ** 2))]], { size })),
  ).toMatchObject([{ kind: 'sweep', lowHz: near(10, 0.15), highHz: near(50, 0.05), isResonance: false }]);
});

test.each([
  ['jolt', (time) => (time > 3 && time < 3.1 ? 0.1 : 0), 3],
  ['sag', (time) => 0.15 * (1 + Math.tanh(2 * (time - 2.5))), 2],
])('a %s is found, with when', async (course, wave, startSeconds) => {
  const { signals } = await analyze(film([[(x) => [0, Number(x < 80)], wave]], { size }));
  expect(signals).toMatchObject([
    {
      kind: 'movement',
      course,
      startSeconds: near(startSeconds, 0.15),
      amplitude: near(course === 'sag' ? 0.3 : 0.1, 0.25),
    },
  ]);
});

test('with a capture rate, a fall from 60 to 30 fps leaves the frequency right', async () => {
  const all = film([[bending(1), tone(0.2, 9)]], { size, fps: 60, count: 600 });
  function* frames() {
    let at = 0;
    for (const each of all()) if (at++ < 300 || at % 2) yield each;
  }
  expect((await modesOf(frames, { captureFps: 60 }))[0].hz).toEqual(near(9, 0.005));
});

test.each([0.4, 30])(
  'in a region, a part that moves %f px has that amplitude, in its shape too',
  async (px) => {
    const frames = filmPart((time) => [tone(px, 1.3)(time), 0], { size, count: 200 });
    const [{ amplitudePx, shape }] = (
      await findModes({ ...size, frames, region: { x: 0.39, y: 0.32, width: 0.22, height: 0.36 } })
    ).modes;
    const middle = Math.floor(48 / shape.cellPx) * shape.columns + Math.floor(80 / shape.cellPx);
    expect([amplitudePx, shape.amplitudeX[middle]]).toEqual([near(px, 0.1), near(px, 0.15)]);
  },
);

test('a second clip matches only a mode of like place and size', () => {
  const at = (x) => ({ x, y: 0.4, width: 0.1, height: 0.1 });
  const clip = (fps, ...modes) => ({
    fps,
    frameCount: 600,
    modes: modes.map(([hz, amplitudePx, x]) => ({ hz, amplitudePx, wanderHz: 0, region: at(x) })),
  });
  const fits = (...modes) => matchAliases(clip(100, [28, 1, 0.1]), clip(187, ...modes)).map(({ hz }) => hz);
  expect([fits([59, 1, 0.1]), fits([59, 1, 0.8]), fits([5, 1, 0.1], [59, 0.02, 0.1])]).toEqual([
    [128],
    [],
    [],
  ]);
});
