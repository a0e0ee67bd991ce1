import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf } from '../../src/media/files/bytes.ts';
import { captureRateOf, rateOf } from '../../src/media/files/timing.ts';
import { hasCuts, isInterlaced } from '../../src/media/formats/mp4-webm/boxes.ts';
import { numberingOf } from '../../src/media/formats/pictures/names.ts';
import { joinPictures } from '../../src/media/formats/pictures/set.ts';

const SEEDED = { seed: 15, numRuns: 150 };

test('any bytes get an answer from the readers of MP4 boxes and of H.264 headers', async () => {
  const box = fc.tuple(
    fc.constantFrom('moov', 'trak', 'mvhd', 'mdhd', 'elst', 'hdlr'),
    fc.integer({ min: 0, max: 60 }),
    fc.uint8Array({ maxLength: 50 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(box), fc.uint8Array({ maxLength: 60 }), async (boxes, record) => {
      const file = new Blob(
        boxes.flatMap(([name, size, body]) => [Uint8Array.of(0, 0, 0, size), name, body]),
      );
      expect([await hasCuts(file), isInterlaced(record)]).toEqual([expect.any(Boolean), expect.any(Boolean)]);
    }),
    SEEDED,
  );
});

test('a set of pictures comes back in the order of its numbers', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.nat(2000), { minLength: 2, maxLength: 12 }), async (numbers) => {
      const files = numbers.map((number) => ({
        name: `shot ${number}.PNG`,
        number,
        bytes: bytesOf(new Blob()),
      }));
      const read = (await joinPictures(files)).files.map(({ number }) => number);
      expect(read).toEqual(numbers.toSorted((a, b) => a - b));
    }),
    SEEDED,
  );
});

test('a steady rate is found through timestamps in milliseconds', () => {
  fc.assert(
    fc.property(
      fc.constantFrom(24, 25, 30, 50, 187, 240),
      fc.integer({ min: 400, max: 3000 }),
      (fps, length) => {
        const rate = rateOf(Array.from({ length }, (_, at) => Math.round((1000 * at) / fps) / 1000));
        expect(rate.isVariable).toBe(false);
        expect(Math.abs(rate.fps / fps - 1)).toBeLessThan(1.1e-3);
      },
    ),
    SEEDED,
  );
});

test.each([
  [30, 24, undefined],
  [30, 15, undefined],
  [60, 48, undefined],
  [240, 30, 240],
  [60, 30, undefined],
  [30, 60, undefined],
  [120, 60, 120],
  [2, 30, 2],
])('a tag of %i fps on timestamps at %i means %s', (tag, fps, rate) => {
  expect(captureRateOf(undefined, tag, fps).captureFps).toBe(rate);
});

test.each([
  [['t_0.1.png', 't_0.025.png', 't_0.png', 't_0.05.png'], [2, 1, 3, 0], [0, 1, 2, 4], 0.025],
  [['a_1.10.png', 'a_1.9.png', 'a_1.11.png'], [1, 0, 2], [0, 1, 2], undefined],
  [['cam2_001.png', 'thumbnail.png', 'cam2_002.png', 'cam2_004.png'], [0, 2, 3], [0, 1, 3], undefined],
  [
    ['IMG_20240101_120059.jpg', 'IMG_20240101_120100.jpg', 'IMG_20240101_120101.jpg'],
    [0, 1, 2],
    [0, 1, 2],
    1,
  ],
  [['0ms.png', '33ms.png', '67ms.png', '100ms.png'], [0, 1, 2, 3], [0, 1, 2, 3], 1 / 30],
  [['Img-000001.png', 'Img-000002.png', 'Img-000003.png'], [2, 1, 0], [0, 1, 2], undefined],
  [['frame-000001.png', 'frame-000002.png', 'frame-000003.png'], [0, 1, 2], [0, 1, 2], undefined],
  [['s_-1.png', 's_-2.png', 's_0.png', 's_1.png'], [1, 0, 2, 3], [0, 1, 2, 3], undefined],
  [['s--1.png', 's-1.png', 's-0.png'], [0, 2, 1], [0, 1, 2], undefined],
  [
    ['r_20240115_143022_0098.png', 'r_20240115_143022_0099.png', 'r_20240115_143023_0100.png'],
    [0, 1, 2],
    [0, 1, 2],
    undefined,
  ],
  [
    ['r_20240115_143022_950.png', 'r_20240115_143023_000.png', 'r_20240115_143023_050.png'],
    [0, 1, 2],
    [0, 1, 2],
    0.05,
  ],
  [['00.00.00,923.png', '00.00.01,000.png', '00.00.01,077.png'], [0, 1, 2], [0, 1, 2], 0.077],
  [['b.png', 'a.png'], [1, 0], [0, 1], undefined],
])('%j are numbered rightly', (names, order, steps, seconds) => {
  const found = numberingOf(names);
  expect([found.order, found.steps, found.stepSeconds]).toEqual([
    order,
    steps,
    seconds && expect.closeTo(seconds, 6),
  ]);
});

test('frames that were stamped in bunches get their mean rate', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 5 }), fc.constantFrom(1e-5, 1e-4, 1e-3), (bunch, apart) => {
      const stamps = Array.from({ length: 210 }, (_, at) => (at - (at % bunch)) / 30 + (at % bunch) * apart);
      expect(rateOf(stamps).fps).toBeCloseTo(30, 0);
    }),
    SEEDED,
  );
});
