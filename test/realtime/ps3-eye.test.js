import { expect, test } from 'vitest';
import { probe } from '../support/clips.js';
import { difference, peak } from '../support/measure.js';
import { eventually, open, workerCount } from '../support/page.js';
import { CORNER_COLORS, CORNERS, withEye } from '../support/ps3-eye/index.js';

const CONNECT = 'Connect a PS3 Eye';
const FREED = { isStreaming: false, isLit: false, isClaimed: false };
const report = (app) => app.page.evaluate(() => window.eye);

test('at 187 fps its colors and its tone are right, its exposure is held, and Esc frees it', async () => {
  const app = await open(withEye({ breakEvery: 200 }));
  await app.start(CONNECT, 'camera=320x240@187');
  await app.see('only against a simulator');
  const { rgb } = await app.colors('Clean', CORNERS);
  expect(peak(difference(rgb.flat(), CORNER_COLORS))).toBeLessThan(6);
  await eventually(async () =>
    Math.abs(Number.parseFloat(await app.readout('Vibration frequency')) / 41 - 1),
  ).toBeLessThan(0.005);
  await app.see('Showing a vibration');
  await app.see('broken or lost on USB');
  expect(await report(app)).toMatchObject({ isAutomatic: false, isLit: true, width: 320 });

  await app.press('Controls');
  await app.type('Exposure time', 2.3);
  await eventually(async () => (await app.colors('Clean', CORNERS)).rgb[0][0]).toBeLessThan(110);
  await app.toggle('Monochrome picture');
  await eventually(async () => new Set((await app.colors('Clean', CORNERS)).rgb[0]).size).toBe(1);
  await app.page.keyboard.press('Escape');
  await eventually(() => report(app)).toMatchObject(FREED);
  await eventually(() => workerCount(app)).toBe(0);
});

test('it is among the cameras, takes the SlowMo recipe, and unplugging keeps the recording', async () => {
  const app = await open(withEye({ unplugAfter: 8 }));
  await app.start('Start camera', 'preset=pulse');
  await app.press('Controls');
  await app.choose('Camera', CONNECT);
  await app.page.getByText('Recording', { exact: true }).click();
  await app.choose('Recipe', 'Classic SlowMo.avi');
  await app.see('of 187 asked');
  await app.press('Record');
  expect(await app.liveTracks()).toBe(0);
  expect(await app.alert()).toMatch(/unplugged/);
  const video = probe((await app.download('Save video')).path);
  expect([video.width, video.r_frame_rate, video.frames > 100]).toEqual([320, '60/1', true]);
});

test('twenty starts and stops take one prompt and leave nothing running', async () => {
  const app = await open(withEye());
  await app.visit('camera=320x240@60');
  for (let round = 0; round < 20; round++) {
    await app.press(CONNECT);
    if (round % 4 === 3) await app.shown();
    await app.press('Stop');
  }
  await eventually(() => workerCount(app)).toBe(0);
  expect(await report(app)).toMatchObject(FREED);
  expect(await app.page.evaluate(() => window.prompts)).toBe(1);

  await app.press(CONNECT);
  await app.shown();
  await app.page.evaluate(() => dispatchEvent(new Event('pagehide')));
  await eventually(() => report(app)).toMatchObject(FREED);
});

test.each([
  [{ isTaken: true }, /WinUSB/, 'Unable to claim interface'],
  [{ breakEvery: 1 }, /sent no picture/, 'sensor: 7721'],
])('with %o it says what to do, with details to copy', async (options, message, detail) => {
  const app = await open({
    ...withEye(options),
    userAgent: 'Mozilla/5.0 (Windows NT 10.0; Win64; x64)',
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  await app.visit();
  await app.press(CONNECT);
  expect(await app.alert()).toMatch(message);
  await app.press('Copy details');
  await eventually(() => app.page.evaluate(() => navigator.clipboard.readText())).toContain(detail);
});

test('a browser with no WebUSB does not offer it', async () => {
  const app = await open({ init: () => delete Navigator.prototype.usb });
  await app.visit();
  await app.button('Start camera').waitFor();
  expect(await app.button(CONNECT).count()).toBe(0);
});
