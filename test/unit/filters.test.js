import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { Clock, RESTART } from '../../src/engine/signal/clock.ts';
import { mean, peak, toneAmplitude } from '../support/measure.js';
import { holds } from '../support/property.js';
import { NO_HELPERS, paint, TAU, timeline } from '../support/scenes.js';

const SIZE = { width: 8, height: 8 };
const GAIN = 4;

/** Runs a signal through the magnifier as brightness, and returns the filtered part. */
async function filtered(settings, times, signal) {
  const magnifier = await createMagnifier({
    ...SIZE,
    ...NO_HELPERS,
    levels: 0,
    amplification: GAIN,
    ...settings,
  });
  return times.map(({ time, stampUs }) => {
    // Each pixel rounds at another threshold, so their mean is finer than one level.
    const frame = paint(SIZE, { luma: (x, y) => 128 + signal(time) + (8 * y + x) / 64 });
    return [
      time,
      (mean(magnifier.process(frame, stampUs).subarray(0, 64)) - mean(frame.subarray(0, 64))) / GAIN,
    ];
  });
}

async function gainAt(hz, settings, times) {
  const output = await filtered(settings, times, (time) => 12 * Math.sin(TAU * hz * time));
  return toneAmplitude(output.slice(output.length >> 1), hz) / 12;
}

describe.each([
  [256, 7, 13],
  [256, 2, 5.5],
  [64, 2, 3],
  [360, 10, 12],
  [300, 20, 20],
])('fft, history %i, bins %d to %d', (history, low, high) => {
  const settings = {
    filter: 'fft',
    history,
    unit: 'hz',
    low: (low * 30) / history,
    high: (high * 30) / history,
  };
  const seconds = Math.max(40, (4 * history) / 30);

  test.each([
    ['steady frames', {}],
    ['jitter and a fifth of the frames lost', { jitter: 0.25, loss: 0.2 }],
  ])('is flat in the band and shut outside it, with %s', async (_name, faults) => {
    const times = timeline({ fps: 30, seconds, ...faults });
    for (let bin = low; bin <= high; bin += 0.5) {
      const gain = await gainAt((bin * 30) / history, settings, times);
      expect(gain).toBeGreaterThan(0.9);
      expect(gain).toBeLessThan(1.1);
    }
    for (const bin of [low - 5.5, low - 4, high + 4, high + 4.5, high + 9.5].filter((bin) => bin > 1)) {
      expect(await gainAt((bin * 30) / history, settings, times)).toBeLessThan(0.05);
    }
  });

  test('has little echo one history later, unlike fft-ideal', async () => {
    const echo = async (filter) => {
      const times = timeline({ fps: 30, seconds: (2 * history) / 30 });
      const output = await filtered({ ...settings, filter }, times, (time) =>
        time > 0.1 && time < 0.25 ? 100 : 0,
      );
      const values = output.map(([, value]) => value);
      return peak(values.slice(Math.round(0.9 * history))) / peak(values);
    };
    expect(await echo('fft')).toBeLessThan(0.1);
    expect(await echo('fft-ideal')).toBeGreaterThan(0.8);
  });
});

test('butterworth follows the formula for a second-order band-pass', async () => {
  for (const [fps, low, high] of [
    [30, 1, 5],
    [187, 0.15, 1],
    [600, 72, 92],
  ]) {
    const warp = (hz) => Math.tan((Math.PI * hz) / fps);
    for (const hz of [low / 2, low, Math.sqrt(low * high), high, 2 * high]) {
      const detuning = (warp(hz) ** 2 - warp(low) * warp(high)) / (warp(hz) * (warp(high) - warp(low)));
      const gain = await gainAt(
        hz,
        { filter: 'butterworth', low, high },
        timeline({ fps, seconds: Math.max(1, 24 / low) }),
      );
      expect(Math.abs(gain - 1 / Math.hypot(1, detuning ** 2))).toBeLessThan(0.02);
    }
  }
});

describe.each(['fft', 'butterworth'])('%s', (filter) => {
  test('gives a 2 Hz tone the same gain at 15, 30, 60 and 187 fps', async () => {
    for (const fps of [15, 30, 60, 187]) {
      const gain = await gainAt(2, { filter, low: 1.5, high: 2.7 }, timeline({ fps, seconds: 40 }));
      expect(Math.abs(gain - 1)).toBeLessThan(0.05);
    }
  });

  test('retunes when the rate falls from 30 to 15 fps', async () => {
    const times = timeline({ fps: 30, seconds: 60, jitter: 0.1 }).filter(
      ({ time }, at) => time < 8 || at % 2 === 0,
    );
    expect(await gainAt(2, { filter, low: 1.7, high: 2.3 }, times)).toBeGreaterThan(0.9);
    expect(await gainAt(1, { filter, low: 1.7, high: 2.3 }, times)).toBeLessThan(0.06);
  });

  test('picks 82 Hz from 110 Hz at a capture rate of 600, and the reverse', async () => {
    const both = (time) => 8 * (Math.sin((TAU * 82 * time) / 20) + Math.sin((TAU * 110 * time) / 20));
    for (const [low, high, own, other] of [
      [72, 92, 82, 110],
      [100, 120, 110, 82],
    ]) {
      const output = await filtered(
        { filter, low, high, captureFps: 600 },
        timeline({ fps: 30, seconds: 30 }),
        both,
      );
      expect(toneAmplitude(output.slice(300), own / 20) / 8).toBeGreaterThan(0.9);
      expect(toneAmplitude(output.slice(300), other / 20) / 8).toBeLessThan(0.15);
    }
  });
});

test.each(['fft', 'fft-ideal', 'butterworth'])(
  '%s stays bounded for a band at or past Nyquist',
  async (filter) => {
    for (const [low, high] of [
      [10, 15],
      [15, 15],
      [14, 900],
      [500, 900],
      [0, 0],
      [0, 15],
    ]) {
      const output = await filtered(
        { filter, low, high },
        timeline({ fps: 30, seconds: 20 }),
        (time) => 5 * Math.sin(time * time * 3),
      );
      expect(peak(output.map(([, value]) => value))).toBeLessThan(12);
    }
  },
);

describe('the clock', () => {
  test('finds the rate and counts the steps through jitter and loss', () =>
    holds(
      60,
      fc.integer({ min: 5, max: 1000 }),
      fc.nat(25),
      fc.nat(20),
      fc.nat(),
      async (fps, jitter, loss, seed) => {
        const clock = new Clock();
        const times = timeline({ fps, seconds: 600 / fps, jitter: jitter / 100, loss: loss / 100, seed });
        const steps = times.map(({ stampUs }) => clock.tick(stampUs + 5e12));
        expect(Math.abs(clock.fps / fps - 1)).toBeLessThan(0.005);
        const counted = steps.slice(-200).reduce((sum, step) => sum + step);
        expect(Math.abs(counted - (times.at(-1).time - times.at(-201).time) * fps)).toBeLessThan(1.5);
      },
    ));

  test.each([15, 20, 25, 40, 60])('follows a lasting change from 30 to %i fps within 40 frames', (fps) => {
    const clock = new Clock();
    for (let at = 0; at <= 300; at++) clock.tick((at * 1e6) / 30);
    for (let at = 1; at <= 40; at++) clock.tick(1e7 + (at * 1e6) / fps);
    expect(clock.fps).toBeCloseTo(fps, 0);
  });

  test('restarts when time goes back or stalls, and holds on a repeated stamp', () => {
    const clock = new Clock();
    const steps = [0, 40, 80, 80, 160, 20, 60, 9000, 9040].map((ms) => clock.tick(ms * 1000));
    expect(steps).toEqual([RESTART, 1, 1, 0, 2, RESTART, 1, RESTART, 1]);
  });
});
