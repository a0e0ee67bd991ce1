import { expect, test } from 'vitest';
import { AviIndex } from '../../src/media/formats/avi/frame-index.ts';
import { scratchFile } from '../support/browser.js';
import { FACE, faceFrames, writeAvi } from '../support/footage.js';
import { boxMean, centred, rms } from '../support/measure.js';
import { eventually, open } from '../support/page.js';
import { blankFrame, randomFrame, seeded } from '../support/scenes.js';

const SMALL = { width: 64, height: 48, fps: 10 };
/** Each frame's gray tells its number. */
const counting = () =>
  writeAvi(
    'count.avi',
    SMALL,
    Array.from({ length: 40 }, (_, at) => blankFrame(SMALL).fill(16 + 5 * at, 0, 64 * 48)),
  );
const frameOn = async (app, name = 'Clean') =>
  Math.round((await app.colors(name, [[0.5, 0.5]])).rgb[0][1] / (5 * 1.164));

async function aviFrames({ bytes }) {
  const index = new AviIndex(new Blob([bytes()]));
  await index.scan(Infinity);
  return Promise.all(index.offsets.map((_, frame) => index.read(frame)));
}

test('pause, step, scrub, trim and the end of a file show the right frames', async () => {
  const app = await open();
  await app.start(await counting(), 'amplification=0');
  await app.press('Pause');
  const slider = (name) => app.page.getByRole('slider', { name, exact: true });
  await slider('Position').press('End');
  await eventually(() => frameOn(app)).toBe(39);
  await app.press('Previous frame');
  await eventually(() => frameOn(app)).toBe(38);
  await app.button('Previous frame').click({ clickCount: 10 });
  await eventually(() => frameOn(app)).toBe(28);
  await slider('Position').press('Home');
  await eventually(() => frameOn(app)).toBe(0);
  await app.press('Next frame');
  await app.press('Next frame');
  await eventually(() => frameOn(app, 'Amplified')).toBe(2);

  await app.press('Trim');
  await slider('Trim start').press('PageUp');
  await eventually(() => frameOn(app)).toBe(10);
  await slider('Trim end').press('PageDown');
  await eventually(() => frameOn(app)).toBe(29);
  await slider('Position').press('Home');
  await eventually(() => frameOn(app)).toBe(10);
  await app.press('Loop');
  await app.press('Play');
  await app.button('Play').waitFor();
  await eventually(() => frameOn(app)).toBe(29);
  const frames = await aviFrames(await app.export({ format: 'AVI (lossless)' }));
  expect(frames.map(([gray]) => (gray - 16) / 5)).toEqual(Array.from({ length: 20 }, (_, at) => 10 + at));
  expect((await app.download('Snapshot')).bytes().subarray(1, 4).toString()).toBe('PNG');
});

test('a seek and a loop cause no flash', async () => {
  // The gray climbs too slowly to pass the band, so only the jump back could show.
  const frames = Array.from({ length: 30 }, (_, at) => blankFrame(SMALL).fill(100 + (at >> 4), 0, 64 * 48));
  const app = await open();
  await app.start(
    await writeAvi('ramp.avi', { ...SMALL, fps: 30 }, frames),
    'preset=live-evm&amplification=100',
  );
  await app.press('Pause');
  const change = async () => {
    const [clean, amplified] = await app.page.evaluate(() =>
      [...document.querySelectorAll('.stage canvas')].map((canvas) => canvas.toDataURL()),
    );
    return clean === amplified ? 'none' : 'some';
  };
  const position = app.page.getByRole('slider', { name: 'Position' });
  await position.press('Home');
  await app.see('0:00.00 /');
  for (let step = 0; step < 29; step++) await app.page.keyboard.press('.');
  await app.see('0:00.97 /');
  expect(await change()).toBe('some');
  await app.page.keyboard.press('.');
  await app.see('0:00.00 /');
  expect(await change()).toBe('none');
  await position.press('End');
  await app.see('0:00.97 /');
  expect(await change()).toBe('none');
});

test('a lossless export at amplification 0 equals its source, at an odd size', async () => {
  const size = { width: 161, height: 119, fps: 25 };
  const frames = Array.from({ length: 12 }, (_, seed) => randomFrame(size, seeded(seed)));
  const app = await open();
  await app.start(await writeAvi('Vidéo Été.AVI', size, frames), 'amplification=0');
  const saved = await app.export({ format: 'AVI (lossless)' });
  expect(saved.name).toBe('Vidéo Été-magnified.avi');
  expect(Buffer.concat(await aviFrames(saved)).equals(Buffer.concat(frames))).toBe(true);
});

test('an export has its full effect from the first frame', async () => {
  const app = await open();
  await app.start(await writeAvi('face.avi', FACE, faceFrames().slice(0, 280)), 'low=0.8&high=1');
  const cheek = (await aviFrames(await app.export({ format: 'AVI (lossless)' }))).map((frame) =>
    boxMean(frame, 320, [130, 90, 190, 150]),
  );
  const oneBeat = (start) => rms(centred(cheek.slice(start, start + 33)));
  expect(oneBeat(240)).toBeGreaterThan(10);
  for (const start of [0, 30, 60, 90]) expect(oneBeat(start) / oneBeat(240)).toBeGreaterThan(0.75);
});

test.each([
  ['empty.mp4', '', /“empty.mp4” cannot be played. It is empty/],
  ['notes.mp4', 'These are notes, and no video at all.', /not a video/],
])('%s gets a message that names the cause', async (name, contents, message) => {
  const app = await open();
  await app.visit();
  await app.chooseFile(scratchFile(name, contents));
  expect(await app.alert()).toMatch(message);
});

test('a dropped file opens', async () => {
  const app = await open();
  await app.start(await counting());
  await app.page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([], '<i>dropped</i>.mp4'));
    dispatchEvent(new DragEvent('drop', { dataTransfer }));
  });
  expect(await app.alert()).toContain('“<i>dropped</i>.mp4”');
});

test('an export can be cancelled', async () => {
  const app = await open();
  const size = { width: 640, height: 480, fps: 30 };
  await app.start(
    await writeAvi('long.avi', size, Array(300).fill(randomFrame(size, seeded(1)))),
    'preset=vibration',
  );
  await app.press('Export');
  await app.press('Save video');
  await app.see(/Exporting: [1-9].* s left/);
  await app.press('Cancel');
  await app.see('the export ended early');
});
