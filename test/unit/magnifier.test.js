import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chromaRows, strip } from '../../src/engine/image/rows.ts';
import { loadKernels } from '../../src/engine/image/wasm.ts';
import { createMagnifier } from '../../src/engine/index.ts';
import { Engine } from '../../src/engine/runner/engine.ts';
import { resolveSettings } from '../../src/engine/settings/resolve.ts';
import { CHOICES } from '../../src/engine/settings/schema.ts';
import { difference, peak } from '../support/measure.js';
import { anySettings, anySize, holds } from '../support/property.js';
import {
  blankFrame,
  NO_HELPERS,
  normal,
  paint,
  planes,
  randomFrame,
  seeded,
  texture,
} from '../support/scenes.js';

const SMALL = { width: 32, height: 24 };
const same = (a, b) => Buffer.compare(a, b) === 0;

test('a still scene is unchanged from frame 0, and again after a seek', () =>
  holds(150, anySize(70), anySettings(64), async (size, settings) => {
    const magnifier = await createMagnifier({ ...size, ...settings });
    const random = seeded(1);
    for (let pass = 0; pass < 2; pass++) {
      const frame = randomFrame(size, random);
      for (let at = 0; at < 70; at++) expect(same(magnifier.process(frame, at * 33333), frame)).toBe(true);
      magnifier.process(randomFrame(size, random), 70 * 33333);
    }
  }));

test.each(CHOICES.method)('%s at amplification 0 returns the input at 641×479 and 17×9', async (method) => {
  for (const size of [
    { width: 641, height: 479 },
    { width: 17, height: 9 },
  ]) {
    const magnifier = await createMagnifier({ ...size, method, history: 32, amplification: 0 });
    const random = seeded(2);
    for (let at = 0; at < 4; at++) {
      const frame = randomFrame(size, random);
      expect(same(magnifier.process(frame, at * 33333), frame)).toBe(true);
    }
  }
});

test.each([0, 3])('sums saturate and never wrap, at %i levels', async (levels) => {
  for (const [from, to, end] of [
    [128, 250, 255],
    [128, 5, 0],
  ]) {
    const magnifier = await createMagnifier({ ...SMALL, preset: 'live-evm', levels, amplification: 500 });
    magnifier.process(blankFrame(SMALL).fill(from), 0);
    expect(new Set(magnifier.process(blankFrame(SMALL).fill(to), 33333))).toEqual(new Set([end]));
  }
});

test('one, two and three strips give the same pixels', () =>
  holds(120, anySize(150), anySettings(40), async (size, input) => {
    const kernels = await loadKernels();
    const settings = resolveSettings(input);
    const whole = new Engine(kernels, size, settings);
    const strips = [2, 3].flatMap((count) =>
      Array.from({ length: count }, (_, index) => strip(size, index, count)),
    );
    const engines = strips.map((rows) => new Engine(kernels, size, settings, rows));
    const random = seeded(3);
    for (let at = 0; at < 12; at++) {
      const frame = randomFrame(size, random, 100, 120);
      if (at > 6) frame.fill(230, 0, (size.width * size.height) >> 2);
      const stampUs = (at + (at > 4 ? 1 : 0)) * 33333;
      const expected = planes(whole.process(frame, stampUs), size);
      for (const [index, engine] of engines.entries()) {
        for (const [plane, { data, width }] of planes(engine.process(frame, stampUs), size).entries()) {
          const { top, bottom } = plane ? chromaRows(strips[index]) : strips[index];
          const part = (pixels) => pixels.subarray(top * width, bottom * width);
          expect(same(part(data), part(expected[plane].data))).toBe(true);
        }
      }
    }
  }));

test('any method with any filter at any size runs, or is refused with advice', async () => {
  const outcomes = { ran: 0, refused: 0 };
  const sizes = fc.oneof(
    anySize(40),
    anySize(2304),
    fc.constantFrom({ width: 4096, height: 2304 }, { width: 1, height: 4096 }),
  );
  await holds(80, sizes, anySettings(2048), async (size, settings) => {
    const magnifier = await createMagnifier({ ...size, ...settings }).catch((error) => error);
    if (magnifier instanceof Error) {
      expect(magnifier.message).toMatch(/limit is 1 GiB\. To fit, .*lower the resolution/);
      outcomes.refused++;
      return;
    }
    const frame = blankFrame(size);
    for (let at = 0; at < 3; at++)
      expect(magnifier.process(frame.fill(100 + at), at * 33333).length).toBe(frame.length);
    magnifier.dispose();
    outcomes.ran++;
  });
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(3);
});

test('settings changed at random while playing leave no trace once the scene restarts', () =>
  holds(30, fc.array(anySettings(48), { minLength: 2, maxLength: 8 }), async (changes) => {
    const magnifier = await createMagnifier(SMALL);
    const random = seeded(4);
    for (let at = 0; at < 5 * changes.length; at++) {
      magnifier.update(changes[Math.floor(at / 5)]);
      magnifier.process(randomFrame(SMALL, random), at * 33333);
    }
    const fresh = await createMagnifier({ ...SMALL, ...changes.at(-1) });
    for (let at = 0; at < 8; at++) {
      const frame = randomFrame(SMALL, random, 120, 130);
      expect(same(magnifier.process(frame, at * 33333), fresh.process(frame, at * 33333))).toBe(true);
    }
  }));

describe('every control changes the output', () => {
  const size = { width: 96, height: 64 };
  const shifted = texture(size);
  const noise = normal(5);
  const frames = Array.from({ length: 60 }, (_, at) => {
    const [surface, wave] = [shifted(0.2 * Math.sin(at / 4), 0), Math.sin(at / 5)];
    return paint(size, {
      luma: (x, y) => 120 + 2 * wave + surface(x, y),
      cb: (x, y) => 128 + surface(x, y) / 4,
      noise,
    });
  });
  const last = async (settings) => {
    const magnifier = await createMagnifier({
      ...size,
      ...NO_HELPERS,
      method: 'motion',
      history: 64,
      amplification: 20,
      ...settings,
    });
    return frames.map((frame, at) => magnifier.process(frame, at * 33333).slice()).at(-1);
  };
  const changes = [
    { method: 'gaussian' },
    { method: 'laplacian' },
    { method: 'phase' },
    { method: 'warp' },
    { filter: 'fft-ideal' },
    { filter: 'butterworth' },
    { levels: 2 },
    { history: 200 },
    { unit: 'bin' },
    { low: 2 },
    { high: 0.8 },
    { amplification: 40 },
    { ampLevel: 1 },
    { chroma: 0 },
    { cutoff: 40 },
    { steadyLight: true },
    { stabilize: true },
    { limit: true },
    { captureFps: 300 },
  ];
  test.each(changes)('%o', async (change) => {
    expect(peak(difference(await last(change), await last({})))).toBeGreaterThan(1);
  });
});

describe('bad input', () => {
  test.each([
    [{ width: 0 }, /width .* 1 to 4096/],
    [{ height: 2.5 }, /height must be a whole number/],
    [{ width: 3000, height: 3000 }, /4096×2304/],
    [{ levels: 9 }, /levels .* 0 to 8/],
    [{ history: 15 }, /history .* 16 to 2048/],
    [{ amplification: Number.NaN }, /amplification .* -1 to 2000/],
    [{ chroma: '1' }, /chroma .* 0 to 1/],
    [{ ampLevel: 50, history: 1024 }, /ampLevel .* 0 to 15.62 at history 1024/],
    [{ method: 'sobel' }, /method .* gaussian, laplacian, motion, phase/],
    [{ preset: 'toString' }, /preset must be one of/],
    [{ limit: 1 }, /limit must be true or false/],
    [{ low: 3, high: 2 }, /low .* high/],
    [{ alpha: 3 }, /"alpha" is not a setting/],
    [{ width: 1920, height: 1080, levels: 0, history: 2048 }, /lower history/],
  ])('%o is refused by name', async (options, message) => {
    await expect(createMagnifier({ ...SMALL, ...options })).rejects.toThrow(message);
  });

  test('a refused call changes nothing, and a disposed magnifier says so', async () => {
    const size = { width: 640, height: 480 };
    const magnifier = await createMagnifier(size);
    const frame = blankFrame(size);
    expect(() => magnifier.process(frame.subarray(1), 0)).toThrow(/frame .* 460800 bytes/);
    expect(() => magnifier.process(frame, Number.NaN)).toThrow(/timestamp/);
    expect(() => magnifier.update({ levels: 0, history: 2048 })).toThrow(/1 GiB/);
    magnifier.update({ amplification: 10 });
    expect(same(magnifier.process(frame, 0), frame)).toBe(true);
    magnifier.dispose();
    expect(() => magnifier.process(frame, 1)).toThrow(/disposed/);
  });
});

test('a preset applies first, and ampLevel scales with the history', () => {
  expect(resolveSettings({ amplification: 7, preset: 'lazy-eyes' })).toMatchObject({
    method: 'laplacian',
    history: 360,
    amplification: 7,
  });
  expect(resolveSettings({ preset: 'live-evm', history: 128, ampLevel: 4 }).amplification).toBe(64);
});
