import { expect, test } from 'vitest';
import { scratchPath } from '../support/browser.js';
import { clipPath, ffmpeg } from '../support/clips.js';
import { eventually, expectLivePulse, open } from '../support/page.js';

test('face.mp4 as the camera pulses at 53 a minute', async () => {
  ffmpeg('-i', clipPath('face.mp4'), scratchPath('face.y4m'));
  await expectLivePulse(await open({ camera: scratchPath('face.y4m') }), [0.35, 0.12, 0.3, 0.14]);
});

test('when the face in the camera turns into a picture, its pulse and its blush end', async () => {
  const frozen = 'scale=264:296,tpad=stop_mode=clone:stop_duration=40,noise=alls=4:allf=t';
  ffmpeg('-i', clipPath('face.mp4'), '-vf', frozen, scratchPath('frozen.y4m'));
  const app = await open({ camera: scratchPath('frozen.y4m') });
  await app.start('Start camera');
  await eventually(() => app.readout('Pulse rate')).toMatch(/^5\d/);
  await app.see('This is no monitor');
  await eventually(() => app.readout('Pulse rate')).toBe('The pulse was lost.');
  await eventually(() => largestEffect(app)).toBeLessThan(0.5);
  expect(await app.readout('Pulse rate')).toBe('The pulse was lost.');
});

test('an Android clip gives its capture rate', async () => {
  const app = await open();
  await app.start(clipPath('android-240fps.mp4'));
  expect(await app.readout('Frame rate')).toBe('240.0 fps');
  expect(await app.page.getByRole('textbox', { name: 'Capture rate' }).getAttribute('placeholder')).toBe(
    '240',
  );
});

/** The largest RMS difference in green between the two pictures, in any of 8×8 tiles, over two seconds. */
const largestEffect = (app) =>
  app.page.evaluate(async () => {
    const canvases = [...document.querySelectorAll('.picture > canvas')];
    let largest = 0;
    for (let look = 0; look < 14; look++) {
      await new Promise((resolve) => setTimeout(resolve, 137));
      const { width, height } = canvases[0];
      const [clean, shown] = canvases.map(
        (canvas) => canvas.getContext('2d').getImageData(0, 0, width, height).data,
      );
      const tiles = new Float64Array(64);
      for (let at = 0; at < width * height; at++)
        tiles[8 * Math.floor((8 * at) / width / height) + Math.floor((8 * (at % width)) / width)] +=
          (clean[4 * at + 1] - shown[4 * at + 1]) ** 2;
      largest = Math.max(largest, ...tiles.map((sum) => Math.sqrt((64 * sum) / width / height)));
    }
    return largest;
  });

const READOUTS = { pulse: 'Pulse rate', breathing: 'Breathing rate', vibration: 'Vibration frequency' };

async function expectShown(app, kind, value, tolerance) {
  await eventually(() => app.readout('Signal'), 60_000).toContain(kind);
  await eventually(async () =>
    Math.abs(Number.parseFloat(await app.readout(READOUTS[kind])) - value),
  ).toBeLessThanOrEqual(tolerance);
  await eventually(() => largestEffect(app)).toBeGreaterThan(5);
  if (kind !== 'vibration') expect(await app.readout(READOUTS.vibration)).not.toMatch(/Hz/);
}

// Frequencies are by each file's own clock.
test.each([
  ['face', 'pulse', 53, 2],
  ['wrist', 'pulse', 56, 3],
  ['baby', 'breathing', 31, 3],
  ['crane', 'vibration', 0.23, 0.03],
  ['guitar', 'vibration', 5.42, 0.05],
])('%s, only opened, shows its %s', async (name, ...wanted) => {
  const app = await open();
  await app.start(clipPath(`${name}.mp4`));
  await expectShown(app, ...wanted);
});

test.each([
  ['fork-64hz-500fps', 500, 64, /^-?1[678]\d°$/],
  ['fork-128hz-250fps', 250, 122, /alias of 12(7\.9|8) Hz/],
  ['compressor-240fps', 240, 32.1, 'Showing'],
])('with its capture rate, %s is shown, and the band is on it', async (name, captureFps, hz, remark) => {
  const app = await open();
  await app.start(clipPath(`${name}.mp4`), `auto=true&captureFps=${captureFps}`);
  await app.press('Pause');
  await app.measured();
  await app.press('Play');
  await expectShown(app, 'vibration', hz, 0.01 * hz);
  const edge = async (field) => Number(await app.page.getByRole('textbox', { name: field }).inputValue());
  expect((await edge('Band low')) / hz).toSatisfy((share) => share > 0.6 && share < 0.95);
  expect((await edge('Band high')) / hz).toSatisfy((share) => share > 1.01 && share < 1.7);
  await app.see(remark);
});

// The clip loops with a cut, which adds part of a breath.
test('baby.mp4 as the camera shows its breathing', async () => {
  ffmpeg('-i', clipPath('baby.mp4'), '-s', '640x362', scratchPath('baby.y4m'));
  const app = await open({ camera: scratchPath('baby.y4m') });
  await app.start('Start camera');
  await expectShown(app, 'breathing', 33, 5);
});

test('with two faces in view, a click chooses whose pulse is read', async () => {
  const path = scratchPath('two.mp4');
  // The same face twice, the right one a third faster.
  const pair = '[0]scale=264:296[a];[1]scale=264:296,setpts=0.75*PTS,fps=30[b];[a][b]hstack=shortest=1';
  ffmpeg('-i', clipPath('face.mp4'), '-i', clipPath('face.mp4'), '-filter_complex', pair, '-crf', 8, path);
  for (const [side, bpm] of [
    [0, 53],
    [1, 70],
  ]) {
    const app = await open();
    await app.start(path, 'preset=skin');
    await app.button('Follow face 2').first().waitFor();
    const boxes = await Promise.all(
      [1, 2].map((face) => app.button(`Follow face ${face}`).first().boundingBox()),
    );
    await app.press(`Follow face ${Number(boxes[0].x < boxes[1].x) === side ? 2 : 1}`);
    await eventually(async () =>
      Math.abs(Number.parseFloat(await app.readout('Pulse rate')) - bpm),
    ).toBeLessThanOrEqual(4);
  }
});
