import { afterEach, expect, test, vi } from 'vitest';
import { CameraControls } from '../../src/media/camera/controls.ts';
import { formatMode, modesFor } from '../../src/media/camera/modes.ts';
import { openCamera } from '../../src/media/camera/open.ts';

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

test('a lock holds the value that the camera has now, not the one from opening', async () => {
  const track = fakeTrack(true);
  const controls = new CameraControls(track);
  vi.stubGlobal(
    'ImageCapture',
    class {
      getPhotoCapabilities = () => track.applyConstraints({ advanced: [{ exposureTime: 330 }] });
    },
  );
  await controls.lock('exposure', true);
  expect(controls.read()).toMatchObject({ locks: { exposure: true }, exposureMs: { value: 33 } });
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
