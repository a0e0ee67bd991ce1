import { describe, expect, test } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { boxMean, difference, displacement, rms, toneAmplitude } from '../support/measure.js';
import { NO_HELPERS, normal, paint, TAU, texture } from '../support/scenes.js';

const SIZE = { width: 320, height: 240 };
const PATCH = [40, 60, 130, 150];
const IN_PATCH = [65, 85, 105, 125];
const ELSEWHERE = [200, 40, 290, 200];
const [GLOBAL_HZ, LOCAL_HZ] = [1.2, 1.7];
const BAND = { ...SIZE, unit: 'hz', low: 0.8, high: 2.2, history: 128, cutoff: 0 };

const shifted = texture(SIZE, { waves: 16, shortest: 8, longest: 120, contrast: 24 });
const still = shifted();
const stillFrame = Float32Array.from({ length: 320 * 240 }, (_, at) => 120 + still(at, 0));
const inPatch = (x, y) => x >= PATCH[0] && y >= PATCH[1] && x < PATCH[2] && y < PATCH[3];
const wave = (hz, time) => Math.sin(TAU * hz * time);

function film(seconds, shade) {
  const gaussian = normal(1);
  return Array.from({ length: 30 * seconds }, (_, at) =>
    paint(SIZE, { luma: shade(at / 30), noise: () => 2 * gaussian() }),
  );
}

/** The amplified change of each frame's luma. */
async function changes(frames, settings) {
  const magnifier = await createMagnifier({ ...BAND, ...settings });
  return frames.map((frame, at) => {
    const output = magnifier.process(frame, (at * 1e6) / 30);
    const change = new Int16Array(320 * 240);
    for (let pixel = 0; pixel < change.length; pixel++) change[pixel] = output[pixel] - frame[pixel];
    return change;
  });
}

const tone = (frames, hz, read) =>
  toneAmplitude(
    frames.slice(90).map((frame, at) => [at / 30, read(frame)]),
    hz,
  );
const brightness = (box) => (change) => boxMean(change, 320, box);
const moved = new Float32Array(320 * 240);
const movement = (box) => (change) => {
  for (let at = 0; at < moved.length; at++) moved[at] = stillFrame[at] + change[at];
  return displacement(moved, stillFrame, 320, box);
};

/** The RMS over a box of each pixel's own amplitude at one frequency. */
function pixelTone(frames, hz, [left, top, right, bottom]) {
  const amplitudes = [];
  for (let y = top; y < bottom; y += 8) {
    for (let x = left; x < right; x += 8) amplitudes.push(tone(frames, hz, (change) => change[y * 320 + x]));
  }
  return rms(amplitudes);
}

describe('flicker of 1.5%', () => {
  const frames = film(9, (time) => {
    const [light, local] = [1 + 0.015 * wave(GLOBAL_HZ, time), 0.5 * wave(LOCAL_HZ, time)];
    return (x, y) => (120 + still(x, y) + (inPatch(x, y) ? local : 0)) * light;
  });

  test.each([{ steadyLight: true }, { steadyLight: true, stabilize: true, limit: true }])(
    'is cut to a fifth by %o, and a local signal is kept',
    async (helpers) => {
      const settings = { levels: 3, amplification: 20, ...NO_HELPERS };
      const [off, on] = [await changes(frames, settings), await changes(frames, { ...settings, ...helpers })];
      const cut = pixelTone(on, GLOBAL_HZ, ELSEWHERE) / pixelTone(off, GLOBAL_HZ, ELSEWHERE);
      const kept = tone(on, LOCAL_HZ, brightness(IN_PATCH)) / tone(off, LOCAL_HZ, brightness(IN_PATCH));
      const leaked = tone(on, LOCAL_HZ, brightness(ELSEWHERE)) / tone(off, LOCAL_HZ, brightness(IN_PATCH));
      expect(cut).toBeLessThan(0.2);
      expect(kept).toBeGreaterThan(0.7);
      expect(leaked).toBeLessThan(0.1);
    },
  );
});

describe('shake of 0.3 px', () => {
  const frames = film(9, (time) => {
    const [dx, dy] = [0.3 * wave(GLOBAL_HZ, time), 0.2 * wave(GLOBAL_HZ, time + 0.1)];
    const [all, part] = [shifted(dx, dy), shifted(dx + 0.1 * wave(LOCAL_HZ, time), dy)];
    return (x, y) => 120 + (inPatch(x, y) ? part : all)(x, y);
  });

  test.each(['motion', 'phase', 'laplacian', 'gaussian'])(
    'is cut to a fifth for %s, and local motion is kept',
    async (method) => {
      const levels = { motion: 4, phase: 4, laplacian: 2, gaussian: 2 }[method];
      const settings = { method, levels, filter: 'butterworth', chroma: 0, amplification: 8 };
      const [off, on] = [
        await changes(frames, { ...settings, ...NO_HELPERS }),
        await changes(frames, settings),
      ];
      const cut = tone(on, GLOBAL_HZ, movement(ELSEWHERE)) / tone(off, GLOBAL_HZ, movement(ELSEWHERE));
      const kept = tone(on, LOCAL_HZ, movement(IN_PATCH)) / tone(off, LOCAL_HZ, movement(IN_PATCH));
      expect(cut).toBeLessThan(0.2);
      expect(kept).toBeGreaterThan(0.7);
    },
  );
});

describe.each(['pulse', 'breathing', 'vibration'])('%s at ×50', (preset) => {
  const settings = { preset, amplification: 50, history: 256 };
  const quiet = film(9, () => (x, y) => 120 + still(x, y));
  const level = (frames) => frames.map(rms);

  test('a passing hand causes no flash, and is gone two seconds later', async () => {
    const frames = film(9, (time) => {
      const centre = -60 + 440 * (time - 3);
      return (x, y) => {
        const cover = Math.max(0, Math.min(1, (50 - Math.hypot(x - centre, (y - 170) / 1.3)) / 6));
        return (120 + still(x, y)) * (1 - cover) + cover * (190 + 8 * Math.sin((x - centre) / 5));
      };
    });
    const output = await changes(frames, settings);
    // The same noise without the hand is what clean means.
    const undisturbed = await changes(quiet, settings);
    const flash = Math.max(...output.map((change) => Math.abs(boxMean(change, 320, [0, 0, 320, 50]))));
    const after = Math.max(
      ...level(output.map((change, at) => difference(change, undisturbed[at])).slice(6 * 30)),
    );
    expect(flash).toBeLessThan(3);
    expect(after).toBeLessThan(2);
  });

  test('sharpness returns within three seconds of a slow drift and a bump', async () => {
    const frames = film(9, (time) => {
      const surface = shifted(0.3 * Math.min(time, 4) + (time > 4 ? 5 : 0), time > 4 ? -3 : 0);
      return (x, y) => 120 + surface(x, y);
    });
    const floor = Math.max(...level(await changes(quiet, settings)));
    const after = Math.max(...level((await changes(frames, settings)).slice(7 * 30)));
    expect(after).toBeLessThan(floor + 1.5);
  });
});

test('an exposure step of 20% is not amplified', async () => {
  const frames = film(6, (time) => (x, y) => (120 + still(x, y)) * (time > 2 ? 1.2 : 1));
  const worst = async (helpers) =>
    Math.max(...(await changes(frames, { amplification: 50, ...helpers })).map(rms));
  expect(await worst(NO_HELPERS)).toBeGreaterThan(60);
  expect(await worst({ ...NO_HELPERS, steadyLight: true })).toBeLessThan(4);
});

test('limit leaves a small signal alone', async () => {
  const frames = film(5, (time) => (x, y) => 120 + still(x, y) + 0.3 * wave(1.4, time));
  const [off, on] = [
    await changes(frames, NO_HELPERS),
    await changes(frames, { ...NO_HELPERS, limit: true }),
  ];
  expect(rms(difference(on.at(-3), off.at(-3)))).toBeLessThan(0.05 * rms(off.at(-3)) + 0.5);
});
