import { afterAll, expect, test } from 'vitest';
import { createMagnifier } from '../../src/engine/index.ts';
import { cleanUp, scratchPath } from '../support/browser.js';
import { clipPath, ffmpeg, loadClip } from '../support/clips.js';
import { jsonOf, runWith } from '../support/command.js';
import { contactReadings, contactScore, TRACES } from '../support/contact.js';
import { near } from '../support/matchers.js';
import { mean } from '../support/measure.js';
import { given, readings } from '../support/readings.js';
import { timeline } from '../support/scenes.js';
import { stillScene } from '../support/stills.js';

afterAll(cleanUp);

/** As a camera, for which a clip loops. */
const watch = ({ width, height, fps, frames }, kind = 'pulse', seconds = frames.length / fps) =>
  readings({ kind, width, height }, (_, at) => frames[at % frames.length], timeline({ fps, seconds }), 0.5);

test('against a contact sensor, 95% of readings are right and at most 1% wrong, and the confidence says so', async () => {
  const taken = (await Promise.all(TRACES.map((trace) => contactReadings(trace)))).flat();
  const { right, wrong } = contactScore(taken);
  expect(right).toBeGreaterThanOrEqual(0.95);
  expect(wrong).toBeLessThanOrEqual(0.01);
  const stated = taken.filter(({ confidence }) => confidence);
  expect(
    Math.abs(mean(stated.map(({ confidence }) => confidence)) - contactScore(stated).right),
  ).toBeLessThan(0.05);
});

test.each(['face', 'woman'])(
  'as a camera, %s.mp4 blushes within 4 s and has a rate within 7',
  async (name) => {
    const clip = loadClip(name, '-t', 7);
    const magnifier = await createMagnifier({ width: clip.width, height: clip.height, preset: 'skin' });
    const first = clip.frames.findIndex((frame, at) =>
      magnifier
        .process(frame, (1e6 * at) / clip.fps)
        .some((level, place) => Math.abs(level - frame[place]) > 2),
    );
    expect(first / clip.fps).toSatisfy((seconds) => seconds > 0 && seconds < 3.5);
    expect(given(await watch(clip))[0].time).toBeLessThan(6.5);
  },
);

test('wood, skin and photographs have no pulse after H.264', async () => {
  for (let seed = 1; seed <= 20; seed++)
    expect(given(await watch(stillScene(seed))), `seed ${seed}`).toEqual([]);
});

test('lying.mp4 shows its breathing, and no pulse at a multiple of that', () => {
  const { pulse, breathing, signals } = jsonOf('measure', clipPath('lying.mp4'));
  expect([pulse.state, 60 * breathing.hz, signals[0].kind]).toEqual([
    'no-signal',
    near(28.2, 0.02),
    'breathing',
  ]);
});

test.each(['lying', 'bridge'])('as a camera, %s.mp4 never has a pulse', async (name) => {
  expect(given(await watch(loadClip(name), 'pulse', 30))).toEqual([]);
});

test('a hand’s sway is never taken for fast breathing', async () => {
  const rates = given(await watch(loadClip('handheld-face'), 'breathing', 20)).map(({ hz }) => 60 * hz);
  expect(rates.length).toBeGreaterThan(10);
  expect(rates).toEqual(rates.map(() => near(18, 0.15)));
});

test('without color, a face is found: it gives its pulse, or names the missing color', () => {
  const inGray = (filter) => {
    ffmpeg(
      '-i',
      clipPath('face.mp4'),
      '-vf',
      `${filter}hue=s=0`,
      '-frames:v',
      300,
      '-crf',
      10,
      '-preset',
      'ultrafast',
      scratchPath('gray.mp4'),
    );
    return jsonOf('measure', 'gray.mp4').pulse;
  };
  expect(60 * inGray('').hz).toEqual(near(53, 0.04));
  expect(inGray('trim=end_frame=1,loop=-1:1,setpts=N/30/TB,noise=alls=4:allf=t,').reason).toMatch(/no color/);
});

test('measure --series gives the rate over time and the beats, at the clip’s times', () => {
  const [header, ...rows] = runWith(process.env, ['measure', clipPath('face.mp4'), '--series'])
    .stdout.trim()
    .split('\r\n');
  const cells = rows.map((row) => row.split(','));
  const of = (kind) => cells.filter(([, each]) => each === kind);
  expect(header).toBe('Time (s),Kind,Rate (a minute),Confidence');
  expect(mean(of('pulse').map(([, , rate]) => Number(rate)))).toEqual(near(53, 0.04));
  const times = of('pulse').map(([time]) => Number(time));
  expect([times[0] < 1, times.at(-1) > 9], 'it covers the clip').toEqual([true, true]);
  const beats = of('beat').map(([time]) => Number(time));
  expect([beats.length, (60 * (beats.length - 1)) / (beats.at(-1) - beats[0])]).toEqual([
    near(8.5, 0.1),
    near(53, 0.04),
  ]);
});
