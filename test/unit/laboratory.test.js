// TIFF stacks and Photron recordings: right values, and no harm from a damaged header.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadKernels } from '../../src/engine/image/wasm.ts';
import { bytesOf } from '../../src/media/files/bytes.ts';
import { openFootage } from '../../src/media/files/footage.ts';
import { gather } from '../../src/media/files/gather.ts';
import { WHOLE } from '../../src/media/files/video-file.ts';
import { ProblemError } from '../../src/media/problem.ts';
import { Reshaper } from '../../src/media/reshape.ts';
import { cihText, tiffBytes } from '../support/laboratory.js';
import { SEEDED } from '../support/property.js';

const SIZE = { width: 16, height: 8 };
const reshaper = new Reshaper(await loadKernels());
const ramps = (Type, gain, offset = 0) =>
  [0, 1, 2].map((page) => Type.from({ length: 128 }, (_, at) => offset + gain * ((2 * at + page) % 256)));

/** Its info and the luma of each frame. No read may be much larger than the files are. */
async function read(files) {
  const { data, facts } = await gather(
    Object.entries(files).map(([name, bytes]) => ({ name, data: new Blob([bytes]) })),
  );
  const file = bytesOf(data);
  const capped = {
    ...file,
    read: (start, length) =>
      length > 1 << 17 ? expect.fail(`a read of ${length} bytes`) : file.read(start, length),
  };
  const video = await openFootage(capped, facts, reshaper, () =>
    Promise.reject(new ProblemError('No stack.')),
  );
  const lumas = [];
  for await (const { data, width, height } of video.frames(WHOLE)) lumas.push(data.slice(0, width * height));
  return { info: video.info, lumas };
}

test.each([
  ['8 bits', ramps(Uint8Array, 1), {}],
  ['16 bits, big-endian', ramps(Uint16Array, 257), { isLittle: false }],
  ['BigTIFF, deflated', ramps(Uint16Array, 257), { isBig: true, deflates: true }],
])('a stack in %s keeps its values', async (_name, pages, options) => {
  const { lumas, info } = await read({ 'a.tif': tiffBytes(SIZE, pages, options) });
  expect(lumas.map((luma) => [...luma])).toEqual(
    ramps(Array, 219 / 255, 16).map((page) => page.map(Math.round)),
  );
  expect(info).toMatchObject({ fpsSource: 'assumed', notes: [] });
});

test.each([
  ['dim', ramps(Uint16Array, 2)],
  ['on a high pedestal', ramps(Uint16Array, 1, 7000)],
  ['signed', ramps(Int16Array, 3, -400)],
  ['floating point', ramps(Float32Array, 1e-4)],
])('a stack that is %s is spread over most of the range, in order', async (_name, pages) => {
  const { lumas, info } = await read({ 'a.tif': tiffBytes(SIZE, pages) });
  expect([...lumas[0]]).toEqual([...lumas[0].toSorted()]);
  expect(lumas[0][127] - lumas[0][0]).toBeGreaterThan(180);
  expect(info.notes).toEqual([expect.stringContaining('spread from black to white')]);
});

test('ImageJ’s frame interval is the rate, and its pages are found with no directories', async () => {
  const whole = tiffBytes(SIZE, ramps(Uint8Array, 1), {
    description: 'ImageJ=1.54\nimages=3\nframes=3\nfinterval=0.004\n',
  });
  const directoryBytes = (whole.length - whole.readUInt32LE(4)) / 3;
  const first = whole.subarray(0, -2 * directoryBytes);
  first.writeUInt32LE(0, first.length - 4);
  const { info, lumas } = await read({ 'a.tif': first });
  expect([info.captureFps, info.fpsSource, lumas.map((luma) => luma[0])]).toEqual([250, 'tag', [16, 17, 18]]);
});

test('a cut MRAW gives its whole frames, and says what is missing', async () => {
  const { info, lumas } = await read({
    'a.cih': cihText({ ...SIZE, frames: 9, bits: 8 }),
    'a.mraw': new Uint8Array(300).fill(255),
  });
  expect([lumas.length, lumas[1][0], info.captureFps, info.notes]).toEqual([
    2,
    235,
    4000,
    [expect.stringContaining('2 of its 9')],
  ]);
});

/** It opens, or is refused in plain words. */
const survives = (files) =>
  read(files).then(
    ({ lumas }) => void expect(lumas.length).toBeLessThan(2000),
    (error) => void expect(error).toBeInstanceOf(ProblemError),
  );

const EXTREME = fc.oneof(fc.nat(300), fc.constantFrom(8192, 8193, 65535, 2 ** 31, 2 ** 32 - 1));

test('a TIFF with any bytes changed, or cut anywhere, opens or is refused', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ isBig: fc.boolean(), deflates: fc.boolean() }),
      fc.array(fc.tuple(fc.nat(500), fc.nat(255)), { maxLength: 6 }),
      fc.nat(200),
      (options, changes, cut) => {
        const bytes = tiffBytes(SIZE, ramps(Uint16Array, 2), options);
        for (const [fromEnd, value] of changes) bytes[bytes.length - 1 - fromEnd] = value;
        return survives({ 'a.tif': bytes.subarray(0, bytes.length - cut) });
      },
    ),
    { ...SEEDED, numRuns: 300 },
  ));

test('oversized TIFF and Photron headers take no memory', async () => {
  const tag = fc.constantFrom(
    ...[256, 257, 258, 259, 262, 273, 277, 278, 279, 284, 317, 322, 323].map(String),
  );
  const header = fc.record({
    fps: EXTREME,
    frames: EXTREME,
    width: EXTREME,
    height: EXTREME,
    bits: fc.constantFrom(0, 8, 12, 16, 64),
  });
  const before = process.memoryUsage().arrayBuffers;
  await fc.assert(
    fc.asyncProperty(fc.dictionary(tag, EXTREME, { maxKeys: 4 }), header, async (tags, stated) => {
      await survives({ 'a.tif': tiffBytes(SIZE, ramps(Uint16Array, 2), { tags }) });
      await survives({ 'a.cih': cihText(stated), 'a.mraw': new Uint8Array(1024) });
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(100e6);
    }),
    { ...SEEDED, numRuns: 200 },
  );
});

test('directories that point back at each other end', async () => {
  const bytes = tiffBytes(SIZE, ramps(Uint8Array, 1));
  bytes.writeUInt32LE(bytes.readUInt32LE(4), bytes.length - 4);
  expect((await read({ 'a.tif': bytes })).lumas).toHaveLength(3);
});
