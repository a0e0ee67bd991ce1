// One page of a TIFF. The `tiff` library decodes whole files, so each page is handed to it as a file of its own.
import { decode } from 'tiff';
import { area, type Size } from '../../../engine/image/frame.ts';
import type { Bytes } from '../../files/bytes.ts';
import { checkStackSize } from '../../files/stack.ts';
import { ProblemError } from '../../problem.ts';
import { type Directory, TAGS, type TagName } from './directory.ts';

const COMPRESSION = { none: 1, lzw: 5, deflate: 8, oldDeflate: 32946, packBits: 32773 };
const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3 };
const SAMPLE_FORMAT = { unsigned: 1, signed: 2, float: 3 };
/** A page as decoded. 8192×8192 in 32 bits. */
const MOST_PAGE_BYTES = 256 << 20;
/** No compression here shrinks data by more. */
const MOST_RATIO = 1400;
const LONG = 4;

export interface PageFormat extends Size {
  readonly bits: number;
  readonly samplesPerPixel: number;
  readonly sampleFormat: number;
  readonly photometric: number;
  readonly compression: number;
}

const firstOf = async (directory: Directory, tag: TagName, otherwise: number) =>
  (await directory.values(tag))[0] ?? otherwise;

export const pageFormat = async (directory: Directory): Promise<PageFormat> => ({
  width: await firstOf(directory, 'width', 0),
  height: await firstOf(directory, 'height', 0),
  bits: await firstOf(directory, 'bitsPerSample', 1),
  samplesPerPixel: await firstOf(directory, 'samplesPerPixel', 1),
  sampleFormat: await firstOf(directory, 'sampleFormat', SAMPLE_FORMAT.unsigned),
  photometric: await firstOf(directory, 'photometric', PHOTOMETRIC.blackIsZero),
  compression: await firstOf(directory, 'compression', COMPRESSION.none),
});

export const pageBytes = (format: PageFormat): number =>
  (area(format) * format.samplesPerPixel * format.bits) / 8;

/** The largest value of a sample. */
export const topOf = ({ bits, sampleFormat, photometric }: PageFormat): number =>
  photometric === PHOTOMETRIC.palette ? 255 : sampleFormat === SAMPLE_FORMAT.float ? Infinity : 2 ** bits - 1;

export function checkFormat(format: PageFormat): void {
  const { bits, samplesPerPixel, sampleFormat, photometric, compression } = format;
  checkStackSize(format);
  const refuse = (what: string) => {
    throw new ProblemError(
      `Its pages ${what}. Save it again as 8-bit or 16-bit gray or RGB, uncompressed or with LZW.`,
    );
  };
  if (!Object.values(COMPRESSION).includes(compression)) refuse(`use TIFF compression number ${compression}`);
  if (!(sampleFormat === SAMPLE_FORMAT.float ? [32, 64] : [8, 16]).includes(bits))
    refuse(`have ${bits}-bit samples`);
  const colors = photometric === PHOTOMETRIC.rgb ? 3 : 1;
  if (photometric > PHOTOMETRIC.palette || samplesPerPixel < colors || samplesPerPixel > 4)
    refuse('are neither gray nor RGB');
  if (pageBytes(format) > MOST_PAGE_BYTES) refuse('have over 256 MB each');
}

/** TIFF 6.0, section 9. */
function unpackBits(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let from = 0, to = 0; from < packed.length && to < length; ) {
    const code = packed[from++];
    const count = Math.min(length - to, code < 128 ? code + 1 : code > 128 ? 257 - code : 0);
    if (code > 128) bytes.fill(packed[from++], to, to + count);
    else {
      bytes.set(packed.subarray(from, from + count), to);
      from += count;
    }
    to += count;
  }
  return bytes;
}

/** A TIFF of one page with these tags and strips. */
function asFile(
  tags: Partial<Record<TagName, number[]>>,
  blocks: Uint8Array[],
  isLittle: boolean,
): Uint8Array {
  const offsets = [8];
  for (const { length } of blocks) offsets.push(offsets[offsets.length - 1] + length);
  const end = offsets.pop() as number;
  const entries = Object.entries({
    ...tags,
    stripOffsets: offsets,
    stripByteCounts: blocks.map(({ length }) => length),
  });
  let spill = end + 6 + 12 * entries.length;
  const bytes = new Uint8Array(spill + 4 * entries.flatMap(([, values]) => values).length);
  const view = new DataView(bytes.buffer);
  bytes.set(isLittle ? [0x49, 0x49, 42, 0] : [0x4d, 0x4d, 0, 42]);
  view.setUint32(4, end, isLittle);
  for (const [at, block] of blocks.entries()) bytes.set(block, offsets[at]);
  view.setUint16(end, entries.length, isLittle);
  for (const [index, [name, values]] of entries.entries()) {
    const at = end + 2 + 12 * index;
    view.setUint16(at, TAGS[name as TagName], isLittle);
    view.setUint16(at + 2, LONG, isLittle);
    view.setUint32(at + 4, values.length, isLittle);
    view.setUint32(at + 8, values.length > 1 ? spill : values[0], isLittle);
    for (const [place, value] of values.entries()) view.setUint32(spill + 4 * place, value, isLittle);
    spill += 4 * values.length;
  }
  return bytes;
}

/** A page's planes: one of all its samples, or one for each. Throws where it is damaged. */
async function readPlanes(
  file: Bytes,
  directory: Directory,
  format: PageFormat,
  isLittle: boolean,
  shift: number,
) {
  const { width, height, bits, compression, sampleFormat } = format;
  const planes = (await firstOf(directory, 'planar', 1)) === 2 ? format.samplesPerPixel : 1;
  const perPixel = format.samplesPerPixel / planes;
  const tileWidth = await firstOf(directory, 'tileWidth', 0);
  const kind = tileWidth ? 'tile' : 'strip';
  const rows = tileWidth
    ? await firstOf(directory, 'tileLength', 0)
    : Math.min(height, await firstOf(directory, 'rowsPerStrip', height));
  const columns = tileWidth || width;
  const count = Math.ceil(width / columns) * Math.ceil(height / rows);
  const blockBytes = (columns * rows * perPixel * bits) / 8;
  const offsets = (await directory.values(`${kind}Offsets`)).slice(0, planes * count);
  const stated = await directory.values(`${kind}ByteCounts`);
  const lengths = offsets.map((_, at) => Math.min(stated[at] ?? blockBytes, 2 * blockBytes + 64));
  const stored = lengths.reduce((sum, length) => sum + length, 0);
  const start = offsets.reduce((least, offset) => Math.min(least, offset), Infinity);
  const span = offsets.reduce((most, offset, at) => Math.max(most, offset + lengths[at]), 0) - start;
  const ratio = compression === COMPRESSION.none ? 1 : MOST_RATIO;
  if (
    offsets.length !== planes * count ||
    shift + start + span > file.size ||
    ratio * stored < pageBytes(format) ||
    offsets.length * blockBytes > 4 * pageBytes(format) + (1 << 22)
  )
    throw new RangeError('The page’s data does not fit its header.');
  // Blocks lie together as a rule, and then take one read.
  const together = span <= 2 * stored ? await file.read(shift + start, span) : undefined;
  const blocks: Uint8Array[] = [];
  for (const [at, offset] of offsets.entries()) {
    const block =
      together?.subarray(offset - start, offset - start + lengths[at]) ??
      (await file.read(shift + offset, lengths[at]));
    blocks.push(compression === COMPRESSION.packBits ? unpackBits(block, blockBytes) : block);
  }
  // The library takes a tile for gray, and undoes a predictor by whole rows. So tiles are decoded as a column of strips.
  const tags = {
    width: [columns],
    height: [tileWidth ? count * rows : height],
    bitsPerSample: Array(perPixel).fill(bits),
    compression: [compression === COMPRESSION.packBits ? COMPRESSION.none : compression],
    photometric: [PHOTOMETRIC.blackIsZero],
    samplesPerPixel: [perPixel],
    rowsPerStrip: [rows],
    predictor: [await firstOf(directory, 'predictor', 1)],
    sampleFormat: [sampleFormat === SAMPLE_FORMAT.float ? sampleFormat : SAMPLE_FORMAT.unsigned],
  };
  return Array.from({ length: planes }, (_, plane) => {
    const [{ data }] = decode(asFile(tags, blocks.slice(plane * count, (plane + 1) * count), isLittle));
    if (!tileWidth) return data;
    const whole = data.slice(0, area(format) * perPixel);
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x += columns) {
        const tile = Math.floor(y / rows) * Math.ceil(width / columns) + x / columns;
        const from = (tile * rows + (y % rows)) * columns * perPixel;
        whole.set(
          data.subarray(from, from + Math.min(columns, width - x) * perPixel),
          (y * width + x) * perPixel,
        );
      }
    return whole;
  });
}

/** Gray or RGB samples. `shift` is added to the page's offsets. Throws where the page is damaged. */
export async function readPage(
  file: Bytes,
  directory: Directory,
  format: PageFormat,
  isLittle: boolean,
  shift = 0,
): Promise<ArrayLike<number>> {
  const { photometric, sampleFormat, samplesPerPixel, bits } = format;
  const planes = await readPlanes(file, directory, format, isLittle, shift);
  const colors = photometric >= PHOTOMETRIC.rgb ? 3 : 1;
  const isPlain =
    [PHOTOMETRIC.blackIsZero, PHOTOMETRIC.rgb].includes(photometric) && sampleFormat !== SAMPLE_FORMAT.signed;
  if (isPlain && planes.length === 1 && samplesPerPixel === colors) return planes[0];
  const palette = photometric === PHOTOMETRIC.palette ? await directory.values('colorMap') : undefined;
  const top = Number.isFinite(topOf(format)) ? topOf(format) : 1;
  const samples = new Float32Array(colors * area(format));
  for (let color = 0; color < colors; color++) {
    const own = palette ? 0 : color;
    const [plane, first, stride] =
      planes.length > 1 ? [planes[own], 0, 1] : [planes[0], own, samplesPerPixel];
    for (let pixel = 0; pixel < area(format); pixel++) {
      let value = plane[first + pixel * stride];
      if (palette) value = palette[(color << bits) + value] >> 8;
      else if (sampleFormat === SAMPLE_FORMAT.signed) value = (value << (32 - bits)) >> (32 - bits);
      samples[colors * pixel + color] = photometric === PHOTOMETRIC.whiteIsZero ? top - value : value;
    }
  }
  return samples;
}
