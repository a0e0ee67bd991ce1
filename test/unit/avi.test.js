import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Converter } from '../../src/media/convert.ts';
import { openVideo } from '../../src/media/files/open.ts';
import { WHOLE } from '../../src/media/files/video-file.ts';
import { AviWriter } from '../../src/media/formats/avi/muxer.ts';
import { DiskFullError, memoryDisk } from '../../src/media/output/disk.ts';
import { ProblemError } from '../../src/media/problem.ts';
import { aviBytes } from '../support/footage.js';
import { anySize, holds } from '../support/property.js';
import { randomFrame, seeded } from '../support/scenes.js';

const converter = await Converter.create();
const FORMAT = { width: 17, height: 9, fps: 30000 / 1001 };
const film = (size, length) => Array.from({ length }, (_, seed) => randomFrame(size, seeded(seed)));
const FRAMES = film(FORMAT, 8);
const FILE = await aviBytes(FORMAT, FRAMES);

async function read(bytes, range = WHOLE) {
  const video = await openVideo(new File([bytes], 'test.avi'), converter);
  const frames = [];
  for await (const { data } of video.frames(range)) frames.push(data);
  return { ...video.info, frames };
}

test('what is written is read back, at any size and across OpenDML segments', () =>
  holds(20, anySize(40), fc.integer({ min: 1, max: 30 }), async (size, length) => {
    const frames = film(size, length);
    const video = await read(await aviBytes({ ...size, fps: 187 }, frames, { segmentBytes: 3000 }));
    expect(video).toMatchObject({ ...size, fps: 187, frames });
  }));

test('a range starts at the frame showing then', async () => {
  expect((await read(FILE, { start: 2.5 / FORMAT.fps, end: 5 / FORMAT.fps })).frames).toEqual(
    FRAMES.slice(2, 5),
  );
});

test('a long file is read past the frames found on opening', async () => {
  const size = { width: 2, height: 2, fps: 100 };
  const frames = film(size, 1500);
  expect(await read(await aviBytes(size, frames), { start: 14, end: Infinity })).toMatchObject({
    seconds: 15,
    frames: frames.slice(1400),
  });
});

test('version 1 of the tag gives the capture rate', async () => {
  const comment = 'eulerscope/1 capture-fps=186.5 matrix=bt709 range=full';
  expect((await read(await aviBytes(FORMAT, FRAMES, { comment }))).captureFps).toBe(186.5);
});

test('a cut file plays as far as it goes', async () => {
  const third = Buffer.from(FILE).indexOf(FRAMES[3]);
  expect((await read(FILE.subarray(0, third + 100))).frames).toEqual(FRAMES.slice(0, 3));
});

test('a full disk leaves every frame that fitted', async () => {
  const disk = memoryDisk(Buffer.from(FILE).indexOf(FRAMES[5]) + 10);
  const writer = new AviWriter(disk, { ...FORMAT, codec: 'I420', comment: '' });
  expect(() => FRAMES.map((frame) => writer.add(frame))).toThrow(DiskFullError);
  writer.finish();
  expect((await read(await disk.close())).frames).toEqual(FRAMES.slice(0, 5));
});

test('a mutated file is read or refused, and nothing is allocated on a header’s word', async () => {
  const movi = Buffer.from(FILE).indexOf('movi');
  const place = fc.oneof(
    fc.integer({ min: 3, max: 55 }).map((word) => 4 * word),
    fc.integer({ min: movi - 40, max: FILE.length - 4 }),
  );
  const word = fc.oneof(
    fc.constantFrom(0, 1, 8192, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32 - 8),
    fc.nat(),
  );
  const codec = fc.constantFrom('I420', 'YV12', 'NV12', 'YUY2', 'Y800', '\0\0\0\0');
  const before = process.memoryUsage().arrayBuffers;
  await holds(
    600,
    fc.array(fc.tuple(place, word), { minLength: 1, maxLength: 4 }),
    codec,
    fc.nat(600),
    async (changes, fourcc, cut) => {
      const bytes = Buffer.from(FILE);
      bytes.write(fourcc, bytes.indexOf('strf') + 24, 'latin1');
      for (const [at, value] of changes) bytes.writeUInt32LE(value, at);
      const { frames = [] } = await read(bytes.subarray(0, bytes.length - cut)).catch((error) => {
        expect(error).toBeInstanceOf(ProblemError);
        return {};
      });
      expect(frames.reduce((sum, frame) => sum + frame.length, 0)).toBeLessThan(3 * FILE.length);
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(90e6);
    },
  );
});
