import { beforeAll, describe, expect, test } from 'vitest';
import { writeY4m } from '../support/browser.js';
import { CHEEK, faceCamera } from '../support/footage.js';
import { eventually, expectLivePulse, open, workerCount } from '../support/page.js';
import { paint, randomFrame, seeded } from '../support/scenes.js';

let face;
beforeAll(() => {
  face = faceCamera();
});

const delivered = async (app) =>
  Number(/Dropped [\d,]+ of ([\d,]+)/.exec(await app.text())?.[1].replace(',', '') ?? 0);

async function expectFramesFlow(app) {
  const before = await delivered(app);
  await eventually(() => delivered(app)).toBeGreaterThan(before + 10);
  const look = async () =>
    (
      await app.colors('Amplified', [
        [0.5, 0.5],
        [0.2, 0.2],
        [0.7, 0.4],
      ])
    ).rgb.join();
  await eventually(look).not.toBe(await look());
}

const workerNamed = async (app, name) => {
  for (const worker of app.page.workers())
    if ((await worker.evaluate(() => self.name)) === name) return worker;
};

test('a face pulses in the amplified picture, Esc releases the camera, and it starts again', async () => {
  const app = await open({ camera: face });
  await expectLivePulse(app, CHEEK);
  await app.press('Start camera');
  await app.shown();
  await expectFramesFlow(app);
  await app.press('Stop');
  expect(await app.liveTracks()).toBe(0);
});

test('without MediaStreamTrackProcessor, frames come from a video element', async () => {
  const app = await open({ camera: face, init: () => delete window.MediaStreamTrackProcessor });
  await expectLivePulse(app, CHEEK);
});

test('the rate comes from timestamps when the camera reports 0 fps', async () => {
  const init = () => {
    const { getSettings } = MediaStreamTrack.prototype;
    MediaStreamTrack.prototype.getSettings = function () {
      return { ...getSettings.call(this), frameRate: 0 };
    };
  };
  const app = await open({ camera: face, init });
  await app.start('Start camera');
  await eventually(async () => Math.round(Number.parseFloat(await app.readout('Frame rate')))).toBe(30);
});

describe('a failure has its own message', () => {
  const refuse = (name) =>
    `MediaDevices.prototype.getUserMedia = () => Promise.reject(new DOMException('', '${name}'))`;
  test.each([
    ['denied', { grant: false }, /denied.*site settings/],
    ['none', { camera: 0 }, /No camera was found/],
    ['in use', { init: refuse('NotReadableError') }, /in use.*Close other/],
    [
      'unanswered',
      { init: 'MediaDevices.prototype.getUserMedia = () => new Promise(() => {})' },
      /waiting for your answer/,
    ],
  ])('%s', async (_name, options, message) => {
    const app = await open(options);
    await app.visit();
    await app.press('Start camera');
    expect(await app.alert()).toMatch(message);
  });

  test('insecure origin', async () => {
    const app = await open({
      args: ['--host-resolver-rules=MAP insecure.test 127.0.0.1', '--no-proxy-server'],
    });
    await app.page.goto(app.url.replace('127.0.0.1', 'insecure.test'));
    await app.press('Start camera');
    expect(await app.alert()).toMatch(/secure.*https/);
  });

  test('unplugged, which leaves a recording to save', async () => {
    const app = await open({ camera: face });
    await app.start('Start camera');
    await app.press('Record');
    await app.see(/Recording: \d\d/);
    await app.page.evaluate(() => window.tracks[0].dispatchEvent(new Event('ended')));
    expect(await app.alert()).toMatch(/unplugged/);
    await app.chooseFile((await app.download('Save video')).path);
    await app.shown();
  });

  test('mode not offered, which falls back to the default', async () => {
    const app = await open({ camera: face });
    await app.start('Start camera', 'camera=1920x1080@60');
    expect(await app.alert()).toMatch(/does not offer 1920×1080/);
  });
});

test('a mode that fails steps down and says so', async () => {
  const size = { width: 320, height: 240, fps: 125 };
  const app = await open({
    camera: writeY4m(
      'fast.y4m',
      size,
      [1, 2].map((seed) => randomFrame(size, seeded(seed))),
    ),
  });
  await app.start('Start camera', 'camera=320x240@187');
  await app.see('stepped down to 320×240 at 125 fps');
  await app.see('of 187 asked');
});

test('Esc during the prompt leaves no track when the answer comes', async () => {
  const app = await open();
  await app.visit();
  await app.page.evaluate(() => {
    const ask = MediaDevices.prototype.getUserMedia;
    const answered = new Promise((resolve) => Object.assign(window, { answer: resolve }));
    MediaDevices.prototype.getUserMedia = (constraints) =>
      answered.then(() => ask.call(navigator.mediaDevices, constraints));
  });
  await app.press('Start camera');
  await app.page.keyboard.press('Escape');
  await app.page.evaluate(() => window.answer());
  await eventually(() => app.page.evaluate(() => window.tracks.map(({ readyState }) => readyState))).toEqual([
    'ended',
  ]);
});

test('the picker switches cameras, and follows plugging', async () => {
  const app = await open({ camera: 2 });
  await app.start('Start camera');
  await app.press('Controls');
  await app.choose('Camera', 'fake_device_1');
  await eventually(() =>
    app.page.evaluate(() => window.tracks.map(({ label, readyState }) => `${label} ${readyState}`)),
  ).toEqual(['fake_device_0 ended', 'fake_device_1 live']);
  await app.page.evaluate(async () => {
    const devices = await navigator.mediaDevices.enumerateDevices();
    navigator.mediaDevices.enumerateDevices = async () => [
      ...devices,
      { kind: 'videoinput', deviceId: 'new', label: '<b>Eye</b>' },
    ];
    navigator.mediaDevices.dispatchEvent(new Event('devicechange'));
  });
  await app.page.getByRole('option', { name: '<b>Eye</b>' }).waitFor({ state: 'attached' });
});

test('exposure is set, read back, and restored on stop', async () => {
  const app = await open();
  await app.start('Start camera');
  await app.page.evaluate(() => {
    const [track] = window.tracks;
    const stop = track.stop.bind(track);
    track.stop = () => {
      window.timeAtStop = track.getSettings().exposureTime;
      stop();
    };
  });
  const exposure = () => app.page.evaluate(() => window.tracks[0].getSettings().exposureTime);
  const original = await exposure();
  await app.press('Controls');
  await app.type('Exposure time', 2);
  await eventually(exposure).toBe(20);
  await app.press('Stop');
  await eventually(() => app.page.evaluate(() => window.timeAtStop)).toBe(original);
  expect(original).not.toBe(20);
});

test('a crashed amplifier is replaced, and a crashed capture worker is reported', async () => {
  const app = await open({ camera: face, expectErrors: true });
  await app.start('Start camera');
  const crash = async (name) =>
    (await workerNamed(app, name)).evaluate(() => void setTimeout(() => reportError(new Error('boom'))));
  await crash('amplifier');
  await app.see('A worker crashed and was replaced');
  await expectFramesFlow(app);
  await crash('capture');
  expect(await app.alert()).toMatch(/capture worker failed.*boom/);
  expect(await app.liveTracks()).toBe(0);
  await eventually(() => workerCount(app)).toBe(0);
});

test('a machine that cannot keep up gets a lower resolution and a notice, keeps its clean picture, and climbs back', async () => {
  const app = await open({ camera: face });
  await app.start('Start camera');
  await (await workerNamed(app, 'amplifier')).evaluate(() => {
    const post = self.postMessage.bind(self);
    self.postMessage = (...args) => {
      for (const until = performance.now() + 100; performance.now() < until; );
      post(...args);
    };
  });
  await app.see('now processed at half resolution');
  await eventually(async () => (await app.colors('Amplified')).width).toBe(160);
  expect((await app.colors('Clean')).width).toBe(320);
  // The new resolution has new workers, which are not slowed.
  await eventually(async () => (await app.colors('Amplified')).width, 60_000).toBe(320);
});

test('a mode that opens and sends nothing steps down', async () => {
  const init = () => {
    const Processor = window.MediaStreamTrackProcessor;
    window.MediaStreamTrackProcessor = function silentAtFirst(options) {
      return window.tracks.length === 1 ? { readable: new ReadableStream() } : new Processor(options);
    };
  };
  const app = await open({ camera: face, init });
  await app.start('Start camera', 'camera=320x240@30');
  await app.see('sent no frames at 320×240 at 30 fps');
});

test('a capture rate left in the address is shown on a camera, and can be cleared', async () => {
  const app = await open({ camera: face });
  await app.start('Start camera', 'captureFps=240');
  await app.press('Use the measured rate');
  await eventually(() => app.page.url()).not.toContain('captureFps');
});

test('a meter worker that dies silently is replaced', async () => {
  const app = await open();
  await app.start('Try the demo');
  await eventually(() => app.readout('Vibration frequency')).toMatch(/^7/);
  for (const worker of app.page.workers())
    await worker.evaluate(() => self.name === 'meters' && self.close()).catch(() => {});
  await app.see('was replaced');
  await eventually(() => app.readout('Vibration frequency')).toMatch(/^7/);
});

test('after the meters have failed three times, a new start looks again', async () => {
  const app = await open({ camera: face, expectErrors: true });
  await app.start('Start camera');
  await eventually(async () => {
    const meters = await workerNamed(app, 'meters').catch(() => undefined);
    await meters?.evaluate(() => void setTimeout(() => reportError(new Error('boom')))).catch(() => {});
    return app.text();
  }).toContain('The meters failed');
  await app.press('Stop');
  await app.press('Start camera');
  await app.see('Showing a pulse');
});

test('the camera does not take over the demo’s view and gain', async () => {
  const app = await open();
  await app.start('Try the demo');
  await app.type('Amplification', 333);
  await app.page.getByRole('radio', { name: 'Change' }).click({ force: true });
  await eventually(() => app.page.url()).toMatch(/333.*view=change/);
  await app.press('Stop');
  await app.press('Start camera');
  await app.picture('Clean').waitFor();
  await eventually(() => app.page.url()).not.toMatch(/333|view/);
});

test('an upright iPhone gives an upright picture', async () => {
  // WebKit has no stream of frames on a page, and gives a video's frame as the sensor lies.
  const init = () => {
    delete window.MediaStreamTrackProcessor;
    window.VideoFrame = new Proxy(VideoFrame, {
      construct(Frame, [source, options]) {
        if (!(source instanceof HTMLVideoElement)) return new Frame(source, options);
        const sideways = new OffscreenCanvas(source.videoHeight, source.videoWidth).getContext('2d');
        sideways.setTransform(0, -1, 1, 0, 0, source.videoWidth);
        sideways.drawImage(source, 0, 0);
        return new Frame(sideways.canvas, options);
      },
    });
  };
  const size = { width: 120, height: 160, fps: 30 };
  const camera = writeY4m('upright.y4m', size, [paint(size, { luma: (_x, y) => (y < 80 ? 235 : 16) })]);
  const app = await open({ camera, init });
  await app.start('Start camera');
  const { width, rgb } = await app.colors('Clean', [
    [0.9, 0.2],
    [0.1, 0.8],
  ]);
  expect([width, rgb[0][1] > 240, rgb[1][1] < 15]).toEqual([120, true, true]);
});
