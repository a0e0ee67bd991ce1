// What depends on the system's FFmpeg, on each version: the one on the path, and those in the folders of FFMPEG_PATHS.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { cleanUp, scratchFile, scratchPath } from '../support/browser.js';
import { ffmpeg, frameSpan, probe } from '../support/clips.js';
import { runWith } from '../support/command.js';
import { difference, peak } from '../support/measure.js';
import { makeTwin, TWIN } from '../support/twins.js';

afterAll(cleanUp);

const FOLDERS = (process.env.FFMPEG_PATHS ?? '').split(delimiter).filter(Boolean);
const words = (text) => text.split(' ');
const made = (name, options) => {
  ffmpeg(...words(options), scratchPath(name));
  return name;
};

/** The 75% bars. */
const BARS = [7, 6, 3, 2, 5, 4, 1, 0].map((bits) => [4, 2, 1].map((bit) => (bits & bit ? 191 : 0)));
const EXACT = 'flags=accurate_rnd+full_chroma_int';

function barsOf(name) {
  const rgb = ffmpeg(
    '-i',
    scratchPath(name),
    ...words(`-frames:v 1 -vf scale=${EXACT},format=gbrp16le,format=rgb24 -f rawvideo -`),
  );
  return BARS.flatMap((_, bar) => [...rgb.subarray(3 * (256 * 16 + 32 * bar + 16)).subarray(0, 3)]);
}

function barsIn(matrix) {
  const row = BARS.flatMap((color) => Array(32).fill(color).flat());
  const raw = scratchFile(
    'bars.rgb',
    Buffer.from(
      Array(32 * 5)
        .fill(row)
        .flat(),
    ),
  );
  return made(
    `${matrix}.mp4`,
    `-f rawvideo -pix_fmt rgb24 -s 256x32 -i ${raw} -vf scale=${EXACT}:out_color_matrix=${matrix},format=yuv420p -colorspace ${matrix} -qp 1`,
  );
}

/** Seconds from the first frame to the first loud sample. */
function beepOf(name) {
  const sound = ffmpeg(
    '-copyts',
    '-i',
    scratchPath(name),
    ...words('-af aresample=8000:async=1:first_pts=0 -ac 1 -f s16le -'),
  );
  const loud = new Int16Array(new Uint8Array(sound).buffer).findIndex((value) => value > 5000);
  return loud / 8000 - Number(probe(scratchPath(name)).start_time);
}

describe.each(['the path', ...FOLDERS])('with the ffmpeg in %s', (folder) => {
  const PATH = [folder, process.env.PATH].join(delimiter);
  const run = (line, path = PATH) => runWith({ PATH: path }, words(line));
  const json = (line) => {
    const { status, stdout, stderr } = run(`${line} --json`);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const copy = (input, output, options = '') =>
    json(`magnify ${input} ${output} --overwrite --amplification 0${options}`);

  test.each(['mp4', 'mov', 'mkv', 'webm', 'avi', 'gif'])(
    'color bars survive %s within 2 levels',
    (extension) => {
      for (const matrix of ['bt709', 'smpte170m']) {
        const source = barsIn(matrix);
        copy(source, `bars.${extension}`);
        expect(peak(difference(barsOf(`bars.${extension}`), barsOf(source))), matrix).toBeLessThanOrEqual(2);
      }
    },
  );

  test('AV1 is decoded, which only the system’s FFmpeg can', () => {
    const name = made('av1.mp4', '-f lavfi -i testsrc=s=64x48:d=0.2 -c:v libaom-av1 -cpu-used 8');
    expect(json(`measure ${name}`).frameCount).toBe(5);
    expect(run(`measure ${name}`, '').stderr).toMatch(/AV1, which the built-in FFmpeg cannot decode/);
  });

  // ITU-R BT.2408 puts a gray card at 38% of the signal in both. In BT.709 it is at 42.5%.
  test.each(['arib-std-b67', 'smpte2084'])(
    '%s is tone-mapped, so that a gray card stays gray',
    (transfer) => {
      const name = made(
        'hdr.mkv',
        `-f lavfi -i color=0x616161:256x32:d=0.2 -pix_fmt yuv420p10le -colorspace bt2020nc -color_primaries bt2020 -color_trc ${transfer} -c:v ffv1`,
      );
      copy(name, 'sdr.mp4');
      expect(peak(barsOf('sdr.mp4').map((level) => level - 0.425 * 255))).toBeLessThan(4);
    },
  );

  test.each([
    ['mp4', '', 0.5],
    ['webm', ' --start 0.2 --end 1.5', 0.3],
  ])('sound keeps its place in %s when the video starts late', (extension, options, seconds) => {
    const name = made(
      'late.mkv',
      '-itsoffset 1 -f lavfi -i testsrc=s=64x48:d=2:r=10 -f lavfi -i aevalsrc=gt(t\\,1.5)*sin(3000*t):d=3 -c:a pcm_s16le -vsync passthrough',
    );
    copy(name, `late.${extension}`, options);
    expect(beepOf(`late.${extension}`)).toBeCloseTo(seconds, 1);
  });

  test('joined .ts files are read whole', () => {
    const part = readFileSync(makeTwin('part.ts', '-c:v libx264 -crf 10'));
    scratchFile('joined.ts', Buffer.concat([part, part, part]));
    expect(copy('joined.ts', 'joined.mp4').frames).toBe(3 * TWIN.frames);
    expect(frameSpan(scratchPath('joined.mp4'))).toBeCloseTo(12, 0);
  });

  test.each([
    ['mp4', '-crf 10 -movflags faststart'],
    ['mkv', '-crf 10'],
    ['avi', '-c:v mjpeg'],
    ['ts', '-c:v libx264 -crf 10'],
  ])('a cut %s gives what is left, and says so', (extension, options) => {
    const whole = readFileSync(makeTwin(`whole.${extension}`, options));
    scratchFile(`cut.${extension}`, whole.subarray(0, Math.floor(0.7 * whole.length) | 1));
    const { frameCount, notices } = json(`measure cut.${extension}`);
    expect([frameCount > 50, notices.join()]).toEqual([true, expect.stringContaining('cut short')]);
  });

  test('a stream that starts between key frames is read from the first, and damage within one is told', () => {
    const whole = makeTwin('groups.mkv', '-crf 10 -g 60 -bf 0');
    made('middle.mkv', `-i ${whole} -ss 0.3 -c copy -copyinkf`);
    expect(json('measure middle.mkv').frameCount).toBeGreaterThanOrEqual(60);
    const bytes = readFileSync(makeTwin('scratched.ts', '-c:v libx264 -crf 10'));
    scratchFile('scratched.ts', Buffer.concat([bytes.subarray(0, 188 * 15), bytes.subarray(188 * 25)]));
    expect(json('measure scratched.ts').notices.join()).toMatch(/damaged|could not be read/);
  });

  test('a broken picture in a set costs one frame, and a dim 16-bit set is spread', () => {
    makeTwin('dim/%d.png', '-vf format=gray16le,lut=c0=val/120');
    const bytes = readFileSync(scratchPath('dim/40.png'));
    writeFileSync(scratchPath('dim/40.png'), bytes.fill(0, 100, 400));
    const { frameCount, vibration, notices } = json('measure dim');
    expect([frameCount, vibration.hz]).toEqual([TWIN.frames - 1, expect.closeTo(TWIN.hz, 1)]);
    expect(notices.join()).toMatch(
      /spread from black to white.*1 of this file’s 120 frames could not be read/,
    );
  });

  test.each([
    ['is killed', '$real "$@" | head -c 900000; kill -9 $$', /decoder stopped at 1\.0 of 4\.0 s \(SIGKILL/],
    ['stops without a word', '$real -t 1 "$@"; exit 0', /decoder stopped/],
    ['finds the input moved', 'rm -f victim.mp4', /moved or deleted/],
  ])('a decoder that %s fails the run, and the older file stays', (_name, line, message) => {
    const real = spawnSync('sh', ['-c', 'command -v ffmpeg'], {
      encoding: 'utf8',
      env: { PATH },
    }).stdout.trim();
    mkdirSync(scratchPath('faulty'), { recursive: true });
    writeFileSync(
      scratchPath('faulty/ffmpeg'),
      `#!/bin/sh\nreal=${real}\ncase "$*" in *yadif*) ${line};; esac\nexec $real "$@"\n`,
      { mode: 0o755 },
    );
    cpSync(makeTwin('twin.mp4'), scratchPath('victim.mp4'));
    scratchFile('older.mp4', 'older');
    const { status, stderr } = run(
      'magnify victim.mp4 older.mp4 --overwrite --amplification 0',
      scratchPath('faulty') + delimiter + PATH,
    );
    expect([status, stderr, readFileSync(scratchPath('older.mp4'), 'utf8')]).toEqual([
      1,
      expect.stringMatching(message),
      'older',
    ]);
  });
});
