import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bandAmplitude } from '../../src/engine/modal-analysis/kinematics.ts';
import { alignViews, carry } from '../../src/engine/tracking/alignment.ts';
import { html } from '../../src/text/markup.ts';
import { plotSvg } from '../../src/text/plot.ts';
import { salvageSetup } from '../../src/text/setup.ts';
import { readStudy, writeStudy } from '../../src/text/study.ts';
import { near } from '../support/matchers.js';
import { holds } from '../support/property.js';
import { normal, seeded, TAU } from '../support/scenes.js';

/** Blobs, as a view shows them whose pixel (x, y) is `back(x, y)` in the scene. */
function view(seed, width, height, back = (x, y) => [x, y], gain = 1) {
  const random = seeded(seed);
  const blobs = Array.from({ length: 40 }, () => [
    200 * random(),
    150 * random(),
    4 + 14 * random(),
    90 * (random() - 0.5),
  ]);
  const data = Uint8ClampedArray.from({ length: width * height }, (_, at) => {
    const [x, y] = back((at % width) + 0.5, Math.floor(at / width) + 0.5);
    return (
      gain *
      blobs.reduce(
        (sum, [u, v, radius, level]) => (Math.hypot(x - u, y - v) < radius ? sum + level : sum),
        120,
      )
    );
  });
  return { width, height, data };
}

test('a view that is shifted, turned, zoomed and darker is aligned within a pixel', () =>
  holds(
    3,
    fc.integer({ min: 1, max: 99 }),
    fc.integer({ min: -8, max: 8 }),
    fc.integer({ min: 8, max: 14 }),
    (seed, degrees, tenths) => {
      const [cos, sin] = [Math.cos, Math.sin].map((part) => (10 * part((degrees * TAU) / 360)) / tenths);
      const back = (x, y) => [18 + cos * x - sin * y, 9 + sin * x + cos * y];
      const found = alignViews(view(seed, 200, 150), view(seed, 180, 140, back, 0.7));
      for (const point of [
        [40, 40],
        [140, 100],
      ]) {
        const [x, y] = back(...point);
        const there = carry(found, { x, y });
        expect(Math.hypot(there.x - point[0], there.y - point[1])).toBeLessThan(1);
      }
    },
  ));

test('another scene, or a blank one, is not aligned', () => {
  expect(alignViews(view(1, 200, 150), view(2, 200, 150))).toBeUndefined();
  expect(alignViews(view(1, 200, 150), view(1, 200, 150, undefined, 0))).toBeUndefined();
});

test('a band’s amplitude is the sine’s, with an error that is its scatter', () => {
  const noise = normal(2);
  const found = Array.from({ length: 60 }, (_, turn) =>
    bandAmplitude(
      [
        Float64Array.from(
          { length: 600 },
          (_, at) => 0.3 * Math.sin(TAU * 0.1234 * at + turn) + 0.4 * noise(),
        ),
      ],
      0.1234,
      0,
    ),
  );
  const rms = (of) => Math.sqrt(found.reduce((sum, each) => sum + of(each) ** 2, 0) / found.length);
  expect(rms(({ px }) => px)).toEqual(near(0.3, 0.05));
  expect(rms(({ errorPx }) => errorPx)).toEqual(
    near(
      rms(({ px }) => px - 0.3),
      0.35,
    ),
  );
});

const FIRST = readFileSync('test/compatibility/version-1.eulerscope', 'utf8');
const read = (text, size = text.length) =>
  readStudy('s.eulerscope', size, async () => new TextEncoder().encode(text));

test('a study of version 1 opens whole, however an editor saved it', async () => {
  const { format, version, ...contents } = JSON.parse(FIRST);
  for (const text of [FIRST, `\uFEFF${FIRST.replaceAll('\n', '\r\n')}`, writeStudy(contents)])
    expect(await read(text)).toEqual(contents);
});

test.each([
  [FIRST.slice(0, 300), /cut short/],
  ['', /cut short/],
  ['null', /not a study/],
  [FIRST.replace('"version": 1', '"version": 2'), /newer Eulerscope/],
  [FIRST.replace('"version": 1,', ''), /value of version/],
  [FIRST.replace('"seconds": 2', '"seconds": "2"'), /value of setup\.markers\.1\.corrections\.0\.seconds/],
  [FIRST.replace('auto=true', 'method=magic'), /value of settings/],
])('a damaged study is refused with its cause (%#)', (text, message) =>
  expect(read(text)).rejects.toThrow(message),
);

test('an oversized study is refused unread', () =>
  expect(readStudy('s.eulerscope', 9e6, () => expect.unreachable())).rejects.toThrow(/over 8 MB/));

test('a stored setup loses only what is damaged, whatever it holds', async () => {
  const marker = { x: 0.1, y: 0.2, seconds: 3 };
  expect(
    salvageSetup({ rulerMm: -1, start: 4, end: 2, markers: [{ x: 7 }, marker], regions: 'none', rpm: 900 }),
  ).toEqual({
    start: 4,
    markers: [marker],
    regions: [],
    confine: false,
    rpm: 900,
  });
  await holds(
    100,
    fc.dictionary(fc.constantFrom('markers', 'regions', 'end', 'axes', 'title'), fc.jsonValue()),
    (stored) => {
      expect(salvageSetup(stored).markers).toBeInstanceOf(Array);
    },
  );
});

test('names stay text in a report and in a plot', () => {
  const name = '</text><script>"&\u0000';
  expect(html`<b title="${name}">${[name]}</b>`.text.match(/[<>"\0]/g).join('')).toBe('<""><>');
  const { text } = plotSvg({
    title: name,
    xLabel: name,
    yLabel: name,
    notes: [name],
    lines: [{ name, x: [0, 1], y: [2, 2] }],
  });
  expect(text).not.toMatch(/<script|NaN/);
});
