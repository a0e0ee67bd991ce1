import { expect, test } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { loadClip } from '../support/clips.js';
import {
  boxMean,
  centred,
  correlation,
  difference,
  displacement,
  mean,
  strongestTone,
  toneAmplitude,
} from '../support/measure.js';
import { NO_HELPERS, planes } from '../support/scenes.js';

async function magnify(clip, settings, passes = 1) {
  const magnifier = await createMagnifier({ width: clip.width, height: clip.height, ...settings });
  let [count, output] = [0, []];
  for (let pass = 0; pass < passes; pass++) {
    output = clip.frames.map((frame) => magnifier.process(frame, (count++ * 1e6) / clip.fps).slice());
  }
  return output;
}

const series = (clip, frames, skip, read) =>
  frames.slice(skip).map((frame, at) => [at / clip.fps, read(frame)]);

/** Mean red, green and blue of each of 8×8 cells. */
function cells(frame, size) {
  const means = planes(frame, size).map(({ data, width, height }) =>
    Array.from({ length: 64 }, (_, cell) => {
      const [x, y] = [cell & 7, cell >> 3];
      const box = [x * width, y * height, (x + 1) * width, (y + 1) * height].map((edge) => edge >> 3);
      return boxMean(data, width, box);
    }),
  );
  return means[0].flatMap((luma, cell) => {
    const [y, cb, cr] = [1.164 * luma, means[1][cell], means[2][cell]];
    return [y + 1.596 * cr, y - 0.392 * cb - 0.813 * cr, y + 2.017 * cb];
  });
}

test("MIT's published face result is reproduced", async () => {
  const clip = loadClip('face', '-frames:v', 291);
  const settings = {
    method: 'gaussian',
    levels: 4,
    filter: 'fft-ideal',
    history: 291,
    unit: 'bin',
    low: 9,
    high: 9,
  };
  const ours = await magnify(clip, { ...settings, amplification: 25, ...NO_HELPERS }, 2);
  const source = clip.frames.map((frame) => cells(frame, clip));
  const change = (frames) => {
    const values = frames.map((frame) => cells(frame, clip));
    return source[0].flatMap((_, cell) => centred(values.map((row, at) => row[cell] - source[at][cell])));
  };
  expect(correlation(change(ours), change(loadClip('face-mit-result').frames))).toBeGreaterThanOrEqual(0.95);
});

test('the pulse preset shows the pulse in a face that fills the frame, with the scene helpers on', async () => {
  const clip = loadClip('face');
  const forehead = (frames) =>
    series(clip, frames, 60, (frame) => boxMean(frame, clip.width, [180, 70, 340, 150]));
  const pulse = strongestTone(forehead(await magnify(clip, { preset: 'pulse' })), 0.6, 3);
  const unhelped = toneAmplitude(forehead(await magnify(clip, { preset: 'pulse', ...NO_HELPERS })), pulse.hz);
  expect(Math.abs(60 * pulse.hz - 53)).toBeLessThan(3);
  expect(pulse.amplitude / toneAmplitude(forehead(clip.frames), pulse.hz)).toBeGreaterThan(30);
  expect(pulse.amplitude / unhelped).toBeGreaterThan(0.7);
});

/** Whole pixels by search, then the fraction by slopes, which alone would fall short past a pixel. */
function verticalShift(frame, reference, width, box) {
  const [left, top, right, bottom] = box;
  const moved = (rows) =>
    rows < 0 ? [frame, reference.subarray(-rows * width)] : [frame.subarray(rows * width), reference];
  const misfits = [-3, -2, -1, 0, 1, 2, 3].map((rows) => {
    const [a, b] = moved(rows);
    let sum = 0;
    for (let y = top; y < bottom; y++)
      for (let at = y * width + left; at < y * width + right; at++) sum += (a[at] - b[at]) ** 2;
    return sum;
  });
  const rows = misfits.indexOf(Math.min(...misfits)) - 3;
  return rows + displacement(...moved(rows), width, box, width);
}

/** The gain on the strongest vertical movement of a box within a band. */
function motionGain(clip, output, box, [low, high], skip) {
  const reference = clip.frames[clip.frames.length >> 1];
  const track = (frames) =>
    series(clip, frames, skip, (frame) => verticalShift(frame, reference, clip.width, box));
  const before = strongestTone(track(clip.frames), low, high);
  return toneAmplitude(track(output), before.hz) / before.amplitude;
}

test("the breathing preset shows a baby's breath", async () => {
  const clip = loadClip('baby');
  const output = await magnify(clip, { preset: 'breathing' });
  const gain = motionGain(clip, output, [420, 190, 540, 280], [0.4, 1], 60);
  expect(gain).toBeGreaterThan(4);
});

test('with its band set, a crane sways', async () => {
  const clip = loadClip('crane');
  const output = await magnify(clip, { preset: 'breathing', low: 0.2, high: 0.25, amplification: 50 }, 2);
  const gain = motionGain(clip, output, [90, 100, 190, 220], [0.2, 0.25], 0);
  expect(gain).toBeGreaterThan(4);
});

test('each band moves one guitar string', async () => {
  const clip = loadClip('guitar');
  const strings = {
    e: { box: [150, 40, 180, 50], band: [72, 92] },
    a: { box: [150, 56, 180, 66], band: [100, 120] },
  };
  for (const [own, other] of [
    [strings.e, strings.a],
    [strings.a, strings.e],
  ]) {
    const output = await magnify(clip, { preset: 'vibration', low: own.band[0], high: own.band[1] });
    const gain = ({ box, band }) => motionGain(clip, output, box, band, 60);
    expect.soft(gain(own)).toBeGreaterThan(4);
    expect.soft(gain(other)).toBeLessThan(gain(own) / 2);
  }
});

/** The mean square of the luma's steps, which blurring lowers and noise raises. */
function edgeEnergy(frame, { width, height }) {
  let sum = 0;
  for (let at = width; at < width * height; at++)
    sum += (frame[at] - frame[at - 1]) ** 2 + (frame[at] - frame[at - width]) ** 2;
  return sum;
}

test.each([
  ['baby', 'chest', [420, 190, 540, 280], [40, 380, 160, 470]],
  ['crane', 'chest', [130, 110, 180, 160]],
  ['guitar', 'machine', [240, 50, 270, 90], [150, 140, 200, 180]],
  ['cattoy', 'machine', [280, 210, 350, 270], [480, 60, 600, 140]],
  ['compressor-240fps', 'machine', [105, 100, 145, 200], [20, 380, 90, 415]],
])('%s moves plainly under %s, and stays sharp', async (name, preset, moving, still) => {
  const clip = loadClip(name, '-frames:v', 212);
  const [before, after] = [clip.frames, await magnify(clip, { preset, captureFps: clip.fps })].map((frames) =>
    frames.filter((_, at) => at > 60 && at % 7 === 0),
  );
  const changes = after.map((frame, at) => difference(frame, before[at]).map(Math.abs));
  const change = (box) => Math.max(...changes.map((each) => boxMean(each, clip.width, box)));
  const onePixel = (box) =>
    boxMean(difference(before[0].subarray(clip.width + 1), before[0]).map(Math.abs), clip.width, box);
  expect(change(moving)).toBeGreaterThan(onePixel(moving));
  if (still) expect(change(still) / onePixel(still)).toBeLessThan((0.7 * change(moving)) / onePixel(moving));
  const sharpness = mean(after.map((frame, at) => edgeEnergy(frame, clip) / edgeEnergy(before[at], clip)));
  expect(sharpness).toBeGreaterThan(0.8);
  expect(sharpness).toBeLessThan(1.1);
});
