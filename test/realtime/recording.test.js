import { expect, test } from 'vitest';
import { writeY4m } from '../support/browser.js';
import { probe } from '../support/clips.js';
import { jsonOf } from '../support/command.js';
import { near } from '../support/matchers.js';
import { eventually, open } from '../support/page.js';
import { paint, randomFrame, seeded, TAU, texture } from '../support/scenes.js';

/** A fast camera on a texture that shakes at a fifth of its rate. */
function shakingCamera(fps) {
  const size = { width: 160, height: 120, fps };
  const shifted = texture(size);
  const frames = [0, 1, 2, 3, 4]
    .map((at) => shifted(0.3 * Math.sin((TAU * at) / 5)))
    .map((shade) => paint(size, { luma: (x, y) => 128 + shade(x, y) }));
  return writeY4m('shake.y4m', size, frames);
}

async function startRecording(app, format, change = () => {}) {
  await app.start('Start camera', 'preset=pulse');
  await app.press('Controls');
  await app.page.getByText('Recording', { exact: true }).click();
  await app.choose('Format', format);
  await change();
  await app.see(/History [2-9]\d|History 100/);
  await app.press('Record');
}

test.each(['MP4 (H.264)', 'WebM (VP9)', 'AVI (MJPG)'])(
  'slow motion in %s opens again with its capture rate',
  async (format) => {
    const app = await open({ camera: shakingCamera(100) });
    await startRecording(app, format, () => app.type('Length', 180));
    await app.see(/\d+ frames kept, \d+ lost, [\d.]+ fps measured/);
    await app.chooseFile((await app.download('Save video')).path);
    await app.see('/ 0:03.00');
    expect(Math.abs(Number.parseFloat(await app.readout('Frame rate')) - 100)).toBeLessThan(5);
  },
);

test.each(['MP4 (H.264)', 'WebM (VP9)', 'AVI (lossless)'])(
  'after a reload, the page offers what %s had written',
  async (format) => {
    const app = await open({ camera: shakingCamera(100), onDisk: true });
    await startRecording(app, format);
    await app.see(/Recording: [2-9]\d\d/);
    await app.page.reload();
    await app.page.getByRole('button', { name: /^Play eulerscope-/ }).click();
    await app.see('plays as it was saved');
    expect(await app.picture('Clean').isVisible(), 'it holds both pictures already').toBe(false);
    await app.see(/0:01\.\d\d \//);
  },
);

test.each(['MP4 (H.264)', 'AVI (lossless)'])('a full disk leaves a playable %s', async (format) => {
  const size = { width: 160, height: 120, fps: 100 };
  const camera = writeY4m(
    'noise.y4m',
    size,
    Array.from({ length: 20 }, (_, seed) => randomFrame(size, seeded(seed), 110, 146)),
  );
  const app = await open({ camera, onDisk: true });
  await startRecording(app, format, async () => {
    const { usage } = await app.page.evaluate(() =>
      navigator.serviceWorker.ready.then(() => navigator.storage.estimate()),
    );
    const session = await app.context.newCDPSession(app.page);
    await session.send('Storage.overrideQuotaForOrigin', {
      origin: new URL(app.url).origin,
      quotaSize: usage + 1.5e6,
    });
  });
  expect(await app.alert()).toMatch(/storage is full/);
  const { path } = await app.download('Save video');
  const [, kept, lost] = /(\d+) frames kept, (\d+) lost/.exec(await app.text()) ?? [];
  if (kept) expect(Number(kept) + Number(lost)).toBe(probe(path).frames);
  else await app.see('the recording ended early');
  await app.press('Keep for later');
  await app.visit();
  await app.see('Kept videos');
  expect(await app.text()).not.toContain('Room left');
  await app.chooseFile(path);
  await app.see(/0:00\.[2-9]\d \//);
});

test('Esc ends a recording with a playable file, which can be discarded', async () => {
  const app = await open();
  await app.start('Try the demo');
  await app.press('Record');
  await app.see(/Recording: [3-9]\d/);
  await app.page.keyboard.press('Escape');
  await app.chooseFile((await app.download('Save video')).path);
  await app.see('1280×480');
  await app.press('Discard');
  expect(await app.button('Discard').count(), 'the question was answered with no').toBe(1);
  app.page.agrees = true;
  await app.press('Discard');
  await app.button('Discard').waitFor({ state: 'detached' });
  await app.visit();
  await app.button('Start camera').waitFor();
  expect(await app.text()).not.toContain('Kept videos');
});

/** A camera with a 4 Hz shake, whose rate at each time is `fpsAt`'s. */
const changingCamera = (fpsAt) =>
  `(${(rate) => {
    window.MediaStreamTrackProcessor = function changing() {
      const context = new OffscreenCanvas(160, 120).getContext('2d');
      const startMs = performance.now();
      let seconds = 0;
      async function pull(stream) {
        seconds += 1 / rate(seconds);
        await new Promise((due) => setTimeout(due, startMs + 1000 * seconds - performance.now()));
        const picture = context.createImageData(160, 120);
        const shift = 0.5 * Math.sin(8 * Math.PI * seconds);
        for (let at = 0; at < 160 * 120; at++) {
          const shade =
            128 + 50 * Math.sin(((at % 160) + shift) / 2.3) + 40 * Math.sin(Math.floor(at / 160) / 3);
          picture.data.set([shade, shade, shade, 255], 4 * at);
        }
        context.putImageData(picture, 0, 0);
        const frame = new VideoFrame(context.canvas, { timestamp: Math.round(1e6 * seconds) });
        // The worker gets a clone.
        setTimeout(() => frame.close(), 3000);
        stream.enqueue(frame);
      }
      return { readable: new ReadableStream({ pull }) };
    };
  }})(${fpsAt})`;

test.each([
  ['goes from 15 to 30 fps', (seconds) => (seconds < 6 ? 15 : 30), /of [4-7]\d\b/],
  ['has only just started', (seconds) => (seconds < 1.2 ? 9 : 30), 'Clean'],
])('a recording keeps true time while the camera %s', async (_name, fpsAt, cue) => {
  const app = await open({ init: changingCamera(fpsAt), expectErrors: true });
  await app.start('Start camera', 'preset=pulse');
  await app.press('Controls');
  await app.page.getByText('Recording', { exact: true }).click();
  await app.choose('Pictures', 'Clean alone');
  await app.see(cue);
  await app.press('Record');
  await app.see(/Recording: 1[3-9]\d/);
  await app.page.keyboard.press('Escape');
  const { modes } = jsonOf('modes', (await app.download('Save video')).path);
  expect(modes[0]).toMatchObject({ hz: near(4, 0.01), amplitudePx: near(0.5, 0.1) });
  // Nobody can close a clone that was on its way through the mock's stream when that was canceled.
  expect(app.errors.filter((error) => !error.includes('VideoFrame was garbage collected'))).toEqual([]);
});

test('another camera or file asks before it ends a recording, and Esc on a menu leaves it be', async () => {
  const app = await open({ camera: 2 });
  await app.start('Start camera');
  await app.press('Controls');
  await app.press('Record');
  await app.choose('Camera', 'fake_device_1');
  await app.chooseFile('package.json');
  await app.page.getByRole('combobox', { name: 'Camera', exact: true }).press('Escape');
  await app.see(/Recording: [2-9]\d/);
  const labels = () => app.page.evaluate(() => window.tracks.map(({ label }) => label));
  expect([await labels(), await app.liveTracks()]).toEqual([['fake_device_0'], 1]);
  app.page.agrees = true;
  await app.choose('Camera', 'fake_device_1');
  await app.see('frames kept');
  await eventually(labels).toContain('fake_device_1');
});

test.each(['Stop', 'Reset'])('%s leaves the SlowMo recipe', async (name) => {
  const app = await open();
  await app.start('Start camera');
  await app.press('Controls');
  await app.page.getByText('Recording', { exact: true }).click();
  await app.choose('Recipe', 'Classic SlowMo.avi');
  await app.see('of 187 asked');
  await app.press(name);
  if (name === 'Stop') await app.press('Start camera');
  await eventually(() => app.page.locator('.figures').innerText()).toMatch(/fps\s+640×480/);
  expect(await app.page.getByRole('combobox', { name: 'Recipe' }).inputValue()).toBe('own');
});
