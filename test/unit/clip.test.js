import { expect, test } from 'vitest';
import { runAnalysis } from '../../src/engine/clip/analyze.ts';
import { analyzeClip, magnifyClip } from '../../src/engine/index.ts';
import { BlushTrack, blushOf } from '../../src/engine/skin/pulse/blush-track.ts';
import { GainRamp } from '../../src/pipeline/precompute/gain-ramp.ts';
import { centred, correlation, displacement } from '../support/measure.js';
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

test('a long clip is looked at after 8 s, and after twice as long each time, until there is a signal', async () => {
  const wave = (time) => (time > 20 ? 0.2 * Math.sin(TAU * 7 * time) : 0);
  const frames = film([[(x) => [Number(x < 60), 0], wave]], { size, fps: 30, count: 2700 });
  const looks = [];
  const onEarlyLook = ({ seconds, signals }) => looks.push([Math.round(seconds), signals[0]?.kind]);
  await runAnalysis({ ...size, frames, frameCount: 2700, onEarlyLook });
  expect(looks).toEqual([
    [8, undefined],
    [16, undefined],
    [32, 'vibration'],
  ]);
});

test('the analysis tells a blush that follows a rising rate, with no lag and no seam, and drafts it early', async () => {
  // From 60 to 84 a minute.
  const pulse = (time) => Math.sin(TAU * (time + time ** 2 / 200));
  const scene = faceScene({ pulse });
  const times = Array.from({ length: 1200 }, (_, at) => at / 30);
  const [track, drafts] = [new BlushTrack(), []];
  function* frames() {
    for (const time of times) yield { frame: scene(time), timestamp: 1e6 * time };
  }
  const onBlush = (update) => {
    track.update(update);
    if (track.fieldAt(1e6)?.length) drafts.push(track.pieces.at(-1).endUs / 1e6);
  };
  await runAnalysis({ ...FACE_SIZE, frames, onBlush });
  expect([drafts[0] <= 8, track.pieces.length]).toEqual([true, 3]);
  const wave = times.map((time) => blushOf(track.fieldAt(1e6 * time), FACE_SIZE.width).wave);
  for (let first = 0; first < 1200; first += 100) {
    const [shown, truth] = [wave, times.map(pulse)].map((values) =>
      centred(values.slice(first, first + 100)),
    );
    expect(correlation(shown, truth), `from frame ${first}`).toBeLessThan(-0.9);
  }
  expect(track.fieldAt(41e6)).toBeUndefined();
});

test('a playing warp eases to a new gain, and a paused one takes it at once', () => {
  const ramp = new GainRamp();
  const shown = (amplification, seconds) =>
    amplification * ramp.ease(Float32Array.of(1, 1), { method: 'warp', amplification }, seconds)[0];
  const gains = [shown(20, 1 / 30), ...Array.from({ length: 60 }, () => shown(60, 1 / 30))];
  expect([gains[0], gains.at(-1), shown(10, Infinity)]).toEqual([20, 60, 10]);
  expect(gains.slice(1).map((gain, at) => gain / gains[at])).toSatisfy((steps) =>
    steps.every((step) => step >= 1 && step < 1.15),
  );
});

test.each(['machine', 'skin'])(
  'magnifyClip with %s refuses frames that can be read only once',
  async (preset) => {
    const once = film([], { size, count: 70 })();
    await expect(all(magnifyClip({ ...size, preset, frames: () => once }))).rejects.toThrow(/start anew/);
  },
);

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
