import { expect, test } from 'vitest';
import { AviIndex } from '../../src/media/formats/avi/frame-index.ts';
import { FACE, faceFrames, writeAvi } from '../support/footage.js';
import { rms } from '../support/measure.js';
import { eventually, open } from '../support/page.js';
import { TAU } from '../support/scenes.js';
import { film } from '../support/vibration.js';

const size = { width: 160, height: 120 };
const framesOf = (movements, options) =>
  Array.from(film(movements, { size, fps: 60, ...options })(), ({ frame }) => frame.slice());
const shaking = (count) =>
  framesOf([[(x) => [Number(x < 60), 0], (time) => 0.05 * Math.sin(TAU * 5.3 * time + 1)]], {
    count,
    noise: 1,
  });
/** The green of the clean and the amplified picture, at one moment. */
const greens = (app) =>
  app.page.locator('.picture > canvas').evaluateAll((canvases) =>
    canvases.map((canvas) => [
      ...canvas
        .getContext('2d')
        .getImageData(0, 0, canvas.width, canvas.height)
        .data.filter((_, at) => at % 4 === 1),
    ]),
  );
const amplified = async (app) => (await greens(app))[1];
const apart = (a, b) => rms(a.map((value, at) => value - b[at]));
const effectOf = async (app) => apart(...(await greens(app)));

test('a still, noisy scene stays clean, and says that nothing was found', async () => {
  const app = await open();
  await app.start(await writeAvi('still.avi', { ...size, fps: 30 }, framesOf([], { count: 300 })));
  await eventually(() => app.readout('Signal')).toMatch(/^Nothing found/);
  expect(await app.readout('Signal')).not.toMatch(/pulse|breathing|vibration/);
  expect(await effectOf(app)).toBe(0);
});

test('it says when the settings miss the signal, and when a clip is too short', async () => {
  const app = await open();
  await app.start(
    await writeAvi('missed.avi', { ...size, fps: 60 }, shaking(240)),
    'preset=machine&low=20&high=25',
  );
  await eventually(() => app.readout('Signal')).toMatch(/These settings miss what was found/);
  await app.start(
    await writeAvi('short.avi', { ...size, fps: 60 }, framesOf([], { count: 40 })),
    'auto=true',
  );
  await eventually(() => app.readout('Signal')).toMatch(/the clip is too short/);
});

test('Auto finds the signal, gives way to a control, and comes back at a press', async () => {
  const app = await open();
  await app.start(await writeAvi('shaking.avi', { ...size, fps: 60 }, shaking(240)));
  await eventually(() => app.readout('Signal')).toBe(
    'Showing a vibration at 5.3 Hz. It plays 2.6× slower than life, so that you can follow it.',
  );
  await eventually(() => effectOf(app)).toBeGreaterThan(5);
  await app.press('240 fps');
  await eventually(() => app.readout('Signal')).toMatch(
    /^Showing a vibration at 21\.2 Hz\. It plays 1[01]× slower/,
  );
  await eventually(() => app.page.url()).toMatch(/\?auto=true&captureFps=240$/);
  await app.type('Amplification', 7);
  await eventually(() => app.page.url()).toMatch(/preset=machine.*amplification=7/);
  expect(await app.readout('Signal')).not.toMatch(/vibration/);
  await app.press('Auto');
  await eventually(() => app.readout('Signal')).toMatch(/vibration/);
});

test.each([
  ['warp', 'preset=machine', () => writeAvi('long.avi', { ...size, fps: 60 }, shaking(720))],
  // It ends on a beat: where the wave crosses zero, there is little flush to compare.
  ['flush', 'preset=skin', () => writeAvi('face.avi', FACE, faceFrames().slice(0, 274))],
])('with %s, a paused frame is the same after a seek as after playing', async (_method, query, make) => {
  const path = await make();
  const app = await open();
  const time = () => app.page.locator('.time').innerText();
  await app.start(path, query);
  await app.press('Loop');
  await app.choose('Speed', '4×');
  await app.button('Play').waitFor();
  await eventually(() => effectOf(app), 5000).toBeGreaterThan(1.5);
  await app.drawn();
  const [end, played] = [await time(), await amplified(app)];

  await app.start(path, query);
  await app.press('Pause');
  await app.page.getByRole('slider', { name: 'Position' }).press('End');
  await eventually(time).toBe(end);
  await eventually(async () => apart(await amplified(app), played)).toBeLessThan(1);
});

test('an export in a wide band is in time with its source, and whole from end to end', async () => {
  const frames = shaking(480);
  const app = await open();
  await app.start(
    await writeAvi('wide.avi', { ...size, fps: 60 }, frames),
    'preset=machine&amplification=10',
  );
  const index = new AviIndex(new Blob([(await app.export({ format: 'AVI (lossless)' })).bytes()]));
  await index.scan(Infinity);
  const shifts = [];
  for (const [at, frame] of frames.entries()) {
    const shown = await index.read(at);
    let [along, slopes] = [0, 0];
    for (let y = 10; y < 110; y++) {
      for (let place = 160 * y + 10; place < 160 * y + 45; place++) {
        const slope = (frame[place + 1] - frame[place - 1]) / 2;
        along -= slope * (shown[place] - frame[place]);
        slopes += slope * slope;
      }
    }
    shifts.push(along / slopes);
  }
  for (const first of [0, 220, 446]) {
    const [inStep, ahead] = [Math.sin, Math.cos].map((wave) =>
      shifts
        .slice(first, first + 34)
        .reduce((sum, shift, at) => sum + (shift * wave((TAU * 5.3 * (first + at)) / 60 + 1)) / 17, 0),
    );
    expect(Math.abs(Math.atan2(ahead, inStep)), `from frame ${first}`).toBeLessThan(0.2);
    expect(Math.abs(inStep / 0.5 - 1), `from frame ${first}`).toBeLessThan(0.25);
  }
});

test('pictures and readouts fit the screen, for portrait and landscape video', async () => {
  const app = await open();
  for (const [width, height] of [
    [90, 160],
    [160, 90],
  ]) {
    const frames = Array.from(
      film([[() => [1, 0], (time) => 0.1 * Math.sin(TAU * 7 * time)]], {
        size: { width, height },
        fps: 30,
        count: 120,
      })(),
      ({ frame }) => frame.slice(),
    );
    await app.start(await writeAvi(`${width}x${height}.avi`, { width, height, fps: 30 }, frames));
    await app.see('Showing');
    for (const viewport of [
      { width: 360, height: 640 },
      { width: 768, height: 1024 },
      { width: 1366, height: 768 },
    ]) {
      await app.page.setViewportSize(viewport);
      await app.drawn();
      for (const part of [app.picture('Clean'), app.picture('Amplified'), app.page.locator('.readouts')]) {
        const box = await part.boundingBox();
        expect(box.y + box.height, `${width}×${height} in ${viewport.width}`).toBeLessThanOrEqual(
          viewport.height,
        );
        expect(box.x + box.width).toBeLessThanOrEqual(viewport.width);
      }
    }
  }
});
