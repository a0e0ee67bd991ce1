import { expect, test } from 'vitest';
import { ANSWERS, CLIP_ANSWERS, recorded } from '../compatibility/release.js';
import { difference, peak } from '../support/measure.js';
import { eventually, open } from '../support/page.js';

async function restore({ stored, folder, files }) {
  for (const [key, value] of Object.entries(stored)) localStorage.setItem(key, value);
  const kept = await (await navigator.storage.getDirectory()).getDirectoryHandle(folder, { create: true });
  for (const [name, bytes] of files) {
    const writable = await (await kept.getFileHandle(name, { create: true })).createWritable();
    await writable.write(Uint8Array.from(bytes));
    await writable.close();
  }
}

test('a copy that a closing page left half written is not offered, and goes with its video', async () => {
  const { folder } = ANSWERS.fileSystem;
  const app = await open();
  await app.visit();
  const files = [
    ['1000_take.mp4', [1, 2, 3]],
    ['1001_take.mp4', [1]],
  ];
  await app.page.evaluate(restore, { stored: {}, folder, files });
  await app.visit();
  await app.button('Play take.mp4').waitFor();
  expect([...(await app.download('Save video')).bytes()]).toEqual([1, 2, 3]);
  app.page.agrees = true;
  await app.press('Delete take.mp4');
  await app.button('Save video').waitFor({ state: 'detached' });
});

test('the settings and the videos that release fd69e15 stored open whole', async () => {
  const { folder, files } = ANSWERS.fileSystem;
  const app = await open({ colorScheme: 'light' });
  await app.visit();
  await app.page.evaluate(restore, {
    stored: ANSWERS.localStorage,
    folder,
    files: files.map((name) => [name, [...recorded(name)]]),
  });
  await app.visit();
  expect(await app.page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe('dark');
  for (const at of files.keys()) {
    await app.page
      .getByRole('button', { name: /^Play clip-magnified/ })
      .nth(at)
      .click();
    await app.see('Amplified up to ×34');
    await app.see('/ 0:01.00');
    expect(await app.readout('Frame rate')).toBe('240.0 fps');
    await app.press('Pause');
    await app.page.getByRole('slider', { name: 'Position' }).press('End');
    // The last frame: Y 150, Cb 100 and Cr 170 in BT.601.
    const shown = async () => (await app.colors('Clean', [[0.5, 0.5]])).rgb[0];
    await eventually(async () => peak(difference(await shown(), [223, 133, 100]))).toBeLessThan(5);
    await app.press('Stop');
  }
});

test('the setups that release 19a226c stored, of a video and of a set of pictures, come back whole', async () => {
  const app = await open();
  await app.visit();
  await app.page.evaluate((text) => localStorage.setItem('eulerscope.files', text), CLIP_ANSWERS.stored);
  for (const [at, names] of CLIP_ANSWERS.files.entries()) {
    await app.chooseFile(names.map((name) => `test/compatibility/19a226c/${name}`));
    await eventually(() => app.readout('Frame rate')).toBe(`${120 * (at + 1)}.0 fps`);
    await app.button('Region 1, handle 1').waitFor();
    await app.page.locator('button.marker').waitFor({ state: 'attached' });
    await app.see('0:00.03 –');
    await app.press('Scale');
    expect(await app.page.getByRole('textbox', { name: 'Its length' }).inputValue()).toBe('25');
  }
});
