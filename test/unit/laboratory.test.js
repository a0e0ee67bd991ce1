// TIFF stacks and Photron recordings: right values, and no harm from a damaged header.
import fc from 'fast-check';
import { encode } from 'fast-png';
import { expect, test } from 'vitest';
import { loadKernels } from '../../src/engine/image/wasm.ts';
import { bytesOf } from '../../src/media/files/bytes.ts';
import { openFootage } from '../../src/media/files/footage.ts';
import { gather } from '../../src/media/files/gather.ts';
import { WHOLE } from '../../src/media/files/video-file.ts';
import { unpackRows } from '../../src/media/formats/pictures/samples.ts';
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
  const capped = (file) => ({
    ...file,
    read: (start, length) =>
      length > 1 << 17 ? expect.fail(`a read of ${length} bytes`) : file.read(start, length),
  });
  const footage = await gather(
    Object.entries(files).map(([name, bytes]) => ({ name, bytes: capped(bytesOf(new Blob([bytes]))) })),
  );
  const video = await openFootage(
    { name: '', files: footage.files.map(({ bytes }) => bytes), facts: footage.facts },
    reshaper,
    () => Promise.reject(new ProblemError('No stack.')),
  );
  const lumas = [];
  for await (const { data, width, height } of video.frames(WHOLE)) lumas.push(data.slice(0, width * height));
  return { info: video.info, times: video.times, remark: footage.remark, lumas };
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

/** Flat pages, each of which shows its own number. */
const numbered = (count, from = 0) =>
  Array.from({ length: count }, (_, at) => new Uint8Array(128).fill(7 * (from + at)));
const numbersIn = ({ lumas }) => lumas.map(([luma]) => Math.round(((luma - 16) * 255) / 219 / 7));
const ome = (attributes, inside = '') => ({
  description: `<?xml version="1.0"?><OME xmlns="x"><Image><Pixels ${attributes}>${inside}</Pixels></Image></OME>\0`,
});
const planes = (times) =>
  times.map((ms, at) => `<Plane TheT="${at}" TheC="0" DeltaT="${ms}" DeltaTUnit="ms"/>`).join('');

test.each([
  ['DimensionOrder="XYCZT" SizeC="2" SizeZ="2" SizeT="3"', '', [0, 4, 8]],
  ['DimensionOrder="XYZTC" SizeC="2" SizeZ="2" SizeT="3"', '', [0, 2, 4]],
  ['DimensionOrder="XYTCZ" SizeC="2" SizeZ="2" SizeT="3"', '', [0, 1, 2]],
  ['DimensionOrder="XYCZT" SizeC="3" SizeZ="4" SizeT="1"', '', [0, 3, 6, 9]],
  ['DimensionOrder="XYCZT" SizeC="6" SizeT="2"', '<TiffData IFD="9" FirstT="1"/><TiffData IFD="5"/>', [5, 9]],
])('OME’s %s gives the first channel and slice', async (attributes, inside, pages) => {
  const stack = await read({ 'a.tif': tiffBytes(SIZE, numbered(12), ome(attributes, inside)) });
  expect([numbersIn(stack), stack.info.notes]).toEqual([
    pages,
    [expect.stringContaining('channels or slices')],
  ]);
});

test.each([
  ...Object.entries({ µs: 5e4, '&#956;s': 5e4, ms: 50, s: 0.05, min: 1 / 1200, h: 1 / 72_000, cs: 5 }).map(
    ([unit, fps]) => [ome(`SizeT="3" TimeIncrement="20" TimeIncrementUnit="${unit}"`), fps],
  ),
  [{ description: 'ImageJ=1.54\nfinterval=40\ntunit=\\u00B5s\n' }, 25_000],
  [{ description: 'ImageJ=1.54\nfinterval=5\ntunit=minutes\n' }, 1 / 300],
  [ome('SizeT="3" TimeIncrement="0.001"', planes([50, 60, 70])), 100],
])('%j states %f fps', async (options, fps) => {
  const { info } = await read({ 'a.tif': tiffBytes(SIZE, numbered(3), options) });
  expect(info.captureFps / fps).toBeCloseTo(1, 5);
});

test('planes that came unevenly keep their own times', async () => {
  const taken = [0, 10, 20, 30, 70, 80, 90];
  const { info, times } = await read({
    'a.tif': tiffBytes(SIZE, numbered(7), ome('SizeT="7"', planes(taken))),
  });
  expect(times.map((time) => Math.round((1000 * time * info.fps) / info.captureFps))).toEqual(taken);
});

test('a stack in parts is one, even where a frame’s channels lie in two files', async () => {
  const whole = ome('DimensionOrder="XYCZT" SizeC="2" SizeT="5"');
  const first = tiffBytes(SIZE, numbered(3), whole);
  const files = {
    'run_10.ome.tif': tiffBytes(SIZE, numbered(4, 6)),
    'run.ome.tif': first,
    'run_2.ome.tif': tiffBytes(SIZE, numbered(3, 3)),
  };
  expect(numbersIn(await read(files))).toEqual([0, 2, 4, 6, 8]);
  expect((await read({ 'run.ome.tif': first })).info.notes[0]).toMatch(/states 10 pages, and 3 are here/);
});

const pngs = (count) =>
  Object.fromEntries(
    numbered(count).map((data, at) => [`shot${at}.png`, encode({ ...SIZE, channels: 1, data })]),
  );

test('a broken picture costs only itself', async () => {
  const files = pngs(6);
  files['shot2.png'] = files['shot2.png'].subarray(0, -16);
  expect(numbersIn(await read(files))).toEqual([0, 1, 3, 4, 5]);
});

test('it is said what was opened, and what was not', async () => {
  const header = cihText({ ...SIZE, frames: 9, bits: 8 });
  const mixed = await read({ ...pngs(3), 'other.cih': header, 'clip.mp4': 'x' });
  expect([mixed.info.fpsSource, mixed.remark]).toEqual([
    'assumed',
    'Opened the 3 files from "shot0.png". Not opened: "other.cih", "clip.mp4".',
  ]);
  const videos = ['notes.txt', 'a.mp4', 'b.mov'].map((name) => ({ name, bytes: bytesOf(new Blob()) }));
  expect((await gather(videos)).remark).toBe('Opened "a.mp4". Not opened: "notes.txt", "b.mov".');
  await expect(read({ 'a.cih': header, 'b.mraw': new Uint8Array(256) })).rejects.toThrow(
    /describes another clip/,
  );
  expect((await read({ 'a.cih': header, 'b.mraw': new Uint8Array(9 * 128) })).remark).toMatch(
    /with the header "a.cih"/,
  );
});

test.each([
  [[0xda, 0xce, 0xbe, 0x0a], /Nikon ND2.*Fiji/],
  [[0xed, 0xfe, 0, 0], /Norpix SEQ.*Export/],
])('a file that starts with %j is named', async (bytes, message) => {
  await expect(read({ 'a.bin': Uint8Array.from(bytes) })).rejects.toThrow(message);
});

test('packed samples of any width come back', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 16 }),
      fc.array(fc.nat(65535), { minLength: 1 }),
      (bits, numbers) => {
        const values = numbers.map((number) => number % 2 ** bits);
        const row = values.map((value) => value.toString(2).padStart(bits, '0')).join('');
        const bytes = row.match(/.{1,8}/g).map((digits) => Number.parseInt(digits.padEnd(8, '0'), 2));
        expect([...unpackRows(Uint8Array.from([...bytes, ...bytes]), bits, values.length, 2)]).toEqual([
          ...values,
          ...values,
        ]);
      },
    ),
    SEEDED,
  ));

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
