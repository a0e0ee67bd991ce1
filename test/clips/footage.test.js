// Rates and their sources, laboratory formats, and a video fit to send, through the commands and the page.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { bytesOf } from '../../src/media/files/bytes.ts';
import { readPhotronHeader } from '../../src/media/formats/photron/header.ts';
import { mrawStack } from '../../src/media/formats/photron/mraw.ts';
import { cleanUp, scratchFile, scratchPath } from '../support/browser.js';
import { clipPath, decode, ffmpeg, frameSpan, probe } from '../support/clips.js';
import { CLI, jsonOf, runWith } from '../support/command.js';
import { writeAvi } from '../support/footage.js';
import { cihText, cineBytes, tiffBytes } from '../support/laboratory.js';
import { near } from '../support/matchers.js';
import { difference, mean, peak } from '../support/measure.js';
import { eventually, open } from '../support/page.js';
import { python } from '../support/python.js';
import { TAU } from '../support/scenes.js';
import { makeTwin, TWIN } from '../support/twins.js';
import { filmPart } from '../support/vibration.js';

afterAll(cleanUp);

const run = (...args) => runWith(process.env, args);
const tagged = (fps, options = '') =>
  makeTwin(
    `tag-${fps}.mp4`,
    `${options}-crf 10 -movflags use_metadata_tags -metadata com.android.capture.fps=${fps}`,
  );

function withSidecar() {
  scratchFile('photron.cih', cihText({ ...TWIN, fps: 3000 }));
  return makeTwin('photron.avi', '-c:v mjpeg -q:v 2');
}

function renamed(folder, nameOf) {
  makeTwin(`${folder}/%d.png`, '');
  for (let number = 1; number <= TWIN.frames; number++) {
    const [from, to] = [`${number}.png`, nameOf(number)].map((name) => scratchPath(`${folder}/${name}`));
    if (nameOf(number)) renameSync(from, to);
    else rmSync(from);
  }
  return scratchPath(folder);
}

function withThumbnail() {
  const folder = renamed('gaps', (number) => number % 10 > 0 && `shot${number}.png`);
  ffmpeg('-i', `${folder}/shot1.png`, '-s', '40x30', `${folder}/shot0.png`);
  return folder;
}

/** Lossless, since x264's output differs between processors, and its artifacts with it. */
const twinLumas = () =>
  decode(makeTwin('h.mkv'), TWIN).map((frame) => frame.slice(0, TWIN.width * TWIN.height));

const decimatedCine = () => scratchFile('kept.cine', cineBytes(TWIN, twinLumas(), 1000, 0.01));

const bunched = () =>
  makeTwin(
    'bunched.mp4',
    '-crf 10 -bf 0 -vf settb=1/90000,setpts=(N-mod(N\\,2))*3000+mod(N\\,2) -vsync passthrough -enc_time_base 1/90000',
  );

test.each([
  ['timestamps', () => makeTwin('twin.mp4'), 30, 'timestamps', /^$/],
  ['raw MJPEG', () => makeTwin('raw.mjpeg', '-q:v 2'), 25, 'assumed', /states no frame rate/],
  ['a slow-motion tag', () => tagged(240), 240, 'tag', /^$/],
  ['a tag of 60 on 30 fps', () => tagged(60), 30, 'timestamps', /--capture-fps 60/],
  [
    'a tag of 30 on 60 fps',
    () => tagged(30, '-vf setpts=PTS/2 -r 60 '),
    60,
    'timestamps',
    /--capture-fps 30/,
  ],
  ['a .cih beside an AVI', withSidecar, 3000, 'sidecar', /^$/],
  ['a set with gaps and a thumbnail', withThumbnail, 30, 'assumed', /"shot0.png".*missing from the set: 11/],
  [
    'a set named by seconds',
    () => renamed('timed', (number) => `t_${number / 40}.png`),
    40,
    'timestamps',
    /taken for their times/,
  ],
  ['a CINE that kept one frame in ten', decimatedCine, 100, 'timestamps', /states 1000 fps/],
  ['a time-lapse', () => dimStack('ImageJ=1.54\nfinterval=2\ntunit=min\n'), 1 / 120, 'tag', /spread/],
  ['near-duplicate timestamps', bunched, 30, 'timestamps', /^$/],
])('%s: the rate is right, and its source is named', (_name, make, fps, fpsSource, notice) => {
  const result = jsonOf('measure', make());
  expect(result).toMatchObject({
    fps: near(fps, 0.01),
    fpsSource,
    vibration: { hz: near((TWIN.hz * fps) / 30, 0.01) },
  });
  expect(result.notices.join(' ')).toMatch(notice);
});

test('every command’s JSON has the rate, the count and the source', () => {
  const path = makeTwin('twin.mp4');
  for (const args of [
    ['modes', path],
    ['track', path, '--region', '0.2,0.3,0.4,0.4'],
    ['magnify', path, 'given.mp4'],
  ])
    expect(jsonOf(...args, '--capture-fps', 90)).toMatchObject({
      fps: near(90, 1e-3),
      frameCount: 120,
      fpsSource: 'given',
    });
  expect(jsonOf('measure', clipPath('samsung-super-slow.mp4'))).toMatchObject({
    fpsSource: 'assumed',
    notices: [expect.stringContaining('Samsung')],
  });
});

test.each([
  [
    'magnify twin.mp4 x.mp4 --overwrite --preset machine --low 20 --high 40',
    /none of this one can be magnified/,
  ],
  [
    'magnify twin.mp4 x.mp4 --overwrite --preset machine --region 0,0,0.5,0.5 --region 0.5,0.5,0.5,0.5',
    /first --region alone/,
  ],
  ['measure twin.mp4 --low 3', /--low does nothing with measure/],
])('%s warns', (line, warning) => {
  makeTwin('twin.mp4');
  expect(run(...line.split(' '))).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
});

test('a setting overrules Auto’s, and the rest stays Auto’s', () => {
  const { settings } = jsonOf('magnify', makeTwin('twin.mp4'), 'auto.mp4', '--auto', '--amplification', 100);
  expect(settings).toMatchObject({ amplification: 100, method: 'warp', low: near(TWIN.hz, 0.15) });
});

test('measure gives one table for many files, and goes on past a bad one', () => {
  cpSync(makeTwin('twin.mp4'), scratchPath('=cmd.mp4'));
  const { status, stdout } = run('measure', '=cmd.mp4', 'missing.mp4', 'twin.mp4');
  const rows = stdout
    .trim()
    .split('\r\n')
    .map((row) => row.split(','));
  expect([status, rows.map(([name]) => name), rows[1][5], rows[2][5]]).toEqual([
    1,
    ['File', "'=cmd.mp4", 'missing.mp4', 'twin.mp4'],
    expect.stringMatching(/^4\.(3|29)/),
    '',
  ]);
});

test.each([
  ['ball_12bit', 3495.13, 15, 30_000],
  ['beam', 769.02, 4, 50_000],
])('%s has its known mean, frames and rate', async (name, level, frameCount, fps) => {
  const [header, frames] = ['cihx', 'mraw'].map((extension) =>
    bytesOf(new Blob([readFileSync(clipPath(`${name}.${extension}`))])),
  );
  expect(mean(await mrawStack(frames, await readPhotronHeader(header)).read(0))).toBeCloseTo(level, 2);
  expect(jsonOf('measure', clipPath(`${name}.cihx`))).toMatchObject({
    frameCount,
    fps: near(fps, 1e-4),
    fpsSource: 'sidecar',
  });
});

function dimStack(description) {
  return scratchFile(
    'dim.tif',
    tiffBytes(
      TWIN,
      twinLumas().map((luma) => Uint16Array.from(luma, (level) => 2 * level)),
      { description },
    ),
  );
}

test('a dim 16-bit stack gives the modes of its 8-bit twin', () => {
  const { modes } = jsonOf('modes', makeTwin('h.mkv'));
  expect(modes[0].hz).toEqual(near(TWIN.hz, 0.01));
  expect(jsonOf('modes', dimStack()).modes).toMatchObject(
    modes.map(({ hz, amplitudePx }) => ({ hz: near(hz, 1e-3), amplitudePx: near(amplitudePx, 0.03) })),
  );
});

test('stacks that libtiff wrote give the pictures that they were made of', () => {
  mkdirSync(scratchPath('libtiff'));
  python('tiff_cases.py', clipPath('guitar.mp4'), scratchPath('libtiff'));
  const size = { width: 432, height: 192 };
  for (const name of readdirSync(scratchPath('libtiff'))) {
    expect(
      jsonOf('magnify', `libtiff/${name}`, 'stack.avi', '--overwrite', '--amplification', 0).frames,
    ).toBe(3);
    // FFmpeg reads no Zstandard. The LZW stack holds the same pictures.
    const [own, wanted] = ['stack.avi', `libtiff/${name.replace('zstd', 'lzw')}`].map((path) =>
      decode(scratchPath(path), size, '-sws_flags', 'accurate_rnd', '-frames:v', 1)[0].subarray(0, 432 * 192),
    );
    expect(peak(difference(own, wanted)), name).toBeLessThanOrEqual(2);
  }
});

test.each([
  'png -pix_fmt rgb48be',
  'png -pix_fmt pal8',
  'png -pix_fmt monob',
  'jpg -q:v 1 -pix_fmt yuvj444p',
  'bmp',
  'bmp -pix_fmt gray',
  'bmp -pix_fmt rgb565le',
  'tif -pix_fmt monow',
  'tif -pix_fmt rgba -compression_algo lzw',
])('a set of %s gives the pictures that FFmpeg reads', (kind) => {
  const [extension, ...options] = kind.split(' ');
  const folder = scratchPath(kind.replace(/\W/g, ''));
  mkdirSync(folder);
  const size = { width: 150, height: 64 };
  ffmpeg(
    '-i',
    clipPath('guitar.mp4'),
    '-s',
    '150x64',
    '-frames:v',
    2,
    ...options,
    `${folder}/%d.${extension}`,
  );
  jsonOf('magnify', folder, 'set.avi', '--overwrite', '--amplification', 0);
  const second = (path, ...filter) => decode(path, size, ...filter, '-sws_flags', 'accurate_rnd')[1];
  const own = second(scratchPath('set.avi'));
  // On its direct way to YUV, FFmpeg leaves one-bit pictures in the full range, and five-bit white short of white.
  const wanted = second(`${folder}/%d.${extension}`, '-vf', 'format=rgb24');
  expect(mean(difference(own, wanted).map(Math.abs))).toBeLessThan(1);
});

test('floating point with its predictor gives the values that were stored', () => {
  mkdirSync(scratchPath('float'));
  python('float_stack.py', scratchPath('float/a.tif'));
  expect(jsonOf('modes', 'float/a.tif').modes[0]).toMatchObject({
    hz: near(3.6, 0.01),
    amplitudePx: near(0.3, 0.05),
  });
});

test('an iPhone’s frames that are due before they are decoded keep their times', () => {
  const { seconds, fps } = jsonOf('track', clipPath('iphone-dolby.mov'), '--region', '0.4,0.4,0.2,0.2');
  expect([seconds.map((time) => Math.round(600 * time)), fps]).toEqual([[0, 20, 40, 60], near(30, 1e-3)]);
});

test('a failed write is an error, and no output takes the place of the input or of another', () => {
  const twin = makeTwin('twin.mp4');
  const full = spawnSync(process.execPath, [CLI, 'track', twin, '--region', '0.2,0.3,0.4,0.4'], {
    stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
  });
  expect([full.status, String(full.stderr)]).toEqual([1, expect.stringContaining('ENOSPC')]);
  symlinkSync(twin, scratchPath('link.html'));
  for (const [line, message] of [
    ['modes twin.mp4 --report link.html --overwrite', /is the input/],
    ['modes twin.mp4 --report a.txt --shapes ./a.txt', /same file/],
    ['magnify twin.mp4 twin.mp4', /is the input.*--overwrite/],
  ])
    expect(run(...line.split(' '))).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test.each(['mp4', 'gif'])('a magnified %s states its true frames, and says what it is', (extension) => {
  const name = `again.${extension}`;
  const { frames } = jsonOf('magnify', makeTwin('twin.mp4'), name, '--playback-fps', 100);
  expect(frames).toBe(probe(scratchPath(name)).frames);
  expect(jsonOf('measure', name).notices[0]).toMatch(/magnified this video already/);
});

test('the page plays a magnified video as it is, trims an MKV by its frames, and puts no PCM into an MP4', async () => {
  const app = await open();
  jsonOf('magnify', makeTwin('twin.mp4'), 'renamed.mp4');
  await app.start(scratchPath('renamed.mp4'), 'resolution=quarter');
  await app.see('plays as it was saved');
  await eventually(async () => (await app.colors('Amplified')).width).toBe(TWIN.width);
  expect(await app.text()).not.toMatch(/Vibration frequency/);

  const mkv = scratchPath('pcm.mkv');
  ffmpeg(
    '-i',
    makeTwin('twin.mp4'),
    '-f',
    'lavfi',
    '-i',
    'sine=d=4',
    '-c:v',
    'copy',
    '-c:a',
    'pcm_s16le',
    mkv,
  );
  await app.start(mkv, 'amplification=0');
  await app.press('Export');
  // From is refused at first, and stands once To allows it.
  await app.type('To', 1);
  await app.type('From', 38 / 30);
  await app.type('To', 97 / 30);
  await app.see('with no sound');
  const saved = await app.download('Save video');
  expect(probe(saved.path).frames).toBe(59);
  await app.see('sent to your downloads');
  await app.chooseFile(mkv);
  await eventually(() => app.text()).not.toContain('sent to your downloads');
});

test('a video to send is side by side, slowed, captioned and steady', async () => {
  const size = { width: 192, height: 144 };
  const camera = (time) => [3 * time, -2 * time, 0.006 * time];
  const frames = filmPart((time) => [0.3 * Math.sin(TAU * 4 * time), 0], {
    size,
    camera,
    count: 90,
    radius: 25,
  })();
  const path = await writeAvi(
    'handheld.avi',
    { ...size, fps: 30 },
    frames.map(({ frame }) => frame),
  );
  const options =
    '--amplification 0 --view side --playback-fps 10 --caption --mm-per-px 0.5 --steady-camera --start 0.5 --end 2.5';
  jsonOf('magnify', path, 'send.mp4', ...options.split(' '));
  const saved = probe(scratchPath('send.mp4'));
  expect(saved).toMatchObject({ width: 384, fps: 10, frames: 60 });
  const band = decode(scratchPath('send.mp4'), saved)[0].subarray(384 * 144, 384 * saved.height);
  expect(band.filter((level) => level > 150).length / band.length).toSatisfy(
    (share) => share > 0.01 && share < 0.2,
  );
  const { regions, fps } = jsonOf('track', 'send.mp4', '--region', '0.56,0.15,0.1,0.2');
  expect([fps, peak([...regions[0].xPx, ...regions[0].yPx])]).toEqual([near(30, 1e-3), expect.closeTo(0, 0)]);
});

test('the page opens a stack and a Photron recording, asks about a doubtful rate, and tells of a cut', async () => {
  const app = await open();
  await app.start(dimStack());
  await app.see('spread from black to white');
  await app.see(/Showing a vibration at 4.3/);
  await app.chooseFile(['cihx', 'mraw'].map((extension) => clipPath(`ball_12bit.${extension}`)));
  await app.see('30000.0 fps, from the camera’s header file');
  await app.chooseFile(clipPath('beam.mraw'));
  expect(await app.alert()).toMatch(/choose both/);
  await app.chooseFile(tagged(60));
  await app.press('It was 60 fps');
  await app.see(/Showing a vibration at 8.6/);
  const whole = readFileSync(makeTwin('whole.mkv', '-crf 10'));
  await app.chooseFile(scratchFile('cut.mkv', whole.subarray(0, 0.7 * whole.length)));
  await app.see('cut short');
});

test('the page exports what can be read of a damaged file, and bunched frames at their true length', async () => {
  const app = await open();
  const bytes = readFileSync(makeTwin('groups.mp4', '-crf 10 -g 20 -movflags faststart'));
  await app.start(
    scratchFile('damaged.mp4', bytes.fill(0xff, bytes.length >> 1, (bytes.length >> 1) + 3000)),
    'amplification=0',
  );
  await app.see(/frames could not be read/);
  expect(probe((await app.export({ format: 'AVI (lossless)' })).path).frames).toBeGreaterThanOrEqual(80);
  await app.start(bunched(), 'amplification=0');
  expect(frameSpan((await app.export({ format: 'MP4 (H.264)' })).path)).toBeCloseTo(4, 0);
});

test('the page says beforehand what becomes of the sound, and saves a captioned GIF', async () => {
  const app = await open();
  ffmpeg(
    '-i',
    makeTwin('twin.mp4'),
    '-f',
    'lavfi',
    '-i',
    'sine=d=4',
    '-c:v',
    'copy',
    scratchPath('sound.mp4'),
  );
  await app.start(scratchPath('sound.mp4'));
  await app.see('Showing');
  await app.press('Export');
  await app.see('with the clip’s sound');
  await app.choose('Format', 'WebM (VP9)');
  await app.see('with no sound: only MP4 (H.264) can keep it');
  await app.choose('Format', 'GIF');
  await app.page.getByRole('button', { name: /^Slow it to 14 fps/ }).click();
  for (const name of ['Add a caption', 'Take out the camera’s drift']) await app.toggle(name);
  await eventually(() => app.text()).toMatch(/4.3 Hz.*magnified ×\d+.*2.14× slower/);
  const saved = probe((await app.download('Save video')).path);
  expect([saved.codec_name, saved.frames, saved.height > TWIN.height, Number(saved.format.duration)]).toEqual(
    ['gif', 120, true, near(120 / 14, 0.02)],
  );
});
