// The page, the commands and the library give one answer.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyzeClip, magnifyClip } from '../../lib/index.js';
import { AviIndex } from '../../src/media/formats/avi/frame-index.ts';
import { scratchPath } from '../support/browser.js';
import { clipPath, decode, streamOf } from '../support/clips.js';
import { jsonOf } from '../support/command.js';
import { writeAvi } from '../support/footage.js';
import { near } from '../support/matchers.js';
import { open } from '../support/page.js';
import { toneInTheMiddle } from '../support/vibration.js';

function clipAt(path) {
  const { width, height, fps } = streamOf(path);
  const frames = decode(path, { width, height });
  return {
    width,
    height,
    frames: () => frames.map((frame, at) => ({ frame, timestamp: Math.round((1e6 * at) / fps) })),
  };
}

/** Keeps the page's last analysis, at more digits than it shows. */
function keepAnalysis() {
  const Original = Worker;
  window.Worker = class extends Original {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => {
        if (data.measured && data.progress === undefined) window.readings = data.measured.analysis.readings;
      });
    }
  };
}

const figuresOf = (readings, as = (value) => value) =>
  ['pulse', 'breathing', 'vibration'].map((kind) =>
    ['hz', 'amplitudePx', 'confidence'].flatMap((key) =>
      readings[kind][key] ? [as(readings[kind][key])] : [],
    ),
  );

async function agreedReadings(path, clip) {
  const app = await open({ init: keepAnalysis });
  await app.start(path);
  await app.press('Pause');
  const { readings } = await analyzeClip(clip);
  const wanted = figuresOf(readings, (value) => near(value, 0.001));
  expect(wanted.flat().length).toBeGreaterThan(0);
  expect(figuresOf(jsonOf('measure', path))).toEqual(wanted);
  await app.page.waitForFunction(() => window.readings, undefined, { timeout: 90_000 });
  expect(figuresOf(await app.page.evaluate(() => window.readings))).toEqual(wanted);
  return { app, readings };
}

test.each(['face', 'baby', 'guitar', 'motor'])(
  '%s.mp4 has the same readings everywhere, to 0.1%%',
  async (name) => {
    const path = clipPath(`${name}.mp4`);
    await agreedReadings(path, clipAt(path));
  },
);

test('a tone from frame 4,000 to 5,000 of 9,000 is found by all three', async () => {
  const clip = toneInTheMiddle();
  const path = await writeAvi(
    'long.avi',
    { ...clip, fps: 30 },
    Array.from(clip.frames(), ({ frame }) => frame.slice()),
  );
  const { app, readings } = await agreedReadings(path, clipAt(path));
  expect(readings.vibration.hz).toBeCloseTo(7, 1);
  await app.see(/Showing a vibration at 7 Hz, from 13[23] to 16[67] s/);
});

test.each(['face', 'baby', 'guitar', 'motor'])(
  'magnifyClip gives the command’s frames for %s.mp4',
  async (name) => {
    const clip = clipAt(clipPath(`${name}.mp4`));
    // An AVI is lossless once its colors need no converting.
    const some = clip.frames().slice(0, 310);
    const path = await writeAvi(
      'in.avi',
      { ...clip, fps: Math.round(1e6 / some[1].timestamp) },
      some.map(({ frame }) => frame),
    );
    const { settings } = jsonOf('magnify', path, 'out.avi', '--overwrite');
    expect(settings.amplification).toBeGreaterThan(1);
    const index = new AviIndex(new Blob([readFileSync(scratchPath('out.avi'))]));
    await index.scan(Infinity);
    const source = clipAt(path);
    let [count, largest] = [0, 0];
    for await (const { frame } of magnifyClip({ ...source, ...(await analyzeClip(source)).settings })) {
      const written = await index.read(count++);
      for (let at = 0; at < frame.length; at++)
        largest = Math.max(largest, Math.abs(frame[at] - written[at]));
    }
    expect(count).toBe(index.offsets.length);
    expect(largest).toBeLessThanOrEqual(1);
  },
);
