import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { CameraControls } from '../../src/media/camera/controls.ts';
import { formatMode, modesFor } from '../../src/media/camera/modes.ts';
import { openCamera } from '../../src/media/camera/open.ts';

beforeEach(() => vi.stubGlobal('navigator', { userAgent: '' }));
afterEach(() => vi.unstubAllGlobals());

test('a PS3 Eye gets its driver’s table, whatever it claims', () => {
  const modes = modesFor('USB Camera-B4.09.24.1 (1415:2000)', { frameRate: { max: 30 } }).map(formatMode);
  expect(modes).toHaveLength(15);
  expect(modes).toEqual(expect.arrayContaining(['320x240@187', '320x240@137', '640x480@60']));
  expect(modesFor('Webcam', { width: { max: 640 }, frameRate: { max: 29.97 } }).map(formatMode)).toEqual([
    '320x240@30',
    '640x480@15',
    '640x480@30',
  ]);
});

test('a rate is asked for with min alone, unscaled, and steps down while the driver refuses', async () => {
  const asked = [];
  const getUserMedia = async ({ video }) => {
    asked.push(video);
    if (video.frameRate.min > 130)
      throw new DOMException('', asked.length === 1 ? 'NotReadableError' : 'OverconstrainedError');
    return { getVideoTracks: () => [{}] };
  };
  vi.stubGlobal('navigator', { mediaDevices: { getUserMedia } });
  const { fallback } = await openCamera(
    { mode: { width: 320, height: 240, fps: 187 } },
    new AbortController().signal,
  );
  expect(asked.map(({ frameRate }) => frameRate)).toEqual(
    [187, 150, 137, 125].map((fps) => ({ min: 0.99 * fps })),
  );
  expect(asked[0].resizeMode).toEqual({ exact: 'none' });
  expect(fallback.message).toContain('125 fps');
});

function fakeTrack(obeys) {
  const settings = { exposureMode: 'continuous', exposureTime: 150, whiteBalanceMode: 'continuous' };
  const both = ['manual', 'continuous'];
  return {
    getSettings: () => ({ ...settings }),
    getCapabilities: () => ({
      exposureMode: both,
      whiteBalanceMode: both,
      focusMode: ['manual'],
      exposureTime: { min: 10, max: 1000 },
    }),
    applyConstraints: async ({ advanced }) => obeys && Object.assign(settings, ...advanced),
  };
}

test('locks are offered where the camera has both modes, and are restored', async () => {
  const controls = new CameraControls(fakeTrack(true));
  await controls.lock('white balance', true);
  await controls.setExposure(4);
  expect(controls.read()).toEqual({
    locks: { exposure: true, 'white balance': true },
    exposureMs: { value: 4, min: 1, max: 100 },
  });
  await controls.restore();
  expect(controls.read().locks).toEqual({ exposure: false, 'white balance': false });
});

test('a setting that reports success and does nothing is an error', async () => {
  const controls = new CameraControls(fakeTrack(false));
  await expect(controls.lock('exposure', true)).rejects.toThrow(/did not take the exposure/);
  await expect(controls.setExposure(4)).rejects.toThrow(/did not take the exposure/);
});

/**
 * Chromium's `ImageCapture`: the track's settings are a copy, renewed only by a constraint, and a set of constraints
 * with a value outside its range is ignored. `system` is what the camera does with a set.
 */
function chromiumTrack(camera, system = (set) => set) {
  let settings = { ...camera };
  const both = ['manual', 'continuous'];
  const offered = {
    exposureMode: both,
    whiteBalanceMode: both,
    focusMode: both,
    exposureTime: { min: 10, max: 1000 },
    iso: { min: 50, max: 3200 },
    focusDistance: { min: 0, max: 250 },
  };
  const isOutside = ([key, value]) => value < offered[key]?.min || value > offered[key]?.max;
  return {
    getSettings: () => ({ ...settings }),
    getCapabilities: () => offered,
    async applyConstraints({ advanced }) {
      for (const set of advanced)
        if (!Object.entries(set).some(isOutside)) Object.assign(camera, system(set));
      settings = { ...camera };
    },
  };
}

const automatic = () => ({
  exposureMode: 'continuous',
  whiteBalanceMode: 'continuous',
  focusMode: 'continuous',
  exposureTime: 150,
  focusDistance: 0,
});

test('a lock holds the value that the camera has now, not the one from opening', async () => {
  const camera = automatic();
  const controls = new CameraControls(chromiumTrack(camera));
  camera.exposureTime = 330;
  await controls.lock('exposure', true);
  expect(camera).toMatchObject({ exposureMode: 'manual', exposureTime: 330 });
  expect(controls.read()).toMatchObject({ locks: { exposure: true }, exposureMs: { value: 33 } });
});

test.each([0, 400])('Android’s locks hold, though it reads them back otherwise, at ISO %i', async (iso) => {
  vi.stubGlobal('navigator', { userAgent: 'Mozilla/5.0 (Linux; Android 14)' });
  const camera = { ...automatic(), iso };
  // As VideoCaptureCamera2.java has it.
  const android = ({ exposureMode, whiteBalanceMode, iso: sentIso }) => ({
    ...(exposureMode && { exposureMode: exposureMode === 'manual' ? 'none' : 'continuous', sentIso }),
    ...(whiteBalanceMode && { isBalanceLocked: whiteBalanceMode === 'manual' }),
  });
  const controls = new CameraControls(chromiumTrack(camera, android));
  for (const locked of [true, false]) {
    await controls.lock('exposure', locked);
    await controls.lock('white balance', locked);
    expect(controls.read().locks).toMatchObject({ exposure: locked, 'white balance': locked });
    expect([camera.isBalanceLocked, camera.sentIso]).toEqual([locked, (locked && iso) || undefined]);
  }
});

test('Windows locks the focus at a distance of 0', async () => {
  const windows = (set) => (set.focusMode === 'manual' && !('focusDistance' in set) ? {} : set);
  const controls = new CameraControls(chromiumTrack(automatic(), windows));
  await controls.lock('focus', true);
  expect(controls.read().locks.focus).toBe(true);
});

test('an exposure that the camera rounds up is shown as taken', async () => {
  const track = fakeTrack(true);
  const { applyConstraints } = track;
  track.applyConstraints = ({ advanced }) =>
    applyConstraints({ advanced: [...advanced, { exposureTime: 156.25 }] });
  const controls = new CameraControls(track);
  // The second time, the value stays where it is.
  for (const ms of [10, 9]) await controls.setExposure(ms);
  expect(controls.read().exposureMs.value).toBe(15.625);
});
