import { describe, expect, test } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { difference, peak } from '../support/measure.js';
import { idealOutput } from '../support/reference.js';
import { NO_HELPERS, randomFrame, seeded } from '../support/scenes.js';

const BASE = {
  ...NO_HELPERS,
  filter: 'fft-ideal',
  unit: 'bin',
  levels: 2,
  low: 3,
  high: 6,
  amplification: 40,
  chroma: 0.5,
};

async function start(size, settings) {
  const magnifier = await createMagnifier({ ...size, ...settings });
  const random = seeded(size.width);
  const frames = [];
  let count = 0;
  return {
    magnifier,
    feed(times) {
      let output;
      for (let at = 0; at < times; at++) {
        frames.push(randomFrame(size, random, 90, 170));
        if (frames.length > 2 * settings.history) frames.splice(0, settings.history);
        output = magnifier.process(frames.at(-1), (count++ * 1e6) / 30);
      }
      return output;
    },
    expectIdeal(output, changes) {
      expect(
        peak(difference(output, idealOutput(frames, size, { ...settings, ...changes }))),
      ).toBeLessThanOrEqual(1);
      expect(peak(difference(output, frames.at(-1)))).toBeGreaterThan(4);
    },
  };
}

describe.each(['gaussian', 'laplacian'])(
  'fft-ideal with %s equals pyramid, FFT, mask and inverse FFT',
  (method) => {
    test.each([
      [48, 32, 64, 2],
      [41, 27, 64, 3],
      [17, 9, 360, 2],
      [35, 22, 360, 1],
      [19, 11, 17, 0],
    ])('%i×%i, history %i, %i levels', async (width, height, history, levels) => {
      const run = await start(
        { width, height },
        { ...BASE, method, history, levels, amplification: 10 * (levels + 1) ** 2 },
      );
      run.expectIdeal(run.feed(history >> 1));
      run.expectIdeal(run.feed(history + 7));
    });

    test.each([64, 360])('on the first frame after the band moves, history %i', async (history) => {
      const run = await start({ width: 21, height: 14 }, { ...BASE, method, history });
      run.feed(history + 20);
      // The second band is too wide to slide, and reaches Nyquist.
      for (const band of [
        { low: 8, high: 12 },
        { low: 0, high: history / 2 },
        { low: 1, high: 4, amplification: 90 },
      ]) {
        run.magnifier.update({ amplification: BASE.amplification, ...band });
        run.expectIdeal(run.feed(1), band);
      }
    });

    test.each([150, 400, 2000])(
      'at ×%i, where changes run far past black and white',
      async (amplification) => {
        const run = await start(
          { width: 37, height: 30 },
          { ...BASE, method, history: 17, levels: 1, amplification },
        );
        run.expectIdeal(run.feed(30));
      },
    );

    test('after 100,000 frames', async () => {
      const run = await start({ width: 17, height: 9 }, { ...BASE, method, history: 64, amplification: 150 });
      run.expectIdeal(run.feed(100_000));
    });
  },
);

test('a band in Hz rounds to the nearest bins', async () => {
  const run = await start(
    { width: 24, height: 16 },
    { ...BASE, method: 'gaussian', history: 64, unit: 'hz', low: 1.2, high: 3 },
  );
  run.expectIdeal(run.feed(90), { low: 3, high: 6 });
});
