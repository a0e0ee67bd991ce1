// The production build in the system's Firefox, over WebDriver BiDi. Playwright drives only a Firefox of its own.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { scratchPath, serve, writeY4m } from '../support/browser.js';
import { ffmpeg } from '../support/clips.js';
import { eventually } from '../support/page.js';
import { paint, TAU, texture } from '../support/scenes.js';

let browser;
let server;
beforeAll(async () => {
  const { FIREFOX_PATH, PATH } = process.env;
  const onPath = PATH.split(delimiter).flatMap((at) => [join(at, 'firefox'), join(at, 'firefox-esr')]);
  const executablePath = FIREFOX_PATH ?? onPath.find(existsSync);
  if (!executablePath) throw new Error('These tests need Firefox. Install it, or set FIREFOX_PATH.');
  server = await serve();
  browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { 'media.navigator.streams.fake': true, 'media.navigator.permission.disabled': true },
  });
});
afterAll(async () => {
  await browser?.close();
  server?.close();
});

async function visit() {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(server.url);
  await page.waitForSelector('.start');
  return {
    page,
    press: (name) =>
      page.$$eval(
        'button',
        (all, text) => all.find(({ textContent }) => textContent.includes(text)).click(),
        name,
      ),
    text: () => page.$eval('main', ({ textContent }) => textContent),
    hz: () => page.$eval('[data-kind=vibration] output', ({ textContent }) => Number.parseFloat(textContent)),
    /** The mean difference between the two pictures, in levels. */
    change: () =>
      page.evaluate(() => {
        const [clean, amplified] = ['Clean', 'Amplified'].map((name) => {
          const context = new OffscreenCanvas(160, 120).getContext('2d');
          context.drawImage(document.querySelector(`canvas[aria-label="${name}"]`), 0, 0, 160, 120);
          return context.getImageData(0, 0, 160, 120).data;
        });
        return clean.reduce((sum, value, at) => sum + Math.abs(value - amplified[at]), 0) / clean.length;
      }),
  };
}

const SIZE = { width: 160, height: 120, fps: 30 };

test('the demo shows a signal with Auto', async () => {
  const app = await visit();
  await app.press('Try the demo');
  await eventually(app.text, 60_000).toMatch(/Showing a/);
  await eventually(app.hz).toBeCloseTo(7, 0);
  await eventually(app.change).toBeGreaterThan(0.1);
});

test('a camera sends frames to Auto, and Esc stops it', async () => {
  const app = await visit();
  await app.press('Start camera');
  await eventually(app.text, 60_000).toMatch(/Dropped \d+ of [1-9]\d\d/);
  expect(await app.text()).toMatch(/Looking for|Showing a|Found a|Nothing found/);
  await app.page.keyboard.press('Escape');
  await eventually(app.text).toContain('Start camera');
});

test('a file’s vibration is found and magnified', async () => {
  const shifted = texture(SIZE);
  const frames = Array.from({ length: 150 }, (_, at) => shifted(0.3 * Math.sin((TAU * 4 * at) / 30))).map(
    (shade) => paint(SIZE, { luma: (x, y) => 128 + shade(x, y) }),
  );
  ffmpeg('-i', writeY4m('shake.y4m', SIZE, frames), '-crf', '12', scratchPath('shake.mp4'));
  const app = await visit();
  await (await app.page.$('input[type=file]')).uploadFile(scratchPath('shake.mp4'));
  await eventually(app.text, 60_000).toMatch(/Showing a vibration/);
  await eventually(app.hz).toBeCloseTo(4, 1);
  await eventually(app.change).toBeGreaterThan(3);
});
