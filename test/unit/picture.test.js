// A file's picture, which is drawn from its tracks, and what it says of its gain.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { magnifyFrames } from '../../src/engine/clip/magnify.ts';
import { findModes, magnifyClip } from '../../src/engine/index.ts';
import { reachOf } from '../../src/engine/optical-flow/dense/reach.ts';
import { resolveSettings } from '../../src/engine/settings/resolve.ts';
import { fieldAt } from '../../src/engine/shapes/plan.ts';
import { ThrobPlanner } from '../../src/engine/shapes/throb-planner.ts';
import { butterworthPower } from '../../src/engine/signal/filters/butterworth.ts';
import { filterZeroPhase } from '../../src/engine/signal/zero-phase.ts';
import { pictureContext } from '../../src/media/files/context.ts';
import { describeGain } from '../../src/text/video-notes.ts';
import { correlation, difference, displacement, peak, rms, toneAmplitude } from '../support/measure.js';
import { holds } from '../support/property.js';
import { normal, paint, seeded, TAU } from '../support/scenes.js';
import { film, filmPart } from '../support/vibration.js';

const size = { width: 128, height: 64 };
const [LEFT, RIGHT] = [
  [8, 8, 48, 56],
  [80, 8, 120, 56],
];
const [still] = Array.from(film([], { size, noise: 0, count: 1 })(), ({ frame }) => frame);
const tone = (px, hz) => (time) => px * Math.sin(TAU * hz * time);
const onLeft = (x) => [Number(x < 64), 0];
const MACHINE = { preset: 'machine', low: 7, high: 16, amplification: 19 };

async function all(frames) {
  const list = [];
  for await (const each of frames) list.push({ ...each, frame: each.frame.slice() });
  return list;
}

const pathOf = (frames, box) =>
  frames.map(({ frame, timestamp }) => [timestamp / 1e6, displacement(frame, still, size.width, box)]);

test('a zero-phase filter gives a tone its gain, with no lag, up to both ends of a drifting series', () =>
  holds(20, fc.integer({ min: 80, max: 120 }), fc.integer({ min: 200, max: 500 }), async (mille, length) => {
    const response = butterworthPower(0.07, 0.14);
    const wave = Float64Array.from({ length }, (_, at) => Math.sin((TAU * mille * at) / 1000 + length));
    const filtered = filterZeroPhase(
      wave.map((value, at) => value + 5 + 0.03 * at),
      response,
    );
    expect(peak(filtered.map((value, at) => value - response(mille / 1000) * wave[at]))).toBeLessThan(0.05);
  }));

test('two parts at two frequencies of one band each get the gain, and not the other’s movement', async () => {
  const movements = [
    [onLeft, tone(0.04, 9.5)],
    [(x) => [Number(x >= 64), 0], tone(0.02, 12)],
  ];
  const shown = await all(
    magnifyClip({ ...size, frames: film(movements, { size, count: 400 }), ...MACHINE }),
  );
  const amplitudes = [LEFT, RIGHT].map((box) => [9.5, 12].map((hz) => toneAmplitude(pathOf(shown, box), hz)));
  expect(amplitudes).toEqual([
    [expect.closeTo(0.8, 0.7), expect.closeTo(0, 1)],
    [expect.closeTo(0, 1), expect.closeTo(0.4, 1)],
  ]);
});

test.each([
  ['still', () => 1],
  ['flickering', (time) => 1 + tone(0.02, 10)(time)],
])('a %s file stays still at ×1000', async (_, light) => {
  const frames = film([], { size, count: 300, light });
  const shown = await all(magnifyClip({ ...size, frames, ...MACHINE, amplification: 1000 }));
  expect(shown.map(({ frame }) => frame.join())).toEqual(Array.from(frames(), ({ frame }) => frame.join()));
});

test('a range looks as it does in the whole clip', async () => {
  const whole = await all(film([[onLeft, tone(0.04, 10)]], { size, count: 360 })());
  const settings = resolveSettings(MACHINE);
  const within = ({ start, end }) => ({
    ...size,
    frames: () => whole.filter(({ timestamp }) => timestamp >= 1e6 * start && timestamp < 1e6 * end),
  });
  const range = { start: 1, end: 1.1 };
  const context = within(pictureContext(range, settings, { fps: 120, seconds: 3 }));
  const part = await all(magnifyFrames({ ...within(range), settings, context }));
  const shown = await all(magnifyFrames({ ...within({ start: 0, end: 3 }), settings }));
  const pixels = (frames) => pathOf(frames, LEFT).map(([, px]) => px);
  expect(peak(pixels(part))).toBeGreaterThan(0.7);
  expect(peak(difference(pixels(part), pixels(shown.slice(120, 132))))).toBeLessThan(0.02);
});

test.each([
  ['limit', onLeft, 400, /^×(9\d|1[0-3]0), held back by limit$/],
  ['stabilize', () => [1, 0], 19, /^×[1-4](\.\d)?, held back by stabilize$/],
  ['nothing', onLeft, 19, /^×20$/],
])('the stated gain is the achieved one, when %s holds it back', async (_, shape, amplification, label) => {
  const settings = resolveSettings({ ...MACHINE, amplification });
  const frames = film([[shape, tone(0.1, 10)]], { size, count: 200 });
  const { achieved } = (await all(magnifyFrames({ ...size, frames, settings })))[100];
  expect(describeGain(settings, achieved)).toMatch(label);
});

test('a shape’s reach heeds neither blank places nor movement along an edge', () => {
  const places = (count, x, information) => Array.from({ length: count }, () => ({ x, y: 0, information }));
  const reach = reachOf([
    ...places(20, 1, [9, 0, 9]),
    ...places(3, 8, [0, 0, 9]),
    ...places(3, 8, [1e-3, 0, 1e-3]),
  ]);
  expect(reach).toBeCloseTo(1, 1);
});

test('a mode’s loop follows a phase that jitters', async () => {
  const gaussian = normal(3);
  let drift = 0;
  const path = Array.from({ length: 600 }, (_, at) => {
    drift = 0.9 * drift + 0.3 * gaussian();
    return 0.3 * Math.sin((TAU * 30 * at) / 120 + 0.02 * at + drift);
  });
  const frames = film([[onLeft, (time) => path[Math.round(120 * time)]]], { size });
  const analysis = await findModes({ ...size, frames });
  const loop = await Promise.all(
    path.map((_, at) => analysis.render(0, { timestamp: (1e6 * at) / 120, amplification: 1 })),
  );
  expect(
    correlation(
      loop.map((frame) => displacement(frame, still, size.width, LEFT)),
      path,
    ),
  ).toBeGreaterThan(0.92);
});

test('the loop of a large swing is the clip’s own frame at that phase', async () => {
  const frames = filmPart((time) => [tone(25, 1)(time), 0], { size: { width: 160, height: 96 }, count: 150 });
  const analysis = await findModes({ width: 160, height: 96, frames });
  for (const { frame, timestamp } of [7, 52, 83].map((at) => frames()[at]))
    expect(rms(difference(await analysis.render(0, { timestamp, amplification: 30 }), frame))).toBeLessThan(
      5,
    );
});

test('a spot that shifts with each beat is drawn, and a limb that rocks with it is not', () => {
  const wide = { width: 256, height: 160 };
  const beat = (timeUs) => Math.sin((TAU * 1.1 * timeUs) / 1e6);
  const planner = new ThrobPlanner(wide, { fieldAt: (timeUs) => [beat(timeUs), 1.1] }, () => 1);
  const random = seeded(1);
  for (let at = 1; at <= 150; at++) {
    const wave = beat((1e6 * at) / 30);
    const luma = (x, y) => {
      const spot = 0.5 * Math.exp(-((x - 130) ** 2 + (y - 82) ** 2) / 72);
      return 128 + 25 * Math.sin((x - (0.05 + spot) * wave) / 5.2) + 25 * Math.sin(y / 6);
    };
    planner.take(paint(wide, { luma, noise: () => 4 * random() - 2 }), (1e6 * at) / 30);
  }
  // At the top of a beat.
  const across = fieldAt(planner.finish(30), 1.25e6 / 1.1).subarray(0, 64 * 40);
  expect(across[20 * 64 + 32]).toBeGreaterThan(0.1);
  expect(peak(across.filter((_, at) => Math.abs((at % 64) - 32) > 8))).toBeLessThan(0.005);
});
