import { afterAll, expect, test } from 'vitest';
import { findModes } from '../../src/engine/index.ts';
import { cleanUp, scratchPath, writeY4m } from '../support/browser.js';
import { decode, ffmpeg, loadClip } from '../support/clips.js';
import { TAU } from '../support/scenes.js';
import { film } from '../support/vibration.js';

afterAll(cleanUp);

const analyze = ({ width, height, fps, frames }) =>
  findModes({
    width,
    height,
    frames: () => frames.map((frame, at) => ({ frame, timestamp: (at * 1e6) / fps })),
  });
const near = (modes, hz, share = 0.015) => modes.find((mode) => Math.abs(mode.hz / hz - 1) < share);

/** How alike two found shapes are: 1 for the same. */
function likeness({ shape: a }, { shape: b }) {
  let [re, im, first, second] = [0, 0, 0, 0];
  for (const axis of 'XY') {
    for (const [at, size] of a[`amplitude${axis}`].entries()) {
      const [other, turn] = [b[`amplitude${axis}`][at], a[`phase${axis}`][at] - b[`phase${axis}`][at]];
      re += size * other * Math.cos(turn);
      im += size * other * Math.sin(turn);
      first += size * size;
      second += other * other;
    }
  }
  return (re * re + im * im) / (first * second);
}

test.each([
  ['fork-64hz-500fps', [64]],
  ['fork-128hz-250fps', [122]],
  ['compressor-240fps', [31.9, 33.8]],
])('%s lists %o first', async (name, pitches) => {
  const { modes } = await analyze(loadClip(name));
  for (const [at, hz] of pitches.entries()) expect(Math.abs(modes[at].hz / hz - 1)).toBeLessThan(0.005);
});

test('a guitar’s three notes lie on three strings', async () => {
  const { modes } = await analyze(loadClip('guitar'));
  // Down one column of cells that crosses the strings.
  const rows = [81, 108.5, 143.5].map((hz) => {
    const { amplitudeY, columns, rows: count } = near(modes, hz).shape;
    const column = Array.from({ length: count }, (_, row) => amplitudeY[row * columns + 62]);
    return column.indexOf(Math.max(...column));
  });
  expect(rows[1] - rows[0]).toBeGreaterThanOrEqual(2);
  expect(rows[2] - rows[1]).toBeGreaterThanOrEqual(2);
});

test('a drum’s three modes have different shapes', async () => {
  const { modes } = await analyze({ ...loadClip('drum'), fps: 1000 });
  const three = [15, 40, 62].map((hz) => near(modes.slice(0, 3), hz, 0.04));
  for (const at of [0, 1, 2]) expect(likeness(three[at], three[(at + 1) % 3])).toBeLessThan(0.3);
});

const SIZE = { width: 192, height: 144, fps: 30 };

function compressed(frames, quality) {
  const keys = ['-g', 12, '-keyint_min', 12, '-sc_threshold', 0];
  ffmpeg(
    '-i',
    writeY4m('scene.y4m', SIZE, frames),
    ...keys,
    '-crf',
    quality,
    '-preset',
    'veryfast',
    '-threads',
    1,
    scratchPath('scene.mp4'),
  );
  return decode(scratchPath('scene.mp4'), SIZE);
}

const framesOf = (movements, options) =>
  Array.from(film(movements, { size: SIZE, fps: 30, count: 300, ...options })(), ({ frame }) =>
    frame.slice(),
  );

test.each([
  ['a still scene', 0],
  ['a flickering lamp', 0.03],
])('%s has no mode, with or without H.264, over 20 seeds', async (_name, depth) => {
  for (let seed = 1; seed <= 20; seed++) {
    const lampHz = 1.1 + 0.63 * seed;
    const frames = framesOf([], { seed, light: (time) => 1 + depth * Math.sin(TAU * lampHz * time) });
    const [plain, coded] = [
      await analyze({ ...SIZE, frames }),
      await analyze({ ...SIZE, frames: compressed(frames, 14 + 4 * (seed % 4)) }),
    ];
    expect(
      [plain, coded].map(({ modes }) => modes.map(({ hz }) => hz)),
      `seed ${seed}`,
    ).toEqual([[], []]);
    expect(plain.artifacts).toEqual(depth ? [{ cause: 'flicker', hz: expect.closeTo(lampHz, 1) }] : []);
  }
});

test('a true vibration at the key frames’ own rhythm is still a mode', async () => {
  const frames = framesOf([[(x) => [0, Math.sin(x / 60)], (time) => 0.3 * Math.sin(TAU * 5 * time)]]);
  const { modes } = await analyze({ ...SIZE, frames: compressed(frames, 18) });
  expect(modes[0].hz).toBeCloseTo(5, 2);
  for (const { doubts } of modes.slice(1)) expect(doubts).toContain('keyframes');
});
