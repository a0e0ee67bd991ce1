import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Converter, fitLimit } from '../../src/media/convert.ts';
import { SideBySide } from '../../src/media/output/side-by-side.ts';
import { difference, peak } from '../support/measure.js';
import { anySize, holds } from '../support/property.js';
import { paint, planes, randomFrame, seeded } from '../support/scenes.js';

const converter = await Converter.create();
const picture = (size, data = randomFrame(size, seeded(size.width))) => ({ ...size, data });
const copy = (source) => ({ ...source, data: source.data.slice() });
const each = ({ width, height }, value) =>
  Array.from({ length: width * height }, (_, at) => value(at % width, Math.floor(at / width)));

test('halving is the mean of 2×2 blocks', () =>
  holds(30, anySize(50), async (size) => {
    const source = picture(size);
    const half = converter.halve(copy(source));
    for (const [index, { data, width, height }] of planes(source.data, size).entries()) {
      const at = (x, y) => data[Math.min(y, height - 1) * width + Math.min(x, width - 1)];
      const plane = planes(half.data, half)[index];
      const expected = each(
        plane,
        (x, y) =>
          (at(2 * x, 2 * y) + at(2 * x + 1, 2 * y) + at(2 * x, 2 * y + 1) + at(2 * x + 1, 2 * y + 1) + 2) >>
          2,
      );
      expect([...plane.data]).toEqual(expected);
    }
  }));

test('a quarter turn brings the left column to the top, and the other turns and the flip follow from it', () =>
  holds(20, anySize(30), fc.constantFrom(90, 180, 270), async (size, rotation) => {
    const source = picture(size);
    const quarter = (from) => converter.turn(copy(from), { rotation: 90, flip: false });
    expect([...planes(quarter(source).data, quarter(source))[0].data]).toEqual(
      each(quarter(source), (x, y) => source.data[(size.height - 1 - x) * size.width + y]),
    );
    const turned = Array(rotation / 90)
      .fill()
      .reduce(quarter, source);
    expect(converter.turn(copy(source), { rotation, flip: false })).toEqual(turned);
    const flipped = converter.turn(copy(source), { rotation, flip: true });
    expect([...planes(flipped.data, flipped)[0].data]).toEqual(
      each(turned, (x, y) => turned.data[(y + 1) * turned.width - 1 - x]),
    );
  }));

test('stretching keeps a ramp a ramp', () => {
  const size = { width: 40, height: 20 };
  const { data } = converter.resize(picture(size, paint(size, { luma: (x, y) => 4 * x + 2 * y })), {
    width: 80,
    height: 30,
  });
  const clamp = (value, most) => Math.max(0, Math.min(most, value));
  const expected = each(
    { width: 80, height: 30 },
    (x, y) => 4 * clamp((x + 0.5) / 2 - 0.5, 39) + 2 * clamp((y + 0.5) / 1.5 - 0.5, 19),
  );
  expect(peak(difference(expected, data))).toBeLessThan(0.6);
});

test('RGBA becomes BT.601', () =>
  holds(30, anySize(20), fc.array(fc.nat(255), { minLength: 3, maxLength: 3 }), async (size, [r, g, b]) => {
    const { data } = converter.fromRgba(Uint8Array.from(each(size, () => [r, g, b, 255]).flat()), size, 0);
    const y = 0.299 * r + 0.587 * g + 0.114 * b;
    const expected = [
      16 + (219 / 255) * y,
      128 + ((224 / 255) * (b - y)) / 1.772,
      128 + ((224 / 255) * (r - y)) / 1.402,
    ];
    for (const [index, plane] of planes(data, size).entries())
      expect(peak(Array.from(plane.data, (value) => value - expected[index]))).toBeLessThan(0.6);
  }));

test('frames past the limit are fitted to it, in either orientation', () => {
  expect(fitLimit({ width: 7680, height: 4320 })).toEqual({ width: 4096, height: 2304 });
  expect(fitLimit({ width: 3000, height: 4000 })).toEqual({ width: 2304, height: 3072 });
  expect(fitLimit({ width: 2304, height: 4096 })).toEqual({ width: 2304, height: 4096 });
});

test('odd pictures are laid side by side with their last row and column repeated', () => {
  const size = { width: 3, height: 1 };
  const pair = [
    [1, 2, 3, 10, 11, 20, 21],
    [4, 5, 6, 12, 13, 22, 23],
  ].map((bytes) => picture(size, Uint8Array.from(bytes)));
  const row = [1, 2, 3, 3, 4, 5, 6, 6];
  expect([...new SideBySide(size, 2, true).lay(pair, false).data]).toEqual([
    ...row,
    ...row,
    10,
    11,
    12,
    13,
    20,
    21,
    22,
    23,
  ]);
  expect([...new SideBySide(size, 1, false).lay([pair[0]], true).data]).toEqual([
    1, 2, 3, 128, 128, 128, 128,
  ]);
});

test('every matrix and range comes back to RGB by its formula', () =>
  holds(40, anySize(30), fc.constantFrom('bt601', 'bt709'), fc.boolean(), async (size, matrix, fullRange) => {
    const source = { ...picture(size), color: { matrix, fullRange } };
    const [luma, cb, cr] = planes(source.data, size);
    const [crRed, cbGreen, crGreen, cbBlue] =
      matrix === 'bt601' ? [1.402, 0.3441, 0.7141, 1.772] : [1.5748, 0.1873, 0.4681, 1.8556];
    const expected = each(size, (x, y) => {
      const level = luma.data[y * size.width + x];
      const gray = fullRange ? level : ((level - 16) * 255) / 219;
      const [u, v] = [cb, cr].map(
        ({ data, width }) => ((data[(y >> 1) * width + (x >> 1)] - 128) * 255) / (fullRange ? 255 : 224),
      );
      return [gray + crRed * v, gray - cbGreen * u - crGreen * v, gray + cbBlue * u, 255];
    });
    expect(
      peak(difference(Uint8ClampedArray.from(expected.flat()), converter.toRgba(source))),
    ).toBeLessThanOrEqual(1);
  }));
