// Measuring by hand, and the page's habits that must never surprise.
import { beforeAll, expect, test } from 'vitest';
import { FACE, faceFrames, writeAvi } from '../support/footage.js';
import { near } from '../support/matchers.js';
import { eventually, open } from '../support/page.js';
import { TAU } from '../support/scenes.js';
import { film, filmPart } from '../support/vibration.js';

const size = { width: 160, height: 120 };
const SWING = (time) => 20 * Math.sin(TAU * 1.5 * time);
let [swinging, shaking] = [];
beforeAll(async () => {
  const write = (name, frames) =>
    writeAvi(
      name,
      { ...size, fps: 30 },
      Array.from(frames(), ({ frame }) => frame.slice()),
    );
  swinging = await write(
    'swing.avi',
    filmPart((time) => [SWING(time), 0], { size }),
  );
  shaking = await write(
    'shake.avi',
    film([[(x) => [Number(x < 80), 0], (time) => 0.1 * Math.sin(TAU * 6 * time)]], {
      size,
      fps: 30,
      count: 120,
    }),
  );
});

const query = (app) => Object.fromEntries(new URL(app.page.url()).searchParams);
const card = (app, name) =>
  app.page.getByRole('list', { name: 'Places' }).getByRole('listitem').filter({ hasText: name }).innerText();
const field = (app, name) => app.page.getByRole('textbox', { name, exact: true });
const rowsOf = (saved) =>
  String(saved.bytes())
    .trim()
    .split('\r\n')
    .map((row) => row.split(','));

async function atStart(app, path, link) {
  await app.start(path, link);
  await app.press('Pause');
  await app.page.getByRole('slider', { name: 'Position' }).press('Home');
  await app.see('0:00.00 /');
}

test('a marker rides on its part, its CSV has every frame at the clip’s times, and the waveform seeks', async () => {
  const app = await open();
  await atStart(app, swinging);
  await app.see('needs no magnifying');
  await app.picture('Amplified').waitFor({ state: 'hidden' });
  await app.point('Clean', [0.5, 0.5]);
  await eventually(() => card(app, 'Marker 1')).toMatch(/1\.5 Hz.*(20|19\.9) px peak/s);
  const [header, ...rows] = rowsOf(await app.download('Save waveform as CSV'));
  expect([header.slice(0, 2), rows.length]).toEqual([['Time (s)', 'Marker 1 x (px)'], 120]);
  for (const [time, x] of rows) expect(Math.abs(x - SWING(time))).toBeLessThan(0.2);

  const surface = app.page.locator('.time-surface').first();
  await surface.click({ position: { x: (0.85 / 3.967) * (await surface.boundingBox()).width, y: 20 } });
  await app.see(/0:00\.8[037] \//);
  const [marker, picture] = [
    await app.button('Marker 1').first().boundingBox(),
    await app.picture('Clean').boundingBox(),
  ];
  expect((160 * (marker.x + marker.width / 2 - picture.x)) / picture.width).toEqual(near(100, 0.03));
  await app.choose('Amplitude as', 'Peak to peak');
  await app.choose('Frequency as', 'Cycles a minute');
  await eventually(() => card(app, 'Marker 1')).toMatch(/90 cpm.*(40|39\.\d) px peak to peak/s);
});

test('a marker is resized, corrected on a paused frame and kept, and its plot is saved as a picture', async () => {
  const app = await open();
  await atStart(app, swinging);
  await app.see('needs no magnifying');
  await app.picture('Amplified').waitFor({ state: 'hidden' });
  await app.point('Clean', [0.5, 0.5]);
  await eventually(() => card(app, 'Marker 1')).toMatch(/1\.5 Hz/);
  const width = async () => (await app.button('Marker 1').boundingBox()).width;
  const before = await width();
  await app.point('Clean', [0.5 + 13 / 160, 0.5 + 13 / 120], [0.5 + 18 / 160, 0.5 + 18 / 120]);
  await eventually(async () => (await width()) / before).toEqual(near(1.5, 0.05));

  await app.page.getByRole('slider', { name: 'Position' }).press('End');
  await app.see('0:03.97 /');
  await eventually(() => card(app, 'Marker 1')).toMatch(/1\.5 Hz/);
  const x = 0.5 + SWING(119 / 30) / 160;
  await app.point('Clean', [x, 0.5], [x, 0.5 + 12 / 120]);
  await app.start(swinging);
  await app.see('Corrected by hand in 1 frame');
  await app.press('Plot marker 1');
  await eventually(() => card(app, 'Marker 1')).toMatch(/1\.5 Hz/);
  const rows = rowsOf(await app.download('Save waveform as CSV'));
  expect(rows.slice(-2).map(([, , y]) => Math.abs(Math.round(y)))).toEqual([0, 12]);
  expect((await app.download('Save waveform as PNG')).bytes().readUInt32BE(16)).toBe(1720);

  await app.press('Marker');
  await app.page.getByRole('switch', { name: 'Still reference' }).last().click();
  await app.press('Remove marker 1');
  await app.toggle('Still reference');
  await eventually(() => card(app, 'Marker 1')).toMatch(/Frequency/);
});

test('a file’s setup comes back with it, and never goes to another', async () => {
  const app = await open();
  await app.start(shaking);
  await app.type('Capture rate', '1,000');
  await app.see('Showing a vibration at 200 Hz');
  await app.press('Scale');
  await app.type('Its length', '1,280');
  const scale = () => app.page.getByText(/A pixel is/).innerText();
  const before = await scale();
  await app.press('Scale');
  await app.point('Clean', [0.1, 0.1], [0.45, 0.4]);
  await eventually(() => query(app).measure).toBeDefined();
  await app.press('Scale');
  expect(await scale()).toBe(before);

  await app.page.reload();
  await app.chooseFile(swinging);
  await app.see(/vibration at 1\.5 Hz/);
  expect(await app.text()).not.toMatch(/ mm|the region/);
  await app.chooseFile(shaking);
  await app.see('Showing a vibration at 200 Hz');
  await app.see('in the region alone');
  await app.press('Scale');
  expect(await scale()).toBe(before);
});

test('the classic controls set the pyramid, the amp level and the bins, and come back as restored', async () => {
  const app = await open();
  await app.start(shaking);
  await app.press('Classic');
  await app.page.getByText('Laplacian', { exact: true }).click();
  for (const [name, value] of [
    ['Amp level', 5],
    ['High bin', 14],
    ['Low bin', 12],
  ])
    await app.type(name, value);
  await eventually(() => query(app)).toMatchObject({
    method: 'laplacian',
    amplification: '40',
    low: '12',
    high: '14',
  });
  await app.see(/5\.6[23] Hz/);
  await app.start(shaking);
  await app.see('restored from last time');
  await app.press('Auto');
  await app.see('Showing a vibration at 6 Hz');
});

test('a tuned band follows the capture rate, an error goes with the next success, and Esc closes the nearest thing', async () => {
  const app = await open();
  await app.start(shaking, 'preset=machine&low=5&high=7');
  await app.measured();
  await app.type('Capture rate', 300);
  await eventually(() => [query(app).low, query(app).high]).toEqual(['50', '70']);
  await field(app, 'Capture rate').press('Escape');
  await app.page.getByRole('list', { name: 'Modes' }).getByRole('button').first().click();
  await app.picture('Mode').waitFor();
  await app.page.keyboard.press('Escape');
  await app.picture('Mode').waitFor({ state: 'detached' });
  expect(await app.picture('Clean').isVisible()).toBe(true);
  await app.chooseFile(await writeAvi('none.avi', { ...size, fps: 30 }, []));
  await app.alert();
  await app.chooseFile(shaking);
  await app.page.getByRole('alert').waitFor({ state: 'detached' });
});

test('a region added while a loop is saved loses nothing, and cancelling a second clip keeps the list', async () => {
  const app = await open();
  await app.start(shaking);
  const modes = app.page.getByRole('list', { name: 'Modes' }).getByRole('button');
  await modes.first().click();
  await app.picture('Mode').waitFor();
  const [saved] = await Promise.all([
    app.download('Save video'),
    app.page
      .getByLabel('Saving the loop')
      .waitFor()
      .then(() => app.press('Region')),
  ]);
  expect(saved.bytes().length).toBeGreaterThan(10_000);
  await app.press('Remove the region');
  await app.press('Compare');
  await app.page.keyboard.press('Escape');
  expect(await modes.first().innerText()).toMatch(/^6 Hz/);
});

test('an export waits for Auto, says what it saves, and a face trimmed to 3 s keeps its blush', async () => {
  const app = await open();
  await app.start(await writeAvi('face.avi', FACE, faceFrames()), 'auto=true&view=change');
  const whole = await app.export({ format: 'AVI (lossless)' });
  expect(whole.name).toBe('face-magnified.avi');
  await app.press('Trim');
  for (let press = 0; press < 21; press++)
    await app.page.getByRole('slider', { name: 'Trim end' }).press('PageDown');
  await app.see('– 0:03.00');
  await app.measured();
  await app.see('Showing a pulse');
  await app.press('Export');
  await app.see(/amplified ×80. About 90 frames/);
  await app.choose('Format', 'AVI (lossless)');
  const source = faceFrames();
  const [clean] = source;
  for (const saved of [whole, await app.download('Save video')]) {
    const first = saved.bytes().indexOf('00d', saved.bytes().indexOf('movi')) + 8;
    const cheek = Array.from(
      { length: 34 },
      (_, at) =>
        saved.bytes()[first + at * (clean.length + 8) + 320 * 120 + 160] - source[at][320 * 120 + 160],
    );
    expect(Math.max(...cheek) - Math.min(...cheek), 'with no blush it is 0').toBeGreaterThan(5);
    expect(
      Math.abs(saved.bytes()[first + 5] - clean[5]),
      'it is the picture, and not the change on gray',
    ).toBeLessThan(8);
  }
});

test('a recording outlives a change of preset and Esc in a field, and a reload asks first', async () => {
  const app = await open();
  await app.start('Start camera');
  await app.press('Controls');
  await app.press('Record');
  await app.see(/Recording: \d/);
  await app.choose('Start from', 'Lazy Eyes (classic)');
  await field(app, 'Amplification').press('Escape');
  expect(await app.page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })))).toBe(
    true,
  );
  expect([
    await app.button('Stop recording').count(),
    await app.page.evaluate(() => window.tracks.length),
  ]).toEqual([1, 1]);
});

test('the Classic SlowMo recipe and the demo’s region are left behind', async () => {
  const app = await open();
  await app.start('Try the demo');
  await app.press('Region');
  await app.press('Stop');
  await app.press('Start camera');
  await app.shown();
  expect(await app.text()).not.toContain('the region');
  await app.press('Controls');
  await app.page.getByText('Recording', { exact: true }).click();
  await app.choose('Recipe', 'Classic SlowMo.avi');
  await app.see('320×240');
  await app.start('Start camera');
  await app.see(/\d+×\d+/);
  expect((await app.colors('Clean')).width).toBeGreaterThan(320);
});

test('a link that names a signal opens on it, and Copy link keeps that', async () => {
  const app = await open({ permissions: ['clipboard-read', 'clipboard-write'] });
  await app.start('Try the demo', 'auto=true&signal=vibration');
  await app.see('Showing a vibration');
  await app.press('Copy link');
  expect(await app.page.evaluate(() => navigator.clipboard.readText())).toContain('signal=vibration');
});

test('a finger that lands on a slider scrolls the page', async () => {
  const app = await open({ viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true });
  await app.start(shaking, 'preset=machine&amplification=80');
  await app.button('Plot part 1').waitFor();
  await app.button('Save spectrum as CSV').waitFor();
  const thumb = app.page.getByRole('slider', { name: 'Amplification' });
  await thumb.scrollIntoViewIfNeeded();
  const [{ y }, before] = [await thumb.boundingBox(), await app.page.evaluate(() => scrollY)];
  const session = await app.context.newCDPSession(app.page);
  const touch = (type, down) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: down === undefined ? [] : [{ x: 300, y: y + 8 + down }],
    });
  await touch('touchStart', 0);
  for (let down = 10; down <= 100; down += 10) await touch('touchMove', down);
  await touch('touchEnd');
  await eventually(() => app.page.evaluate(() => scrollY)).toBeLessThan(before);
  expect(await field(app, 'Amplification').inputValue()).toBe('80');
});
