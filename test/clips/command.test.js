// The commands, with no ffmpeg on the path unless a test says so.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, scratchFile, scratchPath } from '../support/browser.js';
import { clipPath, ffmpeg, frameSpan, probe } from '../support/clips.js';
import { CLI, jsonOf, runWith } from '../support/command.js';
import { difference, peak, toneAmplitude } from '../support/measure.js';
import { FORMATS, MISTIMED, makeTwin, PATCH_RGB, TWIN } from '../support/twins.js';

afterAll(cleanUp);

const run = (...args) => runWith({ PATH: '' }, args);
const patchOf = (path) => [
  ...ffmpeg(
    '-i',
    path,
    '-frames:v',
    1,
    '-sws_flags',
    'accurate_rnd+full_chroma_int',
    '-vf',
    'format=rgb24,crop=1:1:136:24',
    '-f',
    'rawvideo',
    '-',
  ),
];

function magnified(input, ...options) {
  const { status, stderr } = run('magnify', input, 'out.mp4', '--overwrite', ...options);
  expect(status, stderr).toBe(0);
  return probe(scratchPath('out.mp4'));
}

test.each(Object.keys(FORMATS))('%s gives its twin’s frames, frequency and colors', (name) => {
  const path = makeTwin(name);
  expect(magnified(path, '--amplification', '0').frames).toBe(TWIN.frames);
  expect(peak(difference(patchOf(scratchPath('out.mp4')), PATCH_RGB))).toBeLessThanOrEqual(3);
  expect(JSON.parse(runWith(process.env, ['measure', path, '--json']).stdout).vibration.hz).toBeCloseTo(
    TWIN.hz,
    1,
  );
});

test.each(Object.keys(MISTIMED))('%s keeps true time', (name) => {
  const path = MISTIMED[name]();
  const [source, saved] = [probe(path), magnified(path, '--preset', 'machine')];
  expect(saved.frames).toBe(source.frames);
  expect(frameSpan(scratchPath('out.mp4'))).toBeCloseTo(frameSpan(path), 2);
  expect(JSON.parse(run('measure', path, '--json').stdout).vibration.hz).toBeCloseTo(TWIN.hz, 1);
});

test.each([
  ['with', process.env],
  ['without', { PATH: '' }],
])('%s ffmpeg, Auto magnifies a clip, and its sound is kept', (_, env) => {
  ffmpeg(
    '-i',
    clipPath('guitar.mp4'),
    '-f',
    'lavfi',
    '-i',
    'sine=d=10',
    '-map',
    '0:v',
    '-map',
    '1',
    '-c:v',
    'copy',
    scratchPath('sound.mp4'),
  );
  const { stdout } = runWith(env, [
    'magnify',
    'sound.mp4',
    'auto.mp4',
    '--overwrite',
    '--json',
    '--capture-fps',
    '600',
  ]);
  expect(JSON.parse(stdout)).toMatchObject({ frames: 300, settings: { method: 'warp' } });
  expect(probe(scratchPath('auto.mp4')).format.nb_streams).toBe(2);
  const [before, after] = ['sound.mp4', 'auto.mp4'].map(
    (name) => JSON.parse(runWith(env, ['measure', name, '--json']).stdout).vibration,
  );
  expect(after.hz).toBeCloseTo((before.hz * 600) / 29.97, 0);
  const swingOf = (name) => {
    const { seconds, regions } = jsonOf('track', name, '--capture-fps', 600, '--region', '0.4,0.2,0.3,0.5');
    return toneAmplitude(
      seconds.map((time, at) => [time, regions[0].yPx[at]]).filter(([, y]) => y !== null),
      after.hz,
    );
  };
  expect(swingOf('auto.mp4')).toBeGreaterThan(5 * swingOf('sound.mp4'));
  const bytes = readFileSync(scratchPath('auto.mp4'));
  expect(bytes.indexOf('moov')).toBeLessThan(bytes.indexOf('mdat'));
});

test.each(['webm', 'avi', 'mkv', 'mov'])('writes %s', (extension) => {
  expect(
    run('magnify', makeTwin('twin.mp4'), `out.${extension}`, '--preset=vibration', '--no-limit').status,
  ).toBe(0);
  expect(probe(scratchPath(`out.${extension}`))).toMatchObject({ frames: TWIN.frames, fps: 30 });
});

test.each([
  ['and leaves no file', { PATH: '' }, ''],
  ['with no temporary folder', process.env, 'missing'],
])('modes lists the guitar’s strings, %s', (_name, env, folder) => {
  const before = readdirSync(scratchPath(''));
  const args = ['modes', clipPath('guitar.mp4'), '--capture-fps', '600', '--json'];
  const { modes } = JSON.parse(runWith({ ...env, TMPDIR: scratchPath(folder) }, args).stdout);
  // The low string's octave lies at the detector's threshold.
  const strings = modes.filter(({ harmonicOf }) => harmonicOf?.order !== 2);
  expect(strings.map(({ hz }) => Math.floor(hz + 0.2)).sort((a, b) => a - b)).toEqual([81, 108, 143]);
  expect(readdirSync(scratchPath(''))).toEqual(before);
});

test.each(['-v.mp4', 'concat:a|b.mp4', 'http:x.mp4', '%d.mp4'])('%s is a file’s name', (name) => {
  cpSync(makeTwin('twin.mp4'), scratchPath(name));
  for (const env of [process.env, { PATH: '' }])
    expect(JSON.parse(runWith(env, ['measure', name, '--json']).stdout).vibration.state).toBe('ok');
});

test.each([
  [['measure', 'missing.mp4'], /no such file/],
  [['measure', 'notes.mp4'], /not a video/],
  [['measure', 'list.mp4'], /not a video/],
  [['modes'], /modes IN/],
  [['measure', 'twin.mp4', '--fast'], /not an option/],
  [['magnify', 'twin.mp4', 'x.mp4', '--capture-fps', 'many'], /--capture-fps must be/],
  [['magnify', 'twin.mp4', 'x.doc'], /must end in/],
  [['magnify', 'twin.mp4', 'notes.mp4'], /exists.*--overwrite/],
  [['magnify', 'notes.mp4', 'x.mp4'], /not a video/],
])('%j is refused in one line, and leaves nothing behind', (args, message) => {
  makeTwin('twin.mp4');
  scratchFile('notes.mp4', 'Some notes.');
  scratchFile('list.mp4', 'ffconcat version 1.0\nfile twin.mp4\n');
  const before = readdirSync(scratchPath(''));
  const { status, stderr } = runWith(process.env, args);
  expect([status, stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(message)]]);
  expect(readdirSync(scratchPath(''))).toEqual(before);
});

test('Ctrl-C leaves no half file', async () => {
  const child = spawn(
    process.execPath,
    [CLI, 'magnify', clipPath('wrist.mp4'), 'half.mp4', '--preset', 'machine'],
    { cwd: scratchPath('') },
  );
  const halves = () => readdirSync(scratchPath('')).filter((name) => name.includes('half'));
  await expect.poll(halves, { timeout: 20_000 }).toHaveLength(1);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);
  expect(halves()).toEqual([]);
});

/** A PATH whose ffmpeg runs this shell line first when it encodes. `$real` is the system's. */
function pathWithFaultyEncoder(line) {
  const real = spawnSync('sh', ['-c', 'command -v ffmpeg'], { encoding: 'utf8' }).stdout.trim();
  mkdirSync(scratchPath('faulty'), { recursive: true });
  const script = `#!/bin/sh\nreal=${real}\ncase "$*" in *"-f ivf"*) ${line};; esac\nexec $real "$@"\n`;
  writeFileSync(scratchPath('faulty/ffmpeg'), script, { mode: 0o755 });
  return `${scratchPath('faulty')}:${process.env.PATH}`;
}

test.each(['mp4', 'avi', 'mkv', 'webm'])(
  'a disk that fills near the end of %s costs no file',
  (extension) => {
    const name = `only-copy.${extension}`;
    const args = ['magnify', name, name, '--overwrite', '--amplification', '0'];
    runWith(process.env, ['magnify', makeTwin('twin.mp4'), ...args.slice(2)]);
    runWith(process.env, args);
    const before = readFileSync(scratchPath(name));
    const limit = `trap '' XFSZ; ulimit -f ${Math.floor((0.8 * before.length) / 512)}`;
    // The second encoder also hides its failure.
    for (const line of [limit, `${limit}; $real "$@" 2>/dev/null; exit 0`]) {
      const { status, stderr } = runWith({ PATH: pathWithFaultyEncoder(line) }, args);
      expect([status, stderr]).toEqual([1, expect.stringMatching(/room on the disk/)]);
      expect(readFileSync(scratchPath(name)).equals(before)).toBe(true);
    }
  },
);
