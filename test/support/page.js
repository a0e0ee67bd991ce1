// Browser helpers for Vitest.
import { afterAll, expect, onTestFinished } from 'vitest';
import { cleanUp, launch, QUICK } from './browser.js';
import { strongestTone, toneAmplitude } from './measure.js';

afterAll(cleanUp);

/** A browser that closes with the test, which fails on any error in the page that it did not expect. */
export async function open({ expectErrors, ...options } = {}) {
  const app = await launch({ ...QUICK, ...options });
  onTestFinished(async () => {
    await app.close();
    if (!expectErrors) expect(app.errors).toEqual([]);
  });
  return app;
}

export const eventually = (read, timeout = 30_000) => expect.poll(read, { timeout, interval: 150 });

export const workerCount = (app) => app.page.workers().length;

/** The product's main job: a camera, a pulse in the right-hand picture, and Esc. */
export async function expectLivePulse(app, box) {
  await app.start('Start camera');
  await app.see('Showing a pulse');
  const { Clean, Amplified } = await app.watchGreen(box, 9);
  const pulse = strongestTone(Amplified, 0.6, 3);
  expect(Math.abs(60 * pulse.hz - 53)).toBeLessThanOrEqual(4);
  expect(pulse.amplitude / toneAmplitude(Clean, pulse.hz)).toBeGreaterThanOrEqual(10);
  await eventually(async () =>
    Math.abs(Number.parseFloat(await app.readout('Pulse rate')) - 53),
  ).toBeLessThanOrEqual(3);
  expect(await app.liveTracks()).toBe(1);
  await app.page.keyboard.press('Escape');
  expect(await app.liveTracks()).toBe(0);
  await eventually(() => workerCount(app)).toBe(0);
}
