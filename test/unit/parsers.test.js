import fc from 'fast-check';
import { expect, test } from 'vitest';
import { captureRateOf, rateOf } from '../../src/media/files/timing.ts';
import { AviIndex } from '../../src/media/formats/avi/frame-index.ts';
import { joinPictures } from '../../src/media/formats/avi/picture-set.ts';
import { hasCuts, isInterlaced } from '../../src/media/formats/mp4-webm/boxes.ts';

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
      const index = new AviIndex(
        joinPictures(
          numbers.map((number) => ({ name: `shot ${number}.PNG`, data: new Blob([String(number)]) })),
        ),
      );
      await index.scan(Infinity);
      const read = await Promise.all(numbers.map(async (_, at) => Number(Buffer.from(await index.read(at)))));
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
  [60, 30, 60],
  [2, 30, 2],
])('a tag of %i fps on timestamps at %i means %s', (tag, fps, rate) => {
  expect(captureRateOf(tag, fps)).toBe(rate);
});
