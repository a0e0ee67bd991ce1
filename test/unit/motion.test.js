import { describe, expect, test } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { displacement, toneAmplitude } from '../support/measure.js';
import { NO_HELPERS, normal, paint, TAU, texture } from '../support/scenes.js';

const SIZE = { width: 160, height: 128 };
const INSIDE = [24, 24, 136, 104];
const HZ = 3;
const BAND = { ...SIZE, ...NO_HELPERS, levels: 5, cutoff: 0, chroma: 0, history: 64, low: 1.5, high: 6 };
const TEXTURES = [
  { seed: 1, waves: 12, shortest: 8, longest: 40 },
  { seed: 2, waves: 3, shortest: 10, longest: 24 },
  { seed: 3, waves: 30, shortest: 6, longest: 30 },
];

function film(look, amplitudePx, noiseLevels, axis = 0) {
  const shifted = texture(SIZE, look);
  const gaussian = normal(look.seed);
  const exact = (px) => {
    const surface = axis ? shifted(0, px) : shifted(px, 0);
    return Float32Array.from({ length: SIZE.width * SIZE.height }, (_, at) => 128 + surface(at, 0));
  };
  const frames = Array.from({ length: 150 }, (_, at) => {
    const picture = exact(amplitudePx * Math.sin((TAU * HZ * at) / 30));
    return paint(SIZE, {
      luma: (x, y) => picture[y * SIZE.width + x],
      noise: () => noiseLevels * gaussian(),
    });
  });
  return { frames, exact };
}

async function magnify(frames, settings) {
  const magnifier = await createMagnifier({ ...BAND, ...settings });
  return frames.map((frame, at) => magnifier.process(frame, (at * 1e6) / 30).slice()).slice(80);
}

describe.each(TEXTURES)('on texture %o', (look) => {
  test.each([
    ['motion', 'fft', 0.85, 1.15],
    ['motion', 'butterworth', 0.85, 1.15],
    ['phase', 'fft', 0.7, 1.25],
    ['phase', 'butterworth', 0.8, 1.15],
  ])('%s with %s turns 0.05 px into eleven times that', async (method, filter, least, most) => {
    const axis = look.seed % 2;
    const { frames, exact } = film(look, 0.05, 2, axis);
    const still = exact(0);
    const output = await magnify(frames, { method, filter, amplification: 10 });
    const path = output.map((frame, at) => [
      at / 30,
      displacement(frame, still, SIZE.width, INSIDE, axis ? SIZE.width : 1),
    ]);
    const share = toneAmplitude(path, HZ) / (11 * 0.05);
    expect(share).toBeGreaterThan(least);
    expect(share).toBeLessThan(most);
  });

  test('phase is 10 dB closer than motion to a truly shifted picture, at 0.1 px and ×30', async () => {
    const { frames, exact } = film(look, 0.1, 0.5);
    // Centred on the tone, where the filter has no delay.
    const low = (30 / Math.PI) * Math.atan(Math.tan((Math.PI * HZ) / 30) ** 2 / Math.tan((Math.PI * 6) / 30));
    const error = async (method) => {
      let sum = 0;
      for (const [at, frame] of (
        await magnify(frames, { method, filter: 'butterworth', low, amplification: 30 })
      )
        .slice(0, 20)
        .entries()) {
        const truth = exact(3.1 * Math.sin((TAU * HZ * (at + 80)) / 30));
        for (let y = INSIDE[1]; y < INSIDE[3]; y++) {
          for (let x = INSIDE[0]; x < INSIDE[2]; x++)
            sum += (frame[y * SIZE.width + x] - truth[y * SIZE.width + x]) ** 2;
        }
      }
      return 10 * Math.log10(sum);
    };
    const closer = (await error('motion')) - (await error('phase'));
    expect(closer).toBeGreaterThan(10);
  });
});

test.each(['motion', 'phase'])(
  '%s spares wavelengths under the cutoff, and not those over it',
  async (method) => {
    const share = async (wavelength) => {
      const { frames, exact } = film({ seed: 4, shortest: wavelength, longest: wavelength }, 0.05, 1);
      const output = await magnify(frames, { method, filter: 'butterworth', amplification: 10, cutoff: 16 });
      const still = exact(0);
      return (
        toneAmplitude(
          output.map((frame, at) => [at / 30, displacement(frame, still, SIZE.width, INSIDE)]),
          HZ,
        ) / 0.55
      );
    };
    expect(await share(5)).toBeLessThan(0.3);
    expect(await share(32)).toBeGreaterThan(0.7);
  },
);
