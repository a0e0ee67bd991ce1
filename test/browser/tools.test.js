// The page's tools and its layout, as a newcomer meets them.
import { beforeAll, expect, test } from 'vitest';
import { writeAvi } from '../support/footage.js';
import { eventually, open } from '../support/page.js';
import { TAU } from '../support/scenes.js';
import { film } from '../support/vibration.js';

let clip;
beforeAll(async () => {
  const size = { width: 160, height: 120, fps: 30 };
  const part = (isLeft, px, hz) => [
    (x) => [Number(x < 80 === isLeft), 0],
    (time) => px * Math.sin(TAU * hz * time),
  ];
  const frames = film([part(true, 0.3, 4), part(false, 0.15, 7)], { size, fps: 30, count: 150 })();
  clip = await writeAvi(
    'two.avi',
    size,
    Array.from(frames, ({ frame }) => frame.slice()),
  );
});

const isShown = (app, name) => app.button(name).count();

test('Esc ends a tool and no more, a line is drawn anew, and Wipe takes a click', async () => {
  const app = await open();
  await app.start(clip, 'preset=machine');
  for (const [tool, line] of [
    ['Scale', 'Scale line'],
    ['Slice', 'Slice line'],
  ]) {
    await app.press(tool);
    if (tool === 'Scale') await app.type('Its length', 10);
    for (const to of [0.5, 0.8]) await app.point('Clean', [0.1, to / 2], [to, 0.6]);
    const left = await app.button(`${line}, handle 2`).evaluate(({ style }) => Number.parseFloat(style.left));
    expect([Math.round(left), await isShown(app, 'Region 1, handle 1')]).toEqual([80, 0]);
    await app.page.keyboard.press('Escape');
    expect([await isShown(app, `${line}, handle 2`), await isShown(app, 'Stop')]).toEqual([0, 1]);
  }
  await app.page.getByRole('combobox', { name: 'Speed' }).press('Escape');
  await app.page.getByRole('radio', { name: 'Wipe' }).click();
  for (const x of [0.2, 0.8]) await app.point('Amplified', [x, 0.5]);
  await eventually(() => app.page.locator('button.marker').count()).toBe(2);
  await app.point('Amplified', [0.5, 0.5], [0.3, 0.5]);
  expect(Number(await app.page.getByRole('slider', { name: 'Wipe position' }).inputValue())).toBeLessThan(35);
});

test('a mode that loads gives way to Esc and to another, and slow motion has one clock', async () => {
  const app = await open();
  await app.start(clip, 'captureFps=240');
  const modes = app.page.getByRole('list', { name: 'Modes' }).getByRole('button');
  await modes.nth(1).waitFor();
  await app.see('True time, as it was filmed');
  // In one task, so that the shapes cannot be ready in between.
  const inTurn = (...steps) =>
    modes.evaluateAll(async (buttons, all) => {
      for (const step of all) {
        if (step === 'Escape')
          document.body.dispatchEvent(new KeyboardEvent('keydown', { key: step, bubbles: true }));
        else buttons[step].click();
        await Promise.resolve();
      }
    }, steps);
  await inTurn(0, 'Escape');
  expect([await isShown(app, 'Cancel'), await isShown(app, 'Stop')]).toEqual([0, 1]);
  await inTurn(0, 1);
  await app.see(/Showing the vibration at 56 Hz/);
  expect(await app.readout('Vibration frequency')).toBe('56 Hz');

  await app.press('Compare');
  await app.page.locator('dialog input[type=file]').setInputFiles('package.json');
  const alert = app.page.getByLabel('Hand in').getByRole('alert');
  await alert.waitFor();
  await eventually(async () => (await alert.boundingBox()).y).toBeLessThan(860);
});

test.each([
  [640, 360, 300],
  [320, 568, 170],
])(
  'on a phone of %i×%i a picture is at least %i px wide, and the buttons suit a finger',
  async (width, height, least) => {
    const app = await open({ viewport: { width, height }, hasTouch: true, isMobile: true });
    await app.start(clip, 'preset=machine');
    await app.measured();
    expect((await app.picture('Clean').boundingBox()).width).toBeGreaterThanOrEqual(least);
    const stop = await app.button('Stop').boundingBox();
    expect([stop.x + stop.width <= width, stop.height >= 44]).toEqual([true, true]);
    expect(await app.page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  },
);
