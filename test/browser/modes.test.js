import { expect, test } from 'vitest';
import { scratchFile } from '../support/browser.js';
import { writeAvi } from '../support/footage.js';
import { eventually, open } from '../support/page.js';
import { TAU } from '../support/scenes.js';
import { film } from '../support/vibration.js';

const size = { width: 192, height: 128 };
const tone = (px, hz) => (time) => px * Math.sin(TAU * hz * time);
/** The left half slides at 128 Hz, and the right half bobs at 17. */
const MACHINE = [
  [(x) => [Number(x < 96), 0], tone(0.1, 128)],
  [(x) => [0, Number(x >= 96)], tone(0.04, 17)],
];

function clip(name, fps) {
  const frames = Array.from(film(MACHINE, { size, fps, count: 400 })(), ({ frame }) => frame.slice());
  return writeAvi(name, { ...size, fps }, frames);
}
const items = (app) => app.page.getByRole('list', { name: 'Modes' }).getByRole('listitem');
const listed = async (app) =>
  (await items(app).allInnerTexts()).map((text) => Math.round(Number.parseFloat(text)));

test('a file’s modes are listed, looped, measured at a point, saved, and told from their aliases', async () => {
  const app = await open();
  await app.start(await clip('<img src=x onerror=alert(1)>.avi', 100), 'preset=machine');
  await eventually(() => listed(app)).toEqual([28, 17]);

  await items(app).nth(1).click();
  const look = async () =>
    (
      await app.colors(
        'Mode',
        [0.2, 0.4, 0.6, 0.8].map((y) => [0.8, y]),
      )
    ).rgb.join();
  const seen = new Set();
  await eventually(async () => seen.add(await look()).size).toBeGreaterThan(3);
  expect(await app.readout('Signal')).toMatch(/vibration at 17.* alone/);
  await app.press('Pause');
  const still = async () => (await app.download('Snapshot')).bytes();
  await eventually(async () => (await still()).equals(await still())).toBe(true);
  expect((await still()).readUInt32BE(16), 'the mode is drawn enlarged').toBe(768);
  const loop = app.page.getByRole('button', { name: /^Measure a point/ });
  const { width, height } = await loop.boundingBox();
  await loop.click({ position: { x: 0.8 * width, y: 0.5 * height } });
  const [px, direction] = (await app.readout('Point')).match(/[\d.]+/g).map(Number);
  expect(Math.abs(px / 0.04 - 1)).toBeLessThan(0.1);
  expect(Math.abs(direction - 90)).toBeLessThan(5);

  const rows = String((await app.download('Save modes as CSV')).bytes())
    .trim()
    .split('\r\n');
  expect(rows.slice(1).map((row) => Math.round(Number.parseFloat(row)))).toEqual([28, 17]);
  const [gif, video, report] = [
    await app.download('Save GIF'),
    await app.download('Save video'),
    await app.download('Save report'),
  ];

  await app.press('Compare');
  await app.page.locator('dialog input[type=file]').setInputFiles(await clip('faster.avi', 187));
  await app.picture('Before and after').waitFor();
  expect(await app.readout('Change found')).toMatch(/no change beyond the error; both clips fit 128 Hz/);
  await app.page.keyboard.press('Escape');
  await eventually(() => items(app).first().innerText()).toMatch(/both clips fit 128 Hz$/);

  await app.page.goto(`file://${scratchFile('report.html', report.bytes())}`);
  expect(await app.page.locator('h1').innerText()).toBe('Modes of <img src=x onerror=alert(1)>.avi');
  expect(await app.page.getByRole('img', { name: /Spectrum|Shape of mode/i }).count()).toBe(3);

  await app.start(scratchFile(video.name.replace(/.*\./, 'loop.'), video.bytes()), 'amplification=0');
  await app.see('0:04.80');
  const gifFrames = await app.page.evaluate(async (bytes) => {
    const decoder = new ImageDecoder({ data: Uint8Array.fromBase64(bytes), type: 'image/gif' });
    await decoder.tracks.ready;
    const { frameCount, repetitionCount } = decoder.tracks.selectedTrack;
    return [frameCount, repetitionCount];
  }, gif.bytes().toString('base64'));
  expect(gifFrames).toEqual([24, Infinity]);
});

test('the demo’s last seconds give its fan and its plant', async () => {
  const app = await open();
  await app.start('Try the demo', 'preset=machine');
  await eventually(() => listed(app)).toEqual(expect.arrayContaining([7, 11]));
});
