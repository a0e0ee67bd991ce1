// Files as people bring them, and every output, held to ffmpeg.

import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cleanUp, launch, QUICK, scratchFile, scratchPath } from '../support/browser.js';
import { clipPath, decode, ffmpeg, frameSpan, probe } from '../support/clips.js';
import { aviBytes } from '../support/footage.js';
import { difference, peak } from '../support/measure.js';
import { randomFrame, seeded } from '../support/scenes.js';
import { FORMATS, MISTIMED, makeTwin, PATCH, PATCH_RGB, TWIN } from '../support/twins.js';

let app;
beforeAll(async () => {
  app = await launch({ ...QUICK, viewport: { width: 800, height: 600 } });
  await app.visit('amplification=0');
});
afterAll(() => app.close().finally(cleanUp));

async function play(path) {
  await app.chooseFile(path);
  await app.page.getByRole('banner').getByText(basename(path)).waitFor();
  await app.shown();
  await app.page.keyboard.press(' ');
}

/** In 8-bit levels. A wrong matrix or range is over 15 off. */
const NEAR = 5;
const COLORS = [
  [190, 40, 40],
  [40, 190, 60],
  [50, 60, 200],
  [225, 215, 70],
];
const CORNERS = [
  [0.25, 0.25],
  [0.75, 0.25],
  [0.25, 0.75],
  [0.75, 0.75],
];

/** Twenty frames of four colored quarters. */
function make(name, options, [width, height] = [320, 240]) {
  const quarter = (at) => COLORS[Number(at % width >= width / 2) + 2 * Number(at / width >= height / 2)];
  const frame = Buffer.from(Array.from({ length: width * height }, (_, at) => quarter(at)).flat());
  const raw = scratchFile('quarters.rgb', Buffer.concat(Array(20).fill(frame)));
  ffmpeg(
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgb24',
    '-s',
    `${width}x${height}`,
    '-r',
    25,
    '-i',
    raw,
    ...options.split(' '),
    scratchPath(name),
  );
  return scratchPath(name);
}

/** The first frame's colors at some points, as ffmpeg shows it. */
function ffmpegColors(path, { width, height }, points) {
  const rgb = ffmpeg(
    '-i',
    path,
    '-frames:v',
    1,
    '-vf',
    `scale=${width}:${height}:flags=accurate_rnd+full_chroma_int`,
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgb24',
    '-',
  );
  return points
    .map(([x, y]) => 3 * (Math.floor(y * height) * width + Math.floor(x * width)))
    .map((at) => [...rgb.subarray(at, at + 3)]);
}

const furthest = (a, b) => peak(difference(a.flat(), b.flat()));
const H264 = '-pix_fmt yuv420p -crf 8';
const tagged = (matrix, range) =>
  `-vf scale=out_color_matrix=${matrix}:out_range=${range} -colorspace ${matrix} -color_range ${range}`;
const COLOR_SPACES = ['smpte170m', 'bt709'].flatMap((matrix) =>
  ['tv', 'pc'].map((range) => [`${matrix}-${range}.mp4`, `${H264} ${tagged(matrix, range)}`]),
);

describe('shows the right picture and colors, and exports every frame', () => {
  test.each(
    [
      ['Été à Köln.MP4', H264],
      ['quicktime.mov', H264],
      ['matroska.mkv', H264],
      ['vp8.webm', '-c:v libvpx -pix_fmt yuv420p -b:v 2M'],
      ['odd.webm', '-pix_fmt yuv420p -crf 8', [321, 241]],
      ['no-duration.webm', '-pix_fmt yuv420p -crf 8 -live 1'],
      ['fragmented.mp4', `${H264} -g 5 -movflags frag_keyframe+empty_moov`],
      ['variable.mp4', `${H264} -vf setpts=PTS+floor(N/3)*2 -vsync vfr`],
      ['late-start.mkv', `${H264} -output_ts_offset 100`],
      ['444.mp4', '-pix_fmt yuv444p -crf 8'],
      ['422.mp4', '-pix_fmt yuv422p -crf 8'],
      ['10-bit.mp4', '-pix_fmt yuv420p10le -crf 8'],
      ['10-bit-444.webm', `-pix_fmt yuv444p10le -crf 8 ${tagged('bt709', 'tv')}`, [321, 241]],
      ...COLOR_SPACES,
      ['mjpg.avi', '-c:v mjpeg -q:v 2'],
      ['with-sound.avi', '-f lavfi -i sine=d=0.8 -map 1 -map 0 -c:v mjpeg -q:v 2 -c:a pcm_s16le'],
      ...['yuv420p', 'nv12', 'yuyv422', 'uyvy422', 'bgr24', 'bgra'].map((format) => [
        `${format}.avi`,
        `-c:v rawvideo -pix_fmt ${format}`,
        [322, 242],
      ]),
      ['palette.avi', '-c:v rawvideo -pix_fmt pal8 -vf split[a][b];[a]palettegen[p];[b][p]paletteuse'],
      ['odd-bgr.avi', '-c:v rawvideo -pix_fmt bgr24', [321, 241]],
    ].map(([name, options, size = [320, 240]]) => [name, options, size]),
  )('%s', async (name, options, [width, height]) => {
    await play(make(name, options, [width, height]));
    const shown = await app.colors('Amplified', CORNERS);
    expect([shown.width, shown.height]).toEqual([width, height]);
    expect(furthest(shown.rgb, COLORS)).toBeLessThanOrEqual(NEAR);
    const { path } = await app.export();
    expect(probe(path).frames).toBe(20);
    expect(furthest(ffmpegColors(path, shown, CORNERS), COLORS)).toBeLessThanOrEqual(NEAR);
  });

  test('gray AVI', async () => {
    const path = make('gray.avi', '-c:v rawvideo -pix_fmt gray', [322, 242]);
    await play(path);
    const shown = await app.colors('Clean', CORNERS);
    expect(furthest(shown.rgb, ffmpegColors(path, shown, CORNERS))).toBeLessThanOrEqual(1);
  });

  test.each([90, 180, 270])('turned by %i°', async (degrees) => {
    const path = scratchPath('turned.mp4');
    const source = make('upright.mp4', H264);
    // The option that sets the tag changed with ffmpeg 6.
    const isNew = ffmpeg('-h', 'full').includes('-display_rotation');
    ffmpeg(
      ...(isNew
        ? ['-display_rotation', degrees, '-i', source]
        : ['-i', source, '-metadata:s:v', `rotate=${degrees}`]),
      '-c',
      'copy',
      path,
    );
    await play(path);
    const shown = await app.colors('Clean', CORNERS);
    expect(shown.width).toBe(degrees === 180 ? 320 : 240);
    expect(furthest(shown.rgb, ffmpegColors(path, shown, CORNERS))).toBeLessThanOrEqual(NEAR);
    expect(furthest(shown.rgb, COLORS)).toBeGreaterThan(100);
  });

  test.each([
    ['rotated', 1080, 1920],
    ['wide-pixels', 1280, 360],
    ['edit-list', 854, 480],
    ['android-240fps', 1280, 720],
  ])('%s.mp4', async (name, width, height) => {
    await play(clipPath(`${name}.mp4`));
    expect(probe((await app.export()).path)).toMatchObject({
      width,
      height,
      frames: probe(clipPath(`${name}.mp4`)).frames,
    });
  });

  test('a file past the size limit is scaled down, with a notice', async () => {
    await play(make('huge.mp4', `${H264} -vf scale=4800:1200 -frames:v 2 -preset ultrafast`));
    await app.see('scaled to 4096×1024');
  });
});

describe.each([
  ['MP4 (H.264)', 'h264'],
  ['WebM (VP9)', 'vp9'],
  ['AVI (MJPG)', 'mjpeg'],
  ['AVI (lossless)', 'rawvideo'],
])('%s', (format, codec) => {
  test.each([29.97, 187])('has the exact frame count, and plays at %f fps', async (rate) => {
    await play(clipPath('crane.mp4'));
    const saved = probe((await app.export({ format, rate, pictures: 'Side by side' })).path);
    expect(saved).toMatchObject({ codec_name: codec, frames: 212, width: 560, height: 280 });
    expect(saved.fps).toBeCloseTo(rate, 1);
    expect(saved.format.duration * rate).toBeCloseTo(212, 0);
  });

  test.each([COLOR_SPACES[0], COLOR_SPACES[3]])('keeps the colors of %s', async (name, options) => {
    await play(make(name, options));
    const { path } = await app.export({ format });
    expect(furthest(ffmpegColors(path, { width: 320, height: 240 }, CORNERS), COLORS)).toBeLessThanOrEqual(
      NEAR,
    );
    await play(path);
    expect(furthest((await app.colors('Clean', CORNERS)).rgb, COLORS)).toBeLessThanOrEqual(NEAR);
  });
});

test('a lossless export at amplification 0 equals its source', async () => {
  const size = { width: 432, height: 192 };
  await play(clipPath('guitar.mp4'));
  const { path } = await app.export({ format: 'AVI (lossless)' });
  expect(Buffer.concat(decode(path, size)).equals(Buffer.concat(decode(clipPath('guitar.mp4'), size)))).toBe(
    true,
  );
});

test('ffmpeg reads and seeks an AVI of several OpenDML segments', async () => {
  const size = { width: 64, height: 48, fps: 10 };
  const frames = Array.from({ length: 50 }, (_, seed) => randomFrame(size, seeded(seed)));
  const path = scratchFile('segments.avi', await aviBytes(size, frames, { segmentBytes: 50_000 }));
  expect(Buffer.concat(decode(path, size)).equals(Buffer.concat(frames))).toBe(true);
  expect(ffmpeg('-ss', 4, '-i', path, '-frames:v', 1, '-f', 'rawvideo', '-').equals(frames[40])).toBe(true);
});

describe('a file that cannot be played names its cause', () => {
  const sound = (name) => () => {
    ffmpeg('-f', 'lavfi', '-i', 'sine=d=1', scratchPath(name));
    return scratchPath(name);
  };
  const withoutIndex = () => scratchFile('cut.mp4', readFileSync(make('whole.mp4', H264)).subarray(0, 200));
  test.each([
    ['a picture', () => make('still.png', '-frames:v 1'), /not a video/],
    ['an MP4 with no index', withoutIndex, /index is missing/],
    ...['m4a', 'wav', 'avi', 'webm'].map((extension) => [
      `sound in ${extension}`,
      sound(`sound.${extension}`),
      /only sound/,
    ]),
  ])('%s', async (_name, path, message) => {
    const file = path();
    await app.chooseFile(file);
    await app.see(`“${basename(file)}”`);
    expect(await app.alert()).toMatch(message);
  });
});

test.each([
  ['mp4', '-movflags faststart'],
  ['mov', '-g 10 -movflags frag_keyframe+empty_moov'],
  ['mkv', '-g 10 -cluster_time_limit 300'],
  ['avi', '-c:v mjpeg'],
])('a truncated %s plays as far as it goes', async (extension, options) => {
  ffmpeg(
    '-i',
    clipPath('guitar.mp4'),
    '-t',
    4,
    '-an',
    ...options.split(' '),
    scratchPath(`whole.${extension}`),
  );
  const whole = readFileSync(scratchPath(`whole.${extension}`));
  const path = scratchFile(`cut.${extension}`, whole.subarray(0, 0.6 * whole.length));
  await play(path);
  const { frames } = probe((await app.export({ format: 'AVI (lossless)' })).path);
  expect(probe(path).frames - frames).toBeLessThanOrEqual(3);
  expect(frames).toBeGreaterThan(30);
});

const expectFrequency = () =>
  expect
    .poll(async () => Number.parseFloat(await app.readout('Vibration frequency')), { timeout: 30_000 })
    .toBeCloseTo(TWIN.hz, 1);

// The commands' tests take the other half. Both use one reader.
test.each(Object.keys(FORMATS))('%s gives its twin’s frames, frequency and colors', async (name) => {
  const path = makeTwin(name);
  await app.visit('amplification=0');
  await app.chooseFile(name.includes('/') ? readdirSync(path).map((each) => `${path}/${each}`) : path);
  await app.shown();
  await app.press('Pause');
  await expectFrequency();
  expect(furthest((await app.colors('Clean', [PATCH])).rgb, PATCH_RGB)).toBeLessThanOrEqual(3);
  expect(probe((await app.export({ format: 'AVI (lossless)' })).path).frames).toBe(TWIN.frames);
});

test.each(Object.keys(MISTIMED))('%s keeps true time', async (name) => {
  const path = MISTIMED[name]();
  await play(path);
  await expectFrequency();
  const saved = (await app.export({ format: 'MP4 (H.264)' })).path;
  expect(probe(saved).frames).toBe(probe(path).frames);
  expect(frameSpan(saved)).toBeCloseTo(frameSpan(path), 2);
});

test('an interlaced MP4 is not combed', async () => {
  ffmpeg(
    ...'-f lavfi -i color=black:160x120:50:1,geq=lum=if(lt(X\\,40+20*mod(N\\,2))\\,220\\,30):cb=128:cr=128,interlace=lowpass=0 -flags +ildct+ilme -crf 5'.split(
      ' ',
    ),
    scratchPath('fields.mp4'),
  );
  await play(scratchPath('fields.mp4'));
  const { rgb } = await app.colors('Clean', [
    [50 / 160, 60.5 / 120],
    [50 / 160, 61.5 / 120],
  ]);
  expect(furthest(rgb[0], rgb[1])).toBeLessThan(20);
});

test('a finished MP4 is an ordinary one, with its index in front and its sound', async () => {
  await play(make('sound.mp4', `-f lavfi -i sine=d=0.8 ${H264}`));
  const saved = await app.export({ format: 'MP4 (H.264)' });
  expect(saved.bytes().includes('moof')).toBe(false);
  expect(saved.bytes().indexOf('moov')).toBeLessThan(saved.bytes().indexOf('mdat'));
  expect(probe(saved.path).format.nb_streams).toBe(2);
});

test('hevc.mp4 plays', async () => {
  await play(clipPath('hevc.mp4'));
  const shown = await app.colors('Clean');
  expect([shown.width, shown.height]).toEqual([1920, 1080]);
});
