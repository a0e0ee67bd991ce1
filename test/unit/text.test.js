import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { identify, loadSetup, saveSetup } from '../../src/state/file-setups.ts';
import { columnsCsv, csvFile, csvText } from '../../src/text/csv.ts';
import { parseTyped } from '../../src/text/format.ts';
import { formatAmplitude, formatFrequency } from '../../src/text/units.ts';
import { holds } from '../support/property.js';

afterEach(() => vi.unstubAllGlobals());

test('CSV leaves a lost value empty, keeps text from being a formula, and marks UTF-8', () => {
  const columns = [
    { header: 'Time (s)', values: [0, 0.25] },
    { header: 'x (px)', values: [-1, Number.NaN] },
  ];
  expect(columnsCsv(columns)).toBe('Time (s),x (px)\r\n0,-1\r\n0.25,\r\n');
  expect(csvText([['=1+1', 'a,"b"']])).toBe(`'=1+1,"a,""b"""\r\n`);
  expect(['2 × 7', '2'].map(csvFile)).toEqual(['\uFEFF2 × 7', '2']);
});

test.each([
  ['1,000', 1000],
  ['1,280', 1280],
  ['12 500', 12_500],
  ['1,234.5', 1234.5],
  ['0,125', 0.125],
  ['29,97', 29.97],
  ['1.280', 1.28],
  ['', Number.NaN],
  ['1,2,3', Number.NaN],
])('“%s” is %f', (text, number) => expect(parseTyped(text)).toBe(number));

test('a reading is given as its user says it', () => {
  expect(['hz', 'cpm', 'period'].map((frequency) => formatFrequency(25, { frequency }))).toEqual([
    '25 Hz',
    '1500 cpm',
    '40 ms',
  ]);
  expect(
    ['peak', 'peakToPeak', 'rms'].map((amplitude) => formatAmplitude(2, { amplitude, mmPerPx: 0.1 })),
  ).toEqual(['0.2 mm peak', '0.4 mm peak to peak', '0.14 mm RMS']);
});

function stubStorage(text) {
  let kept = text;
  vi.stubGlobal('localStorage', {
    getItem: () => kept,
    setItem: (_, value) => {
      kept = value;
    },
  });
}

test('a setup of version 1 opens whole, for its own file alone', () => {
  const setup = {
    captureFps: 240,
    readoutMs: 4,
    regions: [{ x: 0, y: 0, width: 0.5, height: 1 }],
    confine: true,
    markers: [{ x: 0.5, y: 0.25, seconds: 2, isReference: true }],
    ruler: { x1: 0, y1: 0, x2: 1, y2: 0 },
    rulerMm: 300,
    start: 1,
    end: 3,
  };
  stubStorage(JSON.stringify({ version: 1, files: [['a.mp4/3/1', setup]] }));
  saveSetup('b.mp4/3/1', { regions: [], markers: [] });
  expect(loadSetup('a.mp4/3/1')).toEqual(setup);
  expect(loadSetup('c.mp4/3/1')).toEqual({ regions: [], markers: [], confine: false });
});

test('files of one name and size are told apart', async () => {
  const [a, b, again] = await Promise.all(
    ['abc', 'abd', 'abc'].map((text) => identify(new File([text], 'clip.avi'))),
  );
  expect([a === b, a === again]).toEqual([false, true]);
});

test('a damaged setup gives a sound one', () =>
  holds(
    200,
    fc.dictionary(
      fc.constantFrom('captureFps', 'regions', 'markers', 'ruler', 'start', 'end'),
      fc.jsonValue(),
    ),
    async (own) => {
      stubStorage(JSON.stringify({ version: 1, files: [null, ['a', own]] }));
      const { regions, markers, ruler, captureFps = 1, start = 0, end = Infinity } = loadSetup('a');
      expect([regions, markers, ruler, captureFps >= 1, end > start]).toEqual([
        [],
        [],
        undefined,
        true,
        true,
      ]);
    },
  ));
