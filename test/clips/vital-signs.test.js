// No vital sign that is not there: after a person turns into a picture, with nobody in view, or from outside a range.
import { afterAll, expect, test } from 'vitest';
import { analyzeClip, createMagnifier, createMeter } from '../../lib/index.js';
import { ANSWERS, realClip } from '../scoreboard/answers.js';
import { cleanUp, scratchPath } from '../support/browser.js';
import { clipPath, decode, ffmpeg } from '../support/clips.js';
import { jsonOf, runWith } from '../support/command.js';
import { frozenClip } from '../support/frozen.js';
import { near } from '../support/matchers.js';

afterAll(cleanUp);

/** The seconds at which a meter gives a reading. Reading is slow, so `matters` may pass over a moment, given those so far. */
async function givenAt(kind, { width, height, fps }, frames, every, matters = () => true) {
  const meter = await createMeter({ kind, width, height });
  const step = Math.round(every * fps);
  const times = [];
  for (const [at, frame] of frames.entries()) {
    meter.push(frame, (1e6 * at) / fps);
    if (at % step === step - 1 && matters(at / fps, times) && meter.read().state === 'ok')
      times.push(at / fps);
  }
  return times;
}

const asFile = ({ width, height, fps }, frames) =>
  analyzeClip({
    width,
    height,
    frames: () => frames.map((frame, at) => ({ frame, timestamp: (1e6 * at) / fps })),
  });

/** With the meters that must have had a reading. */
const PEOPLE = {
  'face.mp4': ['pulse'],
  'woman.mp4': ['pulse', 'breathing'],
  'wrist.mp4': ['pulse'],
  'baby.mp4': ['breathing'],
  'lying.mp4': ['breathing'],
  'handheld-face.mp4': ['breathing'],
  'fingertip.mkv': [],
};

test.each(
  Object.keys(PEOPLE).flatMap((name) => [
    [name, 30, 'last'],
    [name, 10, 'first'],
  ]),
)(
  '%s at %i fps, once it is its %s frame, has no pulse after 5 s and no breathing after 12',
  async (name, fps, picture) => {
    const clip = frozenClip(name, { fps, picture });
    for (const [kind, seconds] of Object.entries({ pulse: 5, breathing: 12 })) {
      // A slow mode is kept from one reading to the next, so reading starts again before the time is up.
      const matters = (time, [first]) =>
        time > clip.stopSeconds + seconds - 2 || (PEOPLE[name].includes(kind) && !first);
      const times = await givenAt(kind, clip, clip.frames, kind === 'pulse' ? 0.5 : 1, matters);
      expect(
        times.filter((time) => time > clip.stopSeconds + seconds),
        kind,
      ).toEqual([]);
      if (PEOPLE[name].includes(kind)) expect(times[0], kind).toBeLessThan(clip.stopSeconds);
    }
  },
);

test('a frozen face stops blushing, and its file has no beat, rate or breath after the freeze', async () => {
  const clip = frozenClip('face.mp4', { fps: 10 });
  const magnifier = await createMagnifier({ width: clip.width, height: clip.height, preset: 'skin' });
  const last = clip.frames
    .map((frame, at) =>
      magnifier.process(frame, 1e5 * at).some((level, place) => Math.abs(level - frame[place]) > 1),
    )
    .lastIndexOf(true);
  expect(last / 10).toSatisfy((seconds) => seconds > 9 && seconds < 15);
  const { series, readings } = await asFile(clip, clip.frames);
  expect(60 * readings.pulse.hz).toEqual(near(53, 0.04));
  const times = [...series.beats, ...[...series.pulse, ...series.breathing].map(({ seconds }) => seconds)];
  expect(Math.max(...times)).toSatisfy((seconds) => seconds > 8 && seconds < 10.5);
});

const KEYFRAMES = [24, 30, 60];

test.each(
  [...Object.keys(ANSWERS).filter((name) => ANSWERS[name].nobody), 'throat.mp4'].map((name, at) => [
    name,
    at,
  ]),
)('%s has no pulse frame by frame, as it is or with other keyframes', async (name, index) => {
  const { clip, all, fps } = realClip(name);
  // The scoreboard reads it as a file, and a clip of under five seconds gets no rate at all.
  const size = { width: clip.width, height: clip.height, fps };
  expect(await givenAt('pulse', size, all, 0.5)).toEqual([]);
  for (const interval of all.length < 5 * fps ? [] : [KEYFRAMES[index % 3]]) {
    const coding = `-frames:v ${all.length} -vsync passthrough -an -pix_fmt yuv420p -preset veryfast -threads 1 -g ${interval} -sc_threshold 0`;
    ffmpeg('-i', clipPath(name), ...coding.split(' '), scratchPath('coded.mkv'));
    expect(await givenAt('pulse', size, decode(scratchPath('coded.mkv'), size), 0.5), `${interval}`).toEqual(
      [],
    );
  }
});

test('skin with no face says so', () => {
  for (const name of ['wrist.mp4', 'fingertip.mkv'])
    expect(jsonOf('measure', clipPath(name)).pulse).toMatchObject({
      hz: near(ANSWERS[name].pulse / 60, 0.07),
      doubts: ['no-person'],
    });
});

test('a range is read, and captioned, from itself alone', () => {
  const fit =
    'fps=30,scale=480:400:force_original_aspect_ratio=decrease:force_divisible_by=2,pad=480:400,setsar=1,trim=end=9.9';
  const graph = `[0]${fit}[a];[1]${fit}[b];color=gray:480x400:30:8[c];[a][b][c]concat=3`;
  ffmpeg(
    '-i',
    clipPath('face.mp4'),
    '-i',
    clipPath('woman.mp4'),
    '-lavfi',
    graph,
    ...'-an -qp 4 -preset ultrafast'.split(' '),
    scratchPath('two.mp4'),
  );
  const said = (start, end) => {
    const { stderr } = runWith(process.env, [
      'magnify',
      'two.mp4',
      'out.avi',
      '--auto',
      '--overwrite',
      '--start',
      start,
      '--end',
      end,
    ]);
    return stderr;
  };
  expect(Number(/a pulse of (\d+)/.exec(said(10, 19.7))[1])).toEqual(near(65, 0.08));
  expect(said(20, 27)).toMatch(/Nothing was found/);
  expect(said(20, 22)).toMatch(/Nothing was found/);
  expect(said(2, 6)).toMatch(/Showing a pulse .* too short for a rate/);
  expect(jsonOf('measure', 'two.mp4', '--start', 2, '--end', 6)).toMatchObject({
    pulse: { reason: expect.stringMatching(/too short/) },
    signals: [],
  });
});
