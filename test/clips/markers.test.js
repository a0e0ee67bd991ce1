// Markers on real pendulums and a real throw.
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { clipPath, streamOf } from '../support/clips.js';
import { jsonOf } from '../support/command.js';
import { inFractions } from '../support/dynamics.js';
import { near } from '../support/matchers.js';
import { eventually, open } from '../support/page.js';

const track = (path, box, ...flags) =>
  jsonOf('track', path, '--region', Object.values(inFractions(box, streamOf(path))).join(), ...flags)
    .regions[0];

async function click(app, name, frame, [x, y]) {
  const { width, height } = streamOf(clipPath(name));
  await app.start(clipPath(name));
  await app.press('Pause');
  const position = app.page.getByRole('slider', { name: 'Position' });
  await position.press('Home');
  for (let step = 0; step < frame; step++) {
    await eventually(() => position.getAttribute('aria-valuenow')).toBe(String(step));
    await app.press('Next frame');
  }
  await eventually(() => position.getAttribute('aria-valuenow')).toBe(String(frame));
  await app.drawn();
  await app.point('Clean', [x / width, y / height]);
  await app.page.getByRole('combobox', { name: 'Fit' }).waitFor({ timeout: 90_000 });
}

const columnsOf = async (app) => {
  const [, ...rows] = String((await app.download('Save waveform as CSV')).bytes())
    .trim()
    .split('\r\n');
  return [1, 2].map((column) => rows.map((row) => Number.parseFloat(row.split(',')[column])));
};
const fitted = async (app, name) =>
  Number.parseFloat(
    await app.page.getByLabel('Fitted parameters').locator(`dt:text-is("${name}") + dd`).innerText(),
  );

/** Its places stray from a smooth path by no more than the clip's own repeated frames make them. */
function expectSwing(x, px, mostJump) {
  expect(x.filter((value) => !Number.isFinite(value)).length).toBeLessThan(0.02 * x.length);
  const middle = x.reduce((sum, value) => sum + value) / x.length;
  expect(Math.sqrt((2 * x.reduce((sum, value) => sum + (value - middle) ** 2, 0)) / x.length)).toEqual(
    near(px, 0.05),
  );
  expect(
    Math.max(...x.slice(2).map((value, at) => Math.abs(value - 2 * x[at + 1] + x[at]) / 2)),
  ).toBeLessThan(mostJump);
}

describe.each([
  ['pendulum.mp4', 0.624, 80, 2.5, [338, 86], [334, 112, 20, 14]],
  ['shadow-pendulum.mp4', 0.979, 63, 6, [212, 136], [203, 90, 24, 20]],
])('%s', (name, hz, px, mostJump, point, within) => {
  test('a click on the bob gives its swing, and a fit its period', async () => {
    const app = await open();
    await click(app, name, 0, point);
    expectSwing((await columnsOf(app))[0], px, mostJump);
    const card = await app.page.getByRole('list', { name: 'Places' }).innerText();
    expect(Number(/([\d.]+) px peak/.exec(card)[1])).toEqual(near(px, 0.05));
    await app.choose('Fit', 'Damped sine');
    expect(await fitted(app, 'Period')).toEqual(near(1 / hz, 0.01));
  });

  test('a box within the bob does as well', () =>
    expectSwing(track(clipPath(name), within).xPx, px, mostJump));
});

test('a thrown ball is within 3 px of its marks, and its fit gives their g', async () => {
  // By Open Source Physics, for frames 2 to 12, at 398.7 px a meter.
  const marks = [
    [131.3, 176.1, 221.6, 267.2, 312.7, 358.3, 404.8, 450.9, 497.9, 545.5, 594.5],
    [207.9, 154.7, 118.6, 100.6, 99.1, 116.1, 150.2, 202.7, 272.8, 361.9, 470.0],
  ];
  const app = await open();
  await click(app, 'ball-toss.mp4', 5, [268, 99]);
  const columns = await columnsOf(app);
  for (const [axis, values] of columns.entries())
    for (const [at, mark] of marks[axis].entries())
      expect(Math.abs(values[at + 2] - values[5] - mark + marks[axis][3])).toBeLessThan(2);
  await app.toggle('y upward');
  await app.choose('Fit', 'Parabola');
  expect((await fitted(app, 'Acceleration')) / 398.7).toEqual(near(-10.1, 0.03));
});

test('a bob that moves 100 px a frame and passes behind a stand is followed', () => {
  expectSwing(track(clipPath('fast-pendulum.avi'), [194, 376, 16, 16]).xPx, 185, 50);
});

test('one of five falling look-alikes is right in every frame', () => {
  const { xPx, yPx } = track(
    join(dirname(clipPath('motor.mp4')), '../made/look-alikes.mkv'),
    [116, 22, 16, 16],
  );
  expect(Math.max(...xPx.map((x, frame) => Math.hypot(x, yPx[frame] - 1.2 * frame ** 2)))).toBeLessThan(1);
});

test('a noisy edge gives its movement across, and none along itself', () => {
  const { xPx, yPx } = track(clipPath('shaker-2hz-500mv.mp4'), [146, 107, 24, 24], '--end', 2);
  expect(xPx.every((x) => x === null)).toBe(true);
  expect(
    Math.sqrt(
      2 *
        (yPx.reduce((sum, y) => sum + y * y, 0) / yPx.length -
          (yPx.reduce((a, b) => a + b) / yPx.length) ** 2),
    ),
  ).toEqual(near(4.4, 0.1));
});
