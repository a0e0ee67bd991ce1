import { expect, test } from 'vitest';
import { eventually, open } from '../support/page.js';

/** Makes the fake camera face the way that it was last asked to, and counts the wake locks held. */
function asPhone() {
  const ask = MediaDevices.prototype.getUserMedia;
  let facing = 'user';
  MediaDevices.prototype.getUserMedia = async function ({ video: { facingMode = facing, ...video } }) {
    facing = facingMode;
    const stream = await ask.call(this, { video });
    const [track] = stream.getTracks();
    const settings = track.getSettings();
    track.getSettings = () => ({ ...settings, facingMode });
    return stream;
  };
  window.wakeLocks = 0;
  WakeLock.prototype.request = async () => {
    window.wakeLocks++;
    return { release: () => window.wakeLocks-- };
  };
}

const isMirrored = (app) =>
  app.picture('Clean').evaluate((canvas) => {
    let sign = 1;
    for (let part = canvas; part; part = part.parentElement) {
      const { transform, scale } = getComputedStyle(part);
      sign *= new DOMMatrix(transform).a * (Number.parseFloat(scale) || 1);
    }
    return sign < 0;
  });

test('a phone turns its camera round, stays awake, and gets a muted camera back', async () => {
  const app = await open({ init: asPhone, viewport: { width: 360, height: 640 } });
  const wakeLocks = () => app.page.evaluate(() => window.wakeLocks);
  await app.start('Start camera');
  expect(await isMirrored(app)).toBe(true);
  expect(await wakeLocks()).toBe(1);

  await app.press('Switch between front and back camera');
  await eventually(() => isMirrored(app)).toBe(false);

  await app.page.evaluate(() => {
    const track = Object.defineProperty(window.tracks.at(-1), 'muted', { value: true });
    track.dispatchEvent(new Event('mute'));
  });
  await app.see('paused the camera');
  await app.page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await eventually(() => app.page.evaluate(() => window.tracks.length)).toBe(3);
  await app.shown();
  expect(await app.liveTracks()).toBe(1);
  expect(await isMirrored(app)).toBe(false);
  expect(await app.text()).not.toContain('paused the camera');

  await app.press('Stop');
  await eventually(wakeLocks).toBe(0);
});
