import { describe, expect, test, vi } from 'vitest';
import { findModes } from '../../src/engine/index.ts';
import { displacement, toneAmplitude } from '../support/measure.js';
import { blankFrame, TAU } from '../support/scenes.js';
import { assurance, film } from '../support/vibration.js';

const SIZE = { width: 256, height: 128 };
const tone =
  (px, hz, phase = 0) =>
  (time) =>
    px * Math.sin(TAU * hz * time + phase);
const bending = (order) => (x) => [0, Math.sin((order * Math.PI * x) / SIZE.width)];
const sideways = () => [1, 0];
const analyze = (movements, { captureFps, region, ...options } = {}) =>
  findModes({
    ...(options.size ?? SIZE),
    captureFps,
    region,
    frames: film(movements, { size: SIZE, ...options }),
  });
const error = (found, wanted) => Math.abs(found / wanted - 1);

test('a beam’s three modes are found with their shapes, down to a twentieth of the strongest', async () => {
  const beam = [
    [1, 0.2, 7.13],
    [2, 0.05, 19.7],
    [3, 0.01, 38.6],
  ];
  const { modes } = await analyze(beam.map(([order, px, hz]) => [bending(order), tone(px, hz, order)]));
  expect(modes).toHaveLength(3);
  for (const [at, [order, px, hz]] of beam.entries()) {
    expect(error(modes[at].hz, hz)).toBeLessThan(0.001);
    expect(error(modes[at].amplitudePx, px)).toBeLessThan(0.05);
    expect(assurance(modes[at].shape, bending(order), SIZE)).toBeGreaterThan(0.98);
    expect(modes[at]).toMatchObject({ harmonicOf: undefined, movesAsOne: false });
  }
});

test.each([
  ['other shapes', bending(1), bending(2), 0.1],
  ['one shape', bending(1), bending(1), 0.1],
  ['one shape and unequal sizes', sideways, sideways, 0.03],
])('two modes three bins apart, with %s, are told apart', async (_name, first, second, px) => {
  const { modes } = await analyze([
    [first, tone(0.12, 20.07)],
    [second, tone(px, 20.67, 1)],
  ]);
  expect(modes).toHaveLength(2);
  expect(Math.max(error(modes[0].hz, 20.07), error(modes[1].hz, 20.67))).toBeLessThan(0.001);
  expect(Math.max(error(modes[0].amplitudePx, 0.12), error(modes[1].amplitudePx, px))).toBeLessThan(0.06);
});

test('0.0005 px is found within a fifth, in a scene that moves as one', async () => {
  const { modes } = await analyze([[sideways, tone(0.0005, 17.3)]], { size: { width: 640, height: 480 } });
  expect(modes).toHaveLength(1);
  expect(error(modes[0].hz, 17.3)).toBeLessThan(0.002);
  expect(error(modes[0].amplitudePx, 0.0005)).toBeLessThan(0.2);
  expect(modes[0].movesAsOne).toBe(true);
});

test.each([
  [600, 0.2],
  [1800, 0.13],
  [4500, 0.03],
])('a speed that wanders by a hundredth over %i frames is one mode of full size', async (count, slowHz) => {
  const wave = (time) => 0.1 * Math.sin(TAU * 41 * time + (0.41 / slowHz) * Math.sin(TAU * slowHz * time));
  const size = { width: 96, height: 64 };
  const analysis = await analyze([[sideways, wave]], { size, count });
  expect(analysis.modes).toHaveLength(1);
  expect(error(analysis.modes[0].hz, 41)).toBeLessThan(0.003);
  expect(error(analysis.modes[0].amplitudePx, 0.1)).toBeLessThan(0.05);
  expect(analysis.modes[0].wanderHz).toBeGreaterThan(0.15);
  const still = await analysis.render(0, { timestamp: 0, amplification: -1 });
  for (const frame of [0.31, 0.52, 0.9].map((share) => Math.round(share * count))) {
    const picture = await analysis.render(0, { timestamp: (1e6 * frame) / 120, amplification: 9 });
    expect(Math.abs(displacement(picture, still, 96, [8, 8, 88, 56]) - 10 * wave(frame / 120))).toBeLessThan(
      0.2,
    );
  }
});

test('frames are read once for the modes, and once more for their shapes', async () => {
  const frames = vi.fn(film([[bending(1), tone(0.2, 7.13)]], { size: SIZE, count: 302 }));
  let count = 0;
  await findModes({
    ...SIZE,
    *frames() {
      for (const each of frames()) {
        count++;
        yield each;
      }
    },
  });
  expect(count).toBeLessThan(2.5 * 302);
});

test('a harmonic is named, and a shape holds its phase', async () => {
  const [left, right] = [(x) => [Number(x < 128), 0], (x) => [Number(x >= 128), 0]];
  const { modes } = await analyze([
    [left, tone(0.2, 11)],
    [right, tone(0.2, 11, Math.PI / 2)],
    [bending(2), tone(0.05, 33)],
  ]);
  expect(modes.map(({ harmonicOf }) => harmonicOf)).toEqual([undefined, { mode: 0, order: 3 }]);
  expect(modes[0].doubts).toEqual([]);
  const { phaseX, columns } = modes[0].shape;
  // A sine is a cosine that is a quarter cycle late.
  expect(phaseX[16 * columns + 16]).toBeCloseTo(-Math.PI / 2, 1);
  expect(phaseX[16 * columns + 48]).toBeCloseTo(0, 1);
});

test('a region picks out its own mode, and captureFps gives the true frequency', async () => {
  const movements = [
    [(x) => [Number(x < 128), 0], tone(0.2, 11)],
    [(x) => [0, Number(x >= 128)], tone(0.05, 27)],
  ];
  const { modes, fps } = await analyze(movements, {
    count: 200,
    captureFps: 1200,
    region: { x: 0.6, y: 0, width: 0.4, height: 1 },
  });
  expect(modes.map(({ hz }) => Math.round(hz))).toEqual([270]);
  expect(fps).toBeCloseTo(1200);
});

test('jitter and lost frames leave frequency and amplitude right', async () => {
  const analysis = await analyze([[bending(2), tone(0.1, 23)]], { jitter: 0.2, loss: 0.1 });
  expect(error(analysis.modes[0].hz, 23)).toBeLessThan(0.002);
  expect(error(analysis.modes[0].amplitudePx, 0.1)).toBeLessThan(0.1);
});

test('render shows the movement times 1 + amplification', async () => {
  const analysis = await analyze([[sideways, tone(0.02, 12)]], { count: 240 });
  const pictures = await Promise.all(
    Array.from({ length: 31 }, (_, at) =>
      analysis.render(0, { timestamp: (1e6 * at) / 120, amplification: 29 }),
    ),
  );
  const still = await analysis.render(0, { timestamp: 0, amplification: -1 });
  expect(
    toneAmplitude(
      pictures.map((picture, at) => [at / 120, displacement(picture, still, 256, [8, 8, 248, 120])]),
      12,
    ) / 0.6,
  ).toBeCloseTo(1, 1);
});

test('128 Hz filmed at 100 and at 187 fps is 128', async () => {
  const [slow, fast] = await Promise.all(
    [100, 187].map((fps) => analyze([[bending(1), tone(0.1, 128)]], { fps, count: 300 })),
  );
  expect([slow, fast].map(({ modes }) => Math.round(modes[0].hz))).toEqual([28, 59]);
  expect(slow.matchAliases(fast)).toEqual([{ first: 0, second: 0, hz: expect.closeTo(128, 1) }]);
});

describe('findModes', () => {
  const frames = film([[sideways, tone(0.1, 12)]], { size: SIZE, count: 100 });

  test('reports progress up to 1, and can be cancelled', async () => {
    const onProgress = vi.fn();
    await findModes({ ...SIZE, frames, onProgress });
    const shares = onProgress.mock.calls.flat();
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect([shares.length > 2, shares.at(-1)]).toEqual([true, 1]);
    const stop = new AbortController();
    setTimeout(() => stop.abort());
    const endless = film([], { size: SIZE, count: 1e5 });
    await expect(findModes({ ...SIZE, frames: endless, signal: stop.signal })).rejects.toMatchObject({
      name: 'AbortError',
    });
  });

  test.each([
    [1, 1, 50],
    [17, 9, 100],
    [64, 48, 0],
    [64, 48, 5],
  ])('finds nothing in blank frames of %i×%i, %i of them', async (width, height, length) => {
    const blank = async function* () {
      for (let at = 0; at < length; at++) yield { frame: blankFrame({ width, height }), timestamp: at * 1e4 };
    };
    const analysis = await findModes({ width, height, frames: blank });
    expect(analysis.modes).toEqual([]);
    await expect(analysis.render(0, { timestamp: 0, amplification: 1 })).rejects.toThrow(
      /one of the 0 modes/,
    );
  });

  test.each([
    [{ frames: [] }, /frames must be a function/],
    [{ width: 100 }, /frame must be a Uint8Array/],
    [{ region: { x: 2 } }, /region must be/],
    [{ fps: 3 }, /"fps" is not an option/],
    [
      {
        frames: (
          (once) => () =>
            once
        )(frames()),
      },
      /must start anew/,
    ],
  ])('refuses bad options (%#)', (options, message) =>
    expect(findModes({ ...SIZE, frames, ...options })).rejects.toThrow(message),
  );

  test('says so once it is disposed', async () => {
    const analysis = await findModes({ ...SIZE, frames });
    analysis.dispose();
    await expect(analysis.render(0, { timestamp: 0, amplification: 1 })).rejects.toThrow(/disposed/);
  });
});
