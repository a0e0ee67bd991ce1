import { afterAll, expect, test } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { cleanUp } from '../support/browser.js';
import { clipPath, decode, loadClip } from '../support/clips.js';
import { flushed, flushScores } from '../support/flush.js';
import { mean } from '../support/measure.js';
import { everyone, poorFootage, realPeople } from '../support/poor-footage.js';
import { given, lastReading, readings, wrong } from '../support/readings.js';
import { normal, planes, timeline } from '../support/scenes.js';

afterAll(cleanUp);

const timesOf = ({ fps, frames }) => timeline({ fps, seconds: frames.length / fps });
const read = (kind, clip, by = readings) =>
  by({ kind, width: clip.width, height: clip.height }, (_, at) => clip.frames[at], timesOf(clip));

test('face.mp4 flushes as one, on the skin, with its pulse', async () => {
  const clip = loadClip('face');
  const scores = flushScores(clip, await flushed(clip));
  expect(scores.together).toBeGreaterThanOrEqual(0.75);
  expect(scores.off_skin).toBeLessThanOrEqual(0.03);
  expect(scores.follows).toBeGreaterThanOrEqual(0.85);
  expect(Math.abs(scores.levels - 8)).toBeLessThanOrEqual(4);
});

/** The RMS change in Cr within a box, in fractions, after four seconds. */
function changeIn({ width, height, fps, frames }, shown, [left, top, right, bottom]) {
  const squares = frames.slice(4 * fps).map((frame, at) => {
    const changes = [];
    for (let y = Math.round((top * height) / 2); y < (bottom * height) / 2; y++) {
      for (let x = Math.round((left * width) / 2); x < (right * width) / 2; x++) {
        const place = 1.25 * width * height + (y * width) / 2 + x;
        changes.push((shown[at + Math.floor(4 * fps)][place] - frame[place]) ** 2);
      }
    }
    return mean(changes);
  });
  return Math.sqrt(mean(squares));
}

/** A box of each frame, in even pixels. */
const cropped = (frames, size, { x, y, width, height }) =>
  frames.map((frame) =>
    Buffer.concat(
      planes(frame, size).flatMap((plane, index) => {
        const scale = index ? 2 : 1;
        return Array.from({ length: height / scale }, (_, row) => {
          const start = (y / scale + row) * plane.width + x / scale;
          return plane.data.subarray(start, start + width / scale);
        });
      }),
    ),
  );

// The scores take the cupboard behind her for skin, so those that count its area are taken around her head.
test('woman.mp4 flushes with her pulse, and the wood behind her does not', async () => {
  const clip = loadClip('woman');
  const shown = await flushed(clip);
  const scores = flushScores(clip, shown);
  expect(scores.off_skin).toBeLessThanOrEqual(0.03);
  expect(scores.follows).toBeGreaterThanOrEqual(0.84);
  const head = { x: 112, y: 112, width: 240, height: 328 };
  const [before, after] = [clip.frames, shown].map((frames) => cropped(frames, clip, head));
  const { together, levels, follows } = flushScores({ ...head, fps: clip.fps, frames: before }, after);
  expect(together).toBeGreaterThanOrEqual(0.75);
  expect(follows).toBeGreaterThanOrEqual(0.88);
  expect(Math.abs(levels - 8)).toBeLessThanOrEqual(4);
  expect(changeIn(clip, shown, [0.3, 0.55, 0.38, 0.65])).toBeGreaterThan(3);
  expect(changeIn(clip, shown, [0.65, 0, 1, 0.6])).toBe(0);
});

test('a photograph of a face gets no flush and no reading', async () => {
  const clip = loadClip('face', '-frames', 1);
  const noise = Float32Array.from({ length: 2 * clip.frames[0].length }, normal(5));
  const frames = Array.from({ length: 360 }, (_, at) =>
    clip.frames[0].map(
      (level, place) => level + 0.5 + 2 * noise[place + ((at * 7919) % clip.frames[0].length)],
    ),
  );
  const photograph = { ...clip, frames };
  expect(flushScores(photograph, await flushed(photograph)).levels).toBeLessThan(0.5);
  expect(given(await read('pulse', photograph))).toEqual([]);
});

test('with a sway of 20 px and a turn of 5°, the rate holds and the flush stays on the skin', async () => {
  const sway =
    'pad=688:640:80:24:0x406080,rotate=0.087*sin(1.7*t):c=0x406080,crop=640:640:24+20*sin(2.1*t):0:exact=1';
  const clip = { ...loadClip('face', '-frames', 1), width: 640, height: 640 };
  clip.frames = decode(clipPath('face.mp4'), clip, '-vf', sway);
  const taken = (await read('pulse', clip)).slice(6);
  expect(given(taken)).toHaveLength(taken.length);
  expect(wrong(taken, 52.7, 2)).toEqual([]);
  const shown = await flushed(clip);
  // Pixels that are gray or blue in that very frame.
  let [off, all] = [0, 0];
  for (const [at, frame] of clip.frames.entries()) {
    for (let place = 1.25 * 640 * 640; place < frame.length; place += 7) {
      const change = (shown[at][place] - frame[place]) ** 2;
      all += change;
      if (frame[place] < 133) off += change;
    }
  }
  expect(off / all).toBeLessThan(0.03);
});

test('woman.mp4 gets both her rates', async () => {
  const clip = loadClip('woman');
  expect(Math.abs(60 * (await read('pulse', clip, lastReading)).hz - 65)).toBeLessThan(6);
  expect(Math.abs(60 * (await read('breathing', clip, lastReading)).hz - 18)).toBeLessThan(2);
});

test('baby.mp4 breathes at the rate that its magnified picture shows', async () => {
  const clip = loadClip('baby');
  const { width, height, fps, frames } = clip;
  const magnifier = await createMagnifier({ width, height, preset: 'chest', low: 0.3, amplification: 15 });
  // How far the chest is displaced: its change, along its own downward slope.
  const wave = frames.map((frame, at) => {
    const shown = magnifier.process(frame, (1e6 * at) / fps);
    let sum = 0;
    for (let y = 200; y < 300; y++)
      for (let place = y * width + 480; place < y * width + 640; place++)
        sum += (shown[place] - frame[place]) * (frame[place + width] - frame[place - width]);
    return sum;
  });
  const level = 0.25 * Math.max(...wave);
  const rises = [];
  let isUp = true;
  for (const [at, value] of wave.entries()) {
    if (!isUp && value > level) rises.push(at);
    isUp = value > level || (isUp && value > -level);
  }
  const counted = (60 * fps * (rises.length - 1)) / (rises.at(-1) - rises[0]);
  expect(Math.abs(60 * (await read('breathing', clip, lastReading)).hz - counted)).toBeLessThan(3);
});

const errorsOf = (rows) => rows.flatMap(({ errors }) => errors);
const rowsOf = (rows, name) => rows.filter(({ source }) => source === name);
/** Of the readings asked for. */
const share = (rows, isCounted) =>
  errorsOf(rows).filter(isCounted).length / rows.reduce((sum, { asked }) => sum + asked, 0);

test('with any one fault, four readings in five are given and right, and hardly one is wrong', async () => {
  const results = await poorFootage(realPeople(), 'one fault');
  for (const rows of [results, ...['face', 'woman', 'wrist'].map((name) => rowsOf(results, name))])
    expect(share(rows, (error) => error <= 6)).toBeGreaterThanOrEqual(0.8);
  expect(share(results, (error) => error > 10)).toBeLessThanOrEqual(0.03);
});

test('on poor footage that is also compressed, a face is read four times in five, and hardly a reading is wrong', async () => {
  const results = await poorFootage(everyone(), 'then encoded fast', 18);
  const errors = errorsOf(results);
  expect(errors.length).toBeGreaterThan(40);
  expect(errors.filter((error) => error > 10).length).toBeLessThanOrEqual(0.03 * errors.length);
  // The woman's own rate is known only to a few beats.
  const known = errorsOf(results.filter(({ source }) => source !== 'woman'));
  expect(known.filter((error) => error > 4).length).toBeLessThanOrEqual(known.length / 20);
  expect(share(rowsOf(results, 'face'), (error) => error <= 6)).toBeGreaterThanOrEqual(0.8);
});
