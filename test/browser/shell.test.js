import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { scratchFile } from '../support/browser.js';
import { FACE, faceFrames, writeAvi } from '../support/footage.js';
import { eventually, open } from '../support/page.js';

test('after one visit it reloads offline and runs the demo, and never asks another origin', async () => {
  const app = await open();
  const requests = [];
  app.context.on('request', (request) => requests.push(request.url()));
  await app.visit();
  await app.page.evaluate(() => navigator.serviceWorker.ready);
  app.stopServer();
  await app.context.setOffline(true);
  await app.start('Try the demo', 'preset=vibration');
  await eventually(() => app.readout('Vibration frequency')).toMatch(/^7(\.\d+)? Hz|^6\.9/);
  await app.button('Save spectrum as CSV').waitFor();
  expect(requests.filter((url) => new URL(url).origin !== new URL(app.url).origin)).toEqual([]);
});

test.each(['block', 'allow'])(
  'the policy forbids every connection in the page and each worker (service worker: %s)',
  async (serviceWorkers) => {
    const app = await open({ serviceWorkers, expectErrors: true });
    await app.visit();
    if (serviceWorkers === 'allow') await app.page.evaluate(() => navigator.serviceWorker.ready);
    await app.start('Try the demo');
    await eventually(() => app.page.workers().length).toBeGreaterThanOrEqual(3);
    for (const scope of [app.page, ...app.page.workers()]) {
      expect(
        await scope.evaluate(
          (url) =>
            fetch(url).then(
              () => 'sent',
              () => 'blocked',
            ),
          app.url,
        ),
      ).toBe('blocked');
    }
  },
);

test('the first screen needs at most 106 kB of compressed script, a tenth more than release fd69e15', async () => {
  const app = await open({ serviceWorkers: 'block', expectErrors: true });
  const scripts = [];
  app.page.on(
    'request',
    (request) => request.url().endsWith('.js') && scripts.push(request.url().slice(app.url.length)),
  );
  await app.visit();
  await app.page.waitForLoadState('networkidle');
  const bytes = scripts.reduce((sum, path) => sum + gzipSync(readFileSync(`dist/${path}`)).length, 0);
  expect(bytes).toBeGreaterThan(0);
  expect(bytes).toBeLessThanOrEqual(106_000);
});

test.each([
  ['dark', 1280],
  ['light', 360],
])('in the %s theme at %i px, axe finds nothing and nothing overflows', async (colorScheme, width) => {
  const app = await open({ colorScheme, viewport: { width, height: 800 } });
  const check = async (state) => {
    await app.page.evaluate(axe.source);
    const found = await app.page.evaluate(async () => ({
      violations: (await window.axe.run({ preload: false })).violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html }) => `${id}: ${html}`),
      ),
      overflow: document.documentElement.scrollWidth - innerWidth,
    }));
    expect.soft(found, state).toEqual({ violations: [], overflow: 0 });
  };
  await app.visit('levels=99');
  await app.chooseFile(
    scratchFile('a-very-long-name-with-no-place-at-all-to-break-it-into-lines.txt', 'some text here'),
  );
  await app.alert();
  await check('first screen with an error and a notice');
  await app.page.keyboard.press('?');
  await check('help');

  await app.start('Try the demo', 'preset=vibration');
  await app.button('Plot part 1').waitFor();
  await check('demo');
  await app.press('Record');
  await app.see(/Recording: \d\d/);
  await app.press('Stop recording');
  for (const name of ['Controls', 'Slice', 'Scale', 'Map', 'Region', 'Marker']) await app.press(name);
  await app.page.getByText('Recording', { exact: true }).click();
  await check('every tool');
  await app.press('Classic');
  await check('classic controls');

  await app.start(await writeAvi('face.avi', FACE, faceFrames().slice(0, 30)), 'view=wipe');
  await app.press('Trim');
  await check('file');
  await app.press('Export');
  await check('export');
  await app.visit();
  await app.see('Kept videos');
  await check('kept videos');
});

test('it works by keyboard alone', async () => {
  const app = await open({ colorScheme: 'dark' });
  const { keyboard } = app.page;
  const tabTo = async (name) => {
    const focused = () =>
      app.page.evaluate(() =>
        (document.activeElement.ariaLabel ?? document.activeElement.textContent).trim(),
      );
    for (let presses = 0; presses < 80 && (await focused()) !== name; presses++) await keyboard.press('Tab');
    expect(await focused()).toBe(name);
  };
  await app.visit();
  await tabTo('Switch theme');
  await keyboard.press('Enter');
  await tabTo('Try the demo');
  await keyboard.press('Enter');
  await app.shown();
  await tabTo('Amplification');
  await keyboard.press('Tab');
  await keyboard.press('End');
  await app.see('Amplified ×2000');
  await keyboard.press('v');
  await app.page.getByRole('slider', { name: 'Wipe position' }).waitFor();
  await keyboard.press('?');
  await app.page.getByRole('dialog').waitFor();
  await keyboard.press('Escape');
  await app.page.getByRole('dialog').waitFor({ state: 'detached' });
  await keyboard.press('Escape');
  await app.button('Start camera').waitFor();
  await app.page.reload();
  await eventually(() =>
    app.page.evaluate(() => getComputedStyle(document.documentElement).colorScheme),
  ).toBe('light');
});
