import fc from 'fast-check';
import { expect, test } from 'vitest';
import { trackRegions } from '../../src/engine/index.ts';
import { layOutTiles } from '../../src/engine/tracking/tile-grid.ts';
import { centred, peak, rms } from '../support/measure.js';
import { holds } from '../support/property.js';
import { paint, TAU } from '../support/scenes.js';
import { filmPart } from '../support/vibration.js';

const size = { width: 240, height: 120 };
const box = (x, y, width, height) => ({
  x: x / size.width,
  y: y / size.height,
  width: width / size.width,
  height: height / size.height,
});
/** Its middle is the part's. */
const PART = box(102, 42, 37, 37);
const track = async (path, options, more) =>
  trackRegions({ ...size, frames: filmPart(path, { size, ...options }), regions: [PART], ...more });
const misses = ({ seconds, regions: [{ xPx, yPx }] }, path) =>
  [xPx, yPx].map((values, axis) =>
    values.map((value, at) => value - path(seconds[at])[axis] + path(0)[axis]),
  );

test.each([
  ['a sag of 0.05 px', (time) => [0, 0.05 * Math.tanh(time)], {}],
  ['a swing of 40 px a frame', (time) => [70 * Math.sin(18 * time), 10 * Math.sin(7 * time)], {}],
  ['a part that turns by 60°', (time) => [8 * time, 0, 0.26 * time], {}],
  [
    'a swing in changing light',
    (time) => [5 * Math.sin(5 * time), 0],
    { light: (time) => (time < 2 ? 1 : 0.6) + 0.1 * Math.sin(20 * time) },
  ],
])('%s is followed with no drift', async (_name, path, options) => {
  for (const miss of misses(await track(path, options), path)) {
    expect(rms(centred(miss))).toBeLessThan(0.015);
    expect(peak(miss)).toBeLessThan(0.06);
  }
});

test('any smooth path is followed', () =>
  holds(
    6,
    fc.integer({ min: 1, max: 999 }),
    fc.integer({ min: -30, max: 18 }),
    fc.integer({ min: 1, max: 12 }),
    async (seed, tenths, rate) => {
      const path = (time) => [
        10 ** (tenths / 10) * Math.sin(rate * time),
        0.3 * 10 ** (tenths / 10) * Math.sin(5 * time + seed),
      ];
      for (const miss of misses(await track(path, { seed, count: 30 }), path))
        expect(peak(miss)).toBeLessThan(0.08);
    },
  ));

test.each([
  [
    'a hand covers it',
    (time) => [20 * Math.sin(2 * time), 0],
    { cover: (time, x, y) => (time >= 1 && time < 2 && Math.abs(x - 130) < 50 ? 170 + 0.3 * y : undefined) },
  ],
  ['it leaves the picture', (time) => [160 * Math.min(1, Math.max(0, 3 - 4 * Math.abs(time - 1.5))), 0], {}],
])('a region is lost while %s, and right again after', async (_name, path, options) => {
  const [x] = misses(await track(path, options), path);
  expect(x.slice(30, 60).every(Number.isNaN)).toBe(true);
  expect(peak([...x.slice(0, 22), ...x.slice(options.cover ? 60 : 70)])).toBeLessThan(0.06);
  expect(peak(x.filter((miss) => !Number.isNaN(miss)))).toBeLessThan(0.3);
});

test('references take out a camera’s shift and turn', async () => {
  const path = (time) => [0.2 * Math.sin(TAU * 4 * time), 0];
  const camera = (time) => [3 * Math.sin(2 * time), 2 * Math.sin(3 * time), 0.01 * Math.sin(time)];
  const tracks = await track(
    path,
    { camera, count: 60 },
    { references: [box(16, 20, 50, 80), box(174, 20, 50, 80)] },
  );
  for (const miss of misses(tracks, path)) expect(rms(centred(miss))).toBeLessThan(0.015);
});

test('stripes give no number along themselves, and a blank region none at all', async () => {
  const frames = () =>
    Array.from({ length: 30 }, (_, at) => ({
      frame: paint(size, { luma: (x, y) => (x < 120 ? 128 + 50 * Math.sin((y - 0.1 * at) / 3) : 128) }),
      timestamp: 1e4 * at,
    }));
  const { regions, seconds } = await trackRegions({
    ...size,
    frames,
    captureFps: 1000,
    regions: [box(20, 30, 60, 60), box(160, 30, 60, 60)],
  });
  expect([regions[0].xPx, regions[1].xPx, regions[1].yPx].flat().every(Number.isNaN)).toBe(true);
  expect([regions[0].yPx[29], seconds[29]]).toEqual([expect.closeTo(2.9, 1), expect.closeTo(0.029, 5)]);
});

test.each([
  [{ regions: [] }, /regions must be a list of 1 to 64/],
  [{ regions: Array(65).fill(PART) }, /1 to 64/],
  [{ regions: [PART, box(0, 0, 4, 40)] }, /regions\[1\] must be at least 8 pixels/],
  [{ references: [{ x: 2 }] }, /references\[0\] must be/],
])('refuses bad options (%#)', (options, message) =>
  expect(track(() => [0, 0], { count: 2 }, options)).rejects.toThrow(message),
);

test('a mirrored picture has the mirrored tiles, but for one in the middle', () =>
  holds(200, fc.integer({ min: 40, max: 900 }), fc.integer({ min: 40, max: 640 }), async (width, height) => {
    const { corners, columns, size } = layOutTiles({ width, height }, [{ x: 0, y: 0, width: 1, height: 1 }]);
    for (let column = 0; 2 * column + 1 < columns; column++)
      expect(width - size.width - corners[column].x).toBe(corners[columns - 1 - column].x);
  }));
