import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { formatMode } from '../../src/media/camera/modes.ts';
import { EyeDriver } from '../../src/media/camera/ps3-eye/driver.ts';
import { FrameGrid } from '../../src/media/camera/ps3-eye/frame-grid.ts';
import { EYE_MODES, nearestEyeMode } from '../../src/media/camera/ps3-eye/modes.ts';
import { PayloadParser } from '../../src/media/camera/ps3-eye/payloads.ts';
import { Converter } from '../../src/media/convert.ts';
import { difference, peak } from '../support/measure.js';
import { holds } from '../support/property.js';
import { simulatedEye } from '../support/ps3-eye/index.js';
import { planes, seeded } from '../support/scenes.js';

const converter = await Converter.create();
const FASTEST = EYE_MODES.at(-1);
const wait = (ms) => vi.advanceTimersByTimeAsync(ms);
afterEach(() => vi.useRealTimers());

async function start({ mode = FASTEST, device = simulatedEye(), userAgent = 'Macintosh', ms = 300 } = {}) {
  vi.useFakeTimers();
  const heard = { frames: [] };
  const events = {
    frame: (frame) => heard.frames.push(frame),
    controls: (controls) => Object.assign(heard, { controls }),
    failed: (problem) => Object.assign(heard, { problem }),
  };
  const driver = new EyeDriver(device, mode, events, userAgent);
  void driver.start();
  await wait(ms);
  return Object.assign(heard, { driver, device });
}

const FREED = { isStreaming: false, isLit: false, isClaimed: false };

function colorAt(picture, x, y) {
  const at = 4 * (Math.floor(y * picture.height) * picture.width + Math.floor(x * picture.width));
  return [...converter.toRgba(picture).subarray(at, at + 3)];
}

describe('the driver', () => {
  test.each(EYE_MODES.map((mode) => [formatMode(mode), mode]))('runs %s', async (_name, mode) => {
    const { frames, device, driver } = await start({ mode, ms: 120 + 4000 / mode.fps });
    expect(device.report).toMatchObject({ differences: [], width: mode.width, isLit: true, lost: 0 });
    const period = frames[2].timestampUs - frames[1].timestampUs;
    expect((period * device.report.fps) / 1e6).toBeCloseTo(1, 3);
    expect(Math.floor(device.report.fps + 0.2)).toBe(mode.fps);
    const picture = converter.fromMosaic(frames[0].data, frames[0], 0);
    expect(peak(difference(colorAt(picture, 0.05, 0.05), [200, 40, 40]))).toBeLessThan(5);
    expect(peak(difference(colorAt(picture, 0.95, 0.95), [40, 40, 200]))).toBeLessThan(5);
    await driver.close();
    expect(device.report).toMatchObject(FREED);
  });

  test('steps down to a mode that the camera has', () => {
    const asked = [{ width: 320, height: 240, fps: 120 }, { width: 1280, height: 720, fps: 30 }, undefined];
    expect(asked.map(nearestEyeMode).map(formatMode)).toEqual(['320x240@100', '640x480@60', '640x480@60']);
  });

  test('counts a frame with a bad payload, and leaves its time empty', async () => {
    const { frames } = await start({ device: simulatedEye({ breakEvery: 5 }) });
    const steps = frames.map(({ timestampUs }) => Math.round((timestampUs * FASTEST.trueFps) / 1e6));
    expect(steps.slice(0, 9)).toEqual([0, 1, 2, 3, 5, 6, 7, 8, 10]);
    expect(frames.slice(0, 9).map(({ lost }) => lost)).toEqual([0, 0, 0, 0, 1, 0, 0, 0, 1]);
  });

  test('counts the frames that found no transfer waiting', async () => {
    const device = simulatedEye();
    const ask = device.transferIn.bind(device);
    let stall;
    device.transferIn = (...args) => ask(...args).finally(() => stall);
    const { frames } = await start({ device });
    stall = new Promise((resolve) => setTimeout(resolve, 600));
    await wait(700);
    expect(device.report.lost).toBeGreaterThan(20);
    expect(frames.reduce((sum, { lost }) => sum + lost, 0)).toBe(device.report.lost);
  });

  test('lets the exposure settle, holds it, and takes values by hand', async () => {
    const eye = await start({ mode: nearestEyeMode({ ...FASTEST, fps: 50 }) });
    expect(eye.device.report.isAutomatic).toBe(true);
    await wait(1000);
    expect(eye.device.report.isAutomatic).toBe(false);
    expect(eye.controls.locks).toEqual({ exposure: true, 'white balance': true });
    const half = eye.controls.exposureMs.value / 2;
    await eye.driver.adjust((sensor) => sensor.setExposure(half));
    await eye.driver.adjust((sensor) => sensor.setGain('gain', 6.5));
    await eye.driver.adjust((sensor) => sensor.setGain('red', 1.25));
    await wait(50);
    expect(eye.controls).toMatchObject({
      exposureMs: { value: half },
      gains: { gain: { value: 6.5 }, red: { value: 1.25 }, blue: { value: 1 } },
    });
    // The red patch's first red sample.
    expect(Math.abs(eye.frames.at(-1).data[1] - 100)).toBeLessThan(3);
    await eye.driver.adjust((sensor) => sensor.lock({ exposure: false }));
    await wait(200);
    expect(eye.device.report.isAutomatic).toBe(true);
  });

  test.each([
    ['Windows NT 10.0', /WinUSB.*Zadig/],
    ['Macintosh', /Close other programs/],
    ['X11; Linux', /press Start camera/],
  ])('names the way out for a taken camera on %s', async (userAgent, wayOut) => {
    const { problem, device } = await start({ device: simulatedEye({ isTaken: true }), userAgent });
    expect(problem.message).toMatch(wayOut);
    expect(device.opened).toBe(false);
  });

  test('gives details if no picture comes in two seconds', async () => {
    const eye = await start({ mode: EYE_MODES[6], device: simulatedEye({ breakEvery: 1 }), ms: 2000 });
    expect(eye.problem).toBeUndefined();
    await wait(200);
    expect(eye.problem.details).toMatch(/mode: 320x240@30\npacket: 512\nsensor: 7721\n[\s\S]*broken: \d\d/);
    expect(eye.device.report).toMatchObject(FREED);
  });

  test('tells of unplugging', async () => {
    const { problem } = await start({ device: simulatedEye({ unplugAfter: 0.1 }) });
    expect(problem.message).toMatch(/unplugged/);
  });

  test('starts and stops twenty times, at any moment', async () => {
    const device = simulatedEye();
    for (let round = 0; round < 20; round++) {
      const eye = await start({ device, ms: 10 * round });
      expect(eye.frames.length > 0).toBe(round > 11);
      void eye.driver.close();
      await wait(200);
      expect([device.report, eye.problem, vi.getTimerCount()]).toMatchObject([FREED, undefined, 0]);
    }
  });
});

const FAULTS = {
  none: () => {},
  error: (payloads, at) => payloads[at].set([payloads[at][1] | 0x40], 1),
  header: (payloads, at) => payloads[at].set([7]),
  missing: (payloads, at) => payloads.splice(at, 1),
  cut: (payloads, at) => payloads.splice(at, 1, payloads[at].subarray(0, 5 + 20 * at)),
  long: (payloads) => payloads.unshift(payloads[0]),
};

test('the parser gives every whole frame and no other, however the stream is cut into transfers', () => {
  const frame = fc.record({ fault: fc.constantFrom('none', ...Object.keys(FAULTS)), at: fc.nat(2) });
  return holds(200, fc.array(frame, { maxLength: 8 }), fc.integer({ min: 1, max: 5 }), async (sent, most) => {
    const mosaics = sent.map((_, index) => new Uint8Array(5000).map((_, at) => (at * 7 + index) % 251));
    const got = [];
    const parser = new PayloadParser(5000, ({ mosaic }) => mosaic && got.push(Buffer.from(mosaic)));
    const transfer = [];
    const end = () => parser.push(Buffer.concat(transfer.splice(0)));
    for (const [index, { fault, at }] of sent.entries()) {
      const payloads = [0, 1, 2].map((part) =>
        Buffer.concat([
          Buffer.from([12, 0x8c | (index & 1) | (part === 2 ? 2 : 0), index, 1, 2, 250, 0, 0, 0, 0, 0, 0]),
          mosaics[index].subarray(2036 * part, 2036 * (part + 1)),
        ]),
      );
      FAULTS[fault](payloads, at);
      for (const payload of payloads) if (transfer.push(payload) === most || payload.length < 2048) end();
    }
    end();
    const whole = mosaics.filter((_, index) => sent[index].fault === 'none');
    expect([got.length, Buffer.concat(got).equals(Buffer.concat(whole))]).toEqual([whole.length, true]);
  });
});

describe('the grid', () => {
  /** Ten seconds at 100 fps, with frames 300 to 306 lost and delays of up to 80 ms. Gives each frame's error. */
  function errors(ticksOf) {
    const [grid, random] = [new FrameGrid(100), seeded(3)];
    let arrivedMs = 0;
    return [...Array(1000).keys()]
      .filter((index) => index < 300 || index > 306)
      .map((index) => {
        arrivedMs = Math.max(arrivedMs, 10 * index + 80 * random() ** 8);
        return grid.place(ticksOf(index, random) >>> 0, arrivedMs) - index;
      });
  }

  test.each([1, 7919, 3e7])('counts by an even clock of %i ticks a frame', (step) =>
    expect(peak(errors((index) => 4e9 + step * index))).toBe(0),
  );

  test('finds a gap from the arrivals if the clock is uneven', () => {
    const found = errors((_, random) => 4e9 * random());
    expect(peak([...found.slice(0, 300), ...found.slice(520)])).toBe(0);
  });
});

describe('demosaicing', () => {
  const size = { width: 64, height: 32 };
  const pictureOf = (rgbAt, isMonochrome) => {
    const mosaic = Uint8ClampedArray.from({ length: 64 * 32 }, (_, at) => {
      const [x, y] = [at % 64, at >> 6];
      return rgbAt(x, y)[1 + (y & 1) - (x & 1)];
    });
    return converter.fromMosaic(mosaic, size, 0, isMonochrome);
  };

  test('keeps any flat color, to the edges', () =>
    holds(30, fc.array(fc.nat(255), { minLength: 3, maxLength: 3 }), async (rgb) => {
      const rgba = converter.toRgba(pictureOf(() => rgb));
      expect(peak(Array.from(rgba, (value, at) => value - (rgb[at % 4] ?? 255)))).toBeLessThanOrEqual(2);
    }));

  test('gives gray stripes no color wherever they lie, and keeps them in place', () =>
    holds(30, fc.nat(62), fc.nat(62), async (turn, shift) => {
      // A wave of 7 px, to which each 2×2 block's own samples would give 50 levels of color.
      const [u, v] = [Math.cos, Math.sin].map((part) => 0.9 * part(turn / 10));
      const gray = (x, y) => 128 + 80 * Math.sin(u * x + v * y + shift / 10);
      const [luma, ...chroma] = planes(pictureOf((x, y) => Array(3).fill(gray(x, y))).data, size);
      const inside = ({ data, width, height }, expected) =>
        Array.from(data, (value, at) => {
          const [x, y] = [at % width, Math.floor(at / width)];
          return Math.min(x, y, width - 1 - x, height - 1 - y) < 2 ? 0 : value - expected(x, y);
        });
      for (const plane of chroma) expect(peak(inside(plane, () => 128))).toBeLessThanOrEqual(2);
      expect(peak(inside(luma, (x, y) => 16 + (219 / 255) * gray(x, y)))).toBeLessThan(4);
    }));

  test('in monochrome leaves neither color nor a pattern', () => {
    const [luma, cb, cr] = planes(pictureOf(() => [200, 40, 120], true).data, size);
    expect([luma, cb, cr].map(({ data }) => [...new Set(data)])).toEqual([[102], [128], [128]]);
  });
});
