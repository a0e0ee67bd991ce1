import { expect, test } from 'vitest';
import { analyzeClip, magnifyClip } from '../../src/engine/index.ts';
import { displacement } from '../support/measure.js';
import { beat, FACE_SIZE, faceScene } from '../support/people.js';
import { TAU } from '../support/scenes.js';
import { film, toneInTheMiddle } from '../support/vibration.js';

const size = { width: 96, height: 64 };

async function all(frames) {
  const list = [];
  for await (const each of frames) list.push(each);
  return list;
}

test('a tone from frame 4,000 to 5,000 of 9,000 is found, with when', async () => {
  const { readings, signals } = await analyzeClip(toneInTheMiddle());
  expect(readings.vibration).toMatchObject({
    state: 'ok',
    hz: expect.closeTo(7, 1),
    amplitudePx: expect.closeTo(0.2, 1),
  });
  expect([signals[0].startSeconds, signals[0].endSeconds].map((time) => Math.round(0.3 * time))).toEqual([
    40, 50,
  ]);
});

test('Auto’s settings magnify a clip from its first frame, with no lag', async () => {
  const wave = (time) => 0.02 * Math.sin(TAU * 11 * time + 1);
  const clip = {
    ...size,
    frames: film([[(x) => [Number(x < 60), 0], wave]], { size, count: 400, noise: 1 }),
  };
  const { settings } = await analyzeClip(clip);
  const shown = await all(magnifyClip({ ...clip, ...settings, amplification: 20 }));
  const [still] = film([], { size, noise: 0 })();
  expect(shown.map(({ timestamp }) => timestamp)).toEqual(
    Array.from(clip.frames(), ({ timestamp }) => timestamp),
  );
  for (const at of [0, 1, 2, 200, 398, 399])
    expect(
      Math.abs(displacement(shown[at].frame, still.frame, 96, [8, 8, 44, 56]) - 21 * wave(at / 120)),
      `frame ${at}`,
    ).toBeLessThan(0.1);
});

test('a still clip has no signal, and Auto’s settings leave it as it is', async () => {
  const clip = { ...size, frames: film([], { size, count: 100 }) };
  const { signals, settings } = await analyzeClip(clip);
  expect(signals).toEqual([]);
  expect((await all(magnifyClip({ ...clip, ...settings }))).map(({ frame }) => frame.join())).toEqual(
    Array.from(clip.frames(), ({ frame }) => frame.join()),
  );
});

test('breathing that steps from 12 to 20 a minute shows the step, at the clip’s times', async () => {
  const wave = (time) => 0.4 * Math.sin(TAU * (time < 60 ? time / 5 : 12 + (time - 60) / 3));
  const { series } = await analyzeClip({
    ...size,
    frames: film([[(_, y) => [0, Number(y > 30)], wave]], { size, fps: 15, count: 1800 }),
  });
  const within = (from, to) =>
    series.breathing
      .filter(({ seconds }) => seconds > from && seconds < to)
      .map(({ hz }) => Math.round(60 * hz));
  expect([new Set(within(10, 44)), new Set(within(76, 110))]).toEqual([new Set([12]), new Set([20])]);
});

test('a face gets the flush preset, and its pulse at the true rate of slow motion', async () => {
  const scene = faceScene({ pulse: beat(66) });
  const frames = () =>
    Array.from({ length: 300 }, (_, at) => ({ frame: scene(at / 30), timestamp: (1e6 * at) / 10 }));
  const { readings, settings, fps } = await analyzeClip({ ...FACE_SIZE, frames, captureFps: 30 });
  expect([60 * readings.pulse.hz, fps, settings]).toMatchObject([
    expect.closeTo(66, 0),
    expect.closeTo(30),
    { method: 'flush', captureFps: 30 },
  ]);
});

test.each([
  [{ amplification: 9999 }, /amplification must be/],
  [{ gain: 2 }, /"gain" is not an option/],
  [{ frames: 3 }, /frames must be a function/],
  [{ signal: AbortSignal.abort() }, /abort/],
])('magnifyClip refuses %o', (options, message) =>
  expect(all(magnifyClip({ ...size, frames: film([], { size, count: 5 }), ...options }))).rejects.toThrow(
    message,
  ),
);
