import { expect, test } from 'vitest';
import { scratchPath } from '../support/browser.js';
import { clipPath, ffmpeg } from '../support/clips.js';
import { eventually, expectLivePulse, open } from '../support/page.js';

test('face.mp4 as the camera pulses at 53 a minute', async () => {
  ffmpeg('-i', clipPath('face.mp4'), scratchPath('face.y4m'));
  await expectLivePulse(await open({ camera: scratchPath('face.y4m') }), [0.35, 0.12, 0.3, 0.14]);
});

test.each([
  ['face', 30, 53 / 60, 3 / 60],
  ['wrist', 30, 56 / 60, 3 / 60],
  ['fork-64hz-500fps', 500, 64, 0.64],
  ['fork-128hz-250fps', 250, 122, 1.22],
  ['compressor-240fps', 240, 32.1, 0.321],
])('auto-tune lands on %s', async (name, captureFps, hz, tolerance) => {
  const app = await open();
  await app.start(clipPath(`${name}.mp4`));
  await app.type('Capture rate', captureFps);
  await app.press('Auto-tune');
  await app.see('Tuned to', 90_000);
  const middle = () => {
    const query = new URL(app.page.url()).searchParams;
    return Math.sqrt(query.get('low') * query.get('high'));
  };
  await eventually(() => Math.abs(middle() - hz)).toBeLessThan(tolerance);
  if (name === 'fork-64hz-500fps') await app.see(/^-?1[678]\d°$/);
  if (name === 'fork-128hz-250fps') await app.see('alias of 127.9 Hz');
});

test('an Android clip gives its capture rate', async () => {
  const app = await open();
  await app.start(clipPath('android-240fps.mp4'));
  expect(await app.readout('Frame rate')).toBe('240.0 fps');
  expect(await app.page.getByRole('textbox', { name: 'Capture rate' }).getAttribute('placeholder')).toBe(
    '240',
  );
});
