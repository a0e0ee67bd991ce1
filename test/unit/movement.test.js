import { describe, expect, test } from 'vitest';
import { createMeter } from '../../src/engine/index.ts';
import { wander } from '../support/people.js';
import { given, lastReading, readings, wrong } from '../support/readings.js';
import { blankFrame, normal, paint, TAU, texture, timeline } from '../support/scenes.js';

const SIZE = { width: 128, height: 128 };
const VIBRATION = { kind: 'vibration', ...SIZE };
const FRAMES = timeline({ fps: 120, seconds: 5 });
const tone = (px, hz) => (time) => px * Math.sin(TAU * hz * time);

/** `pick(x, y)` chooses among the movements; each is a function of time that gives [dx, dy]. */
function moving(movements, { size = SIZE, pick = () => 0, light = () => 1, seed = 1, ...look } = {}) {
  const [shifted, gaussian] = [texture(size, { seed, ...look }), normal(seed)];
  return (time) => {
    const [layers, gain] = [movements.map((movement) => shifted(...movement(time))), light(time)];
    return paint(size, {
      luma: (x, y) => gain * (128 + layers[pick(x, y)](x, y)),
      noise: () => 2 * gaussian(),
    });
  };
}
const sideways = (px, hz) => (time) => [tone(px, hz)(time), 0];
const STILL = () => [0, 0];

function expectTone(reading, hz, px) {
  expect(reading.state).toBe('ok');
  expect(Math.abs(reading.hz / hz - 1)).toBeLessThan(0.01);
  expect(Math.abs(reading.amplitudePx / px - 1)).toBeLessThan(0.1);
}

describe.each([
  ['coarse', { seed: 1 }],
  ['fine', { seed: 2, shortest: 4, longest: 16 }],
])('on %s texture', (_name, look) => {
  test.each([0.5, 0.05, 0.005])('a vibration of %f px is measured within a tenth', async (px) => {
    expectTone(await lastReading(VIBRATION, moving([sideways(px, 17.3)], look), FRAMES), 17.3, px);
  });

  test('a still scene gives no reading', async () => {
    const taken = await readings(VIBRATION, moving([STILL], look), FRAMES, 0.5);
    expect(given(taken)).toEqual([]);
    expect(taken.at(-1).state).toBe('no-signal');
  });
});

test('a slanted movement is measured along its own direction', async () => {
  const slanted = (time) => [tone(0.06, 9)(time), tone(-0.08, 9)(time)];
  expectTone(await lastReading(VIBRATION, moving([slanted]), FRAMES), 9, 0.1);
});

test('parts that move against each other do not cancel', async () => {
  const scene = moving([sideways(0.1, 31), sideways(-0.1, 31)], { pick: (x) => x >> 6 });
  expectTone(await lastReading(VIBRATION, scene, FRAMES), 31, 0.1);
});

test('a moving part is found in a still scene, and a region picks out another', async () => {
  const size = { width: 240, height: 128 };
  const pick = (x, y) => (y < 22 || y > 102 ? 0 : x > 20 && x < 100 ? 1 : x > 150 && x < 220 ? 2 : 0);
  const frames = FRAMES.slice(0, 300);
  const scene = moving([STILL, sideways(0.2, 11), sideways(0.05, 23)], { size, pick });
  const film = frames.map(({ time }) => scene(time));
  const read = (region) => lastReading({ kind: 'vibration', ...size, region }, (_, at) => film[at], frames);
  expectTone(await read(), 11, 0.2);
  expectTone(await read({ x: 0.65, y: 0.2, width: 0.25, height: 0.58 }), 23, 0.05);
});

test.each([
  ['a flickering lamp', { light: (time) => 1 + tone(0.03, 10)(time) }, STILL],
  ['a slow random drift', {}, ((drift) => (time) => [drift(time), 0])(wander(3, 0.02, 0.3))],
])('%s is no vibration', async (_name, look, movement) => {
  expect(given(await readings(VIBRATION, moving([movement], look), FRAMES))).toEqual([]);
});

test('jitter and 20% of frames lost leave frequency and amplitude right', async () => {
  const times = timeline({ fps: 120, seconds: 5, jitter: 0.2, loss: 0.2 });
  expectTone(await lastReading(VIBRATION, moving([sideways(0.1, 23)]), times), 23, 0.1);
});

test('captureFps gives slow motion its true frequency', async () => {
  const reading = await lastReading(
    { ...VIBRATION, captureFps: 600 },
    moving([sideways(0.1, 22)]),
    FRAMES.slice(0, 200),
  );
  expectTone(reading, 110, 0.1);
});

test('a vibration that stops is no longer read', async () => {
  const scene = moving([(time) => sideways(time < 6 ? 0.1 : 0, 7)(time)]);
  const taken = await readings(VIBRATION, scene, timeline({ fps: 30, seconds: 10 }));
  expect([taken[4].state, taken[8].state]).toEqual(['ok', 'no-signal']);
});

describe('breathing', () => {
  const size = { width: 96, height: 96 };
  const BREATHING = { kind: 'breathing', ...size };
  const times = timeline({ fps: 15, seconds: 40, jitter: 0.2 });
  const sway = wander(5, 0.01, 0.05);

  test.each([6, 9, 14, 22, 37, 60])('at %i a minute is read within one', async (perMinute) => {
    const hz = perMinute / 60;
    const chest = (time) => [0.1 * sway(time), tone(0.2, hz)(time) + tone(0.05, 2 * hz)(time)];
    const scene = moving([STILL, chest], { size, pick: (_, y) => Number(y > 50) });
    const taken = await readings(BREATHING, scene, times);
    expect(Math.abs(60 * taken.at(-1).hz - perMinute)).toBeLessThan(1);
    // The early readings too, from few breaths.
    expect(wrong(taken, perMinute, 1)).toEqual([]);
  });

  test('is not read in a still scene, nor in a random walk', async () => {
    const step = normal(4);
    let place = 0;
    const walk = () => {
      place += 0.02 * step();
      return [0, place];
    };
    for (const movement of [STILL, walk])
      expect(given(await readings(BREATHING, moving([movement], { size }), times, 2))).toEqual([]);
  });
});

describe('createMeter', () => {
  test.each([
    [{ ...SIZE, kind: 'mood' }, /kind must be one of pulse, breathing, vibration/],
    [{ ...VIBRATION, width: 0 }, /width must be/],
    [{ ...VIBRATION, region: { x: 0.8, y: 0, width: 0.5, height: 1 } }, /region must be/],
    [{ ...VIBRATION, captureFps: 0 }, /captureFps must be/],
    [{ ...VIBRATION, regoin: {} }, /"regoin" is not an option/],
  ])('refuses %o', (options, message) => expect(createMeter(options)).rejects.toThrow(message));

  test.each([
    [1, 1],
    [17, 9],
    [641, 479],
  ])('takes %i×%i frames of one color, of every kind', async (width, height) => {
    for (const kind of ['pulse', 'breathing', 'vibration']) {
      const frame = blankFrame({ width, height });
      const reading = await lastReading(
        { kind, width, height },
        () => frame,
        timeline({ fps: 12, seconds: 35 }),
      );
      expect(reading.state).toBe('no-signal');
    }
  });

  test('refuses a frame of the wrong size, and use after dispose', async () => {
    const meter = await createMeter(VIBRATION);
    expect(() => meter.push(new Uint8Array(5), 0)).toThrow(/frame must be/);
    meter.dispose();
    expect(() => meter.read()).toThrow(/disposed/);
  });
});
