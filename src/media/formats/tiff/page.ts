// One page of a TIFF.
import { area, type Size } from '../../../engine/image/frame.ts';
import type { Bytes } from '../../files/bytes.ts';
import { checkStackSize } from '../../files/stack.ts';
import { ProblemError } from '../../problem.ts';
import { type Still, throughPalette } from '../pictures/samples.ts';
import { type BlockFormat, COMPRESSION, readBlock, rowBytesOf, SAMPLE_FORMAT } from './blocks.ts';
import type { Directory, TagName } from './directory.ts';

const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, yCbCr: 6, mosaic: 32803 };
/** A page as decoded. 8192×8192 in 32 bits. */
const MOST_PAGE_BYTES = 256 << 20;
/** Deflate shrinks data by no more, and a picture that Zstandard shrinks further is blank. */
const MOST_RATIO = 1400;
/** JPEG's tables, and what a compression adds to noise. */
const SPARE_BYTES = 1024;

export interface PageFormat extends Size {
  readonly bits: number;
  readonly samplesPerPixel: number;
  readonly sampleFormat: number;
  readonly photometric: number;
  readonly compression: number;
}

const firstOf = async (directory: Directory, tag: TagName, otherwise: number) =>
  (await directory.values(tag))[0] ?? otherwise;

const colorsOf = ({ photometric }: PageFormat) =>
  photometric === PHOTOMETRIC.rgb || photometric === PHOTOMETRIC.yCbCr ? 3 : 1;

export const pageBytes = (format: PageFormat): number =>
  format.height * Math.ceil((format.width * format.samplesPerPixel * format.bits) / 8);

/** The largest value of a sample. */
export const topOf = ({ bits, sampleFormat, photometric }: PageFormat): number =>
  photometric === PHOTOMETRIC.palette
    ? 255
    : sampleFormat === SAMPLE_FORMAT.float || (sampleFormat === SAMPLE_FORMAT.signed && bits === 8)
      ? Infinity
      : 2 ** bits - 1;

/** Throws a ProblemError for a kind of page that is not read. */
export async function pageFormat(directory: Directory): Promise<PageFormat> {
  const format = {
    width: await firstOf(directory, 'width', 0),
    height: await firstOf(directory, 'height', 0),
    bits: await firstOf(directory, 'bitsPerSample', 1),
    samplesPerPixel: await firstOf(directory, 'samplesPerPixel', 1),
    sampleFormat: await firstOf(directory, 'sampleFormat', SAMPLE_FORMAT.unsigned),
    photometric: await firstOf(directory, 'photometric', PHOTOMETRIC.blackIsZero),
    compression: await firstOf(directory, 'compression', COMPRESSION.none),
  };
  const { bits, samplesPerPixel, sampleFormat, photometric, compression } = format;
  checkStackSize(format);
  const refuse = (what: string) => {
    throw new ProblemError(
      `Its pages ${what}. Save it again as 8-bit or 16-bit gray or RGB, uncompressed or with LZW.`,
    );
  };
  const isJpeg = compression === COMPRESSION.jpeg;
  if (!Object.values(COMPRESSION).includes(compression)) refuse(`use TIFF compression number ${compression}`);
  const isRead =
    sampleFormat === SAMPLE_FORMAT.float ? [16, 32, 64].includes(bits) : bits === 32 || bits <= 16;
  if (!isRead || bits < 1 || (isJpeg && bits !== 8)) refuse(`have ${bits}-bit samples`);
  if (
    !Object.values(PHOTOMETRIC).includes(photometric) ||
    (photometric === PHOTOMETRIC.yCbCr && !isJpeg) ||
    samplesPerPixel < colorsOf(format)
  )
    refuse('are neither gray nor RGB');
  if (pageBytes(format) > MOST_PAGE_BYTES) refuse('have over 256 MB each');
  return format;
}

/** The stored bytes of the first `count` strips or tiles. Throws where they cannot hold the page. */
async function storedBlocks(
  file: Bytes,
  directory: Directory,
  format: PageFormat,
  { kind, count, bytes, shift }: { kind: 'tile' | 'strip'; count: number; bytes: number; shift: number },
): Promise<Uint8Array[]> {
  const offsets = (await directory.values(`${kind}Offsets`)).slice(0, count);
  const stated = await directory.values(`${kind}ByteCounts`);
  const lengths = offsets.map((_, at) => Math.min(stated[at] ?? bytes, 2 * bytes + SPARE_BYTES));
  const stored = lengths.reduce((sum, length) => sum + length, 0);
  const start = offsets.reduce((least, offset) => Math.min(least, offset), Infinity);
  const span = offsets.reduce((most, offset, at) => Math.max(most, offset + lengths[at]), 0) - start;
  const ratio = format.compression === COMPRESSION.none ? 1 : MOST_RATIO;
  if (
    offsets.length !== count ||
    shift + start + span > file.size ||
    ratio * stored < pageBytes(format) ||
    count * bytes > 4 * pageBytes(format) + (1 << 22)
  )
    throw new RangeError('The page’s data does not fit its header.');
  // Blocks lie together as a rule, and then take one read.
  const together = span <= 2 * stored ? await file.read(shift + start, span) : undefined;
  return Promise.all(
    offsets.map(
      (offset, at) =>
        together?.subarray(offset - start, offset - start + lengths[at]) ??
        file.read(shift + offset, lengths[at]),
    ),
  );
}

/** `shift` is added to the page's offsets. Throws where the page is damaged, or of a kind that is not read. */
export async function readPage(
  file: Bytes,
  directory: Directory,
  isLittle: boolean,
  shift = 0,
): Promise<Still> {
  const format = await pageFormat(directory);
  const { width, height, photometric, bits } = format;
  const planes = (await firstOf(directory, 'planar', 1)) === 2 ? format.samplesPerPixel : 1;
  const tileWidth = await firstOf(directory, 'tileWidth', 0);
  const rows = tileWidth
    ? await firstOf(directory, 'tileLength', 0)
    : Math.min(height, await firstOf(directory, 'rowsPerStrip', height));
  const block: BlockFormat = {
    ...format,
    columns: tileWidth || width,
    perPixel: format.samplesPerPixel / planes,
    predictor: await firstOf(directory, 'predictor', 1),
    jpegTables: await directory.values('jpegTables'),
    isYCbCr: photometric === PHOTOMETRIC.yCbCr,
    isLittle,
  };
  const { columns, perPixel } = block;
  const across = Math.ceil(width / columns);
  const perPlane = across * Math.ceil(height / rows);
  const blocks = await storedBlocks(file, directory, format, {
    kind: tileWidth ? 'tile' : 'strip',
    count: planes * perPlane,
    bytes: rows * rowBytesOf(block),
    shift,
  });
  const [colors, top] = [colorsOf(format), topOf(format)];
  const samples = new Float32Array(colors * area(format));
  for (const [index, stored] of blocks.slice(0, colors * perPlane).entries()) {
    const [plane, place] = [Math.floor(index / perPlane), index % perPlane];
    const [left, upper] = [columns * (place % across), rows * Math.floor(place / across)];
    const [wide, tall] = [Math.min(columns, width - left), Math.min(rows, height - upper)];
    const values = readBlock(stored, tall, block);
    for (let color = 0; color < Math.min(colors, perPixel); color++)
      for (let y = 0; y < tall; y++) {
        const [from, to] = [
          perPixel * columns * y + color,
          colors * (width * (upper + y) + left) + plane + color,
        ];
        for (let x = 0; x < wide; x++) samples[to + colors * x] = values[from + perPixel * x];
      }
  }
  const still = { width, height, top, samples };
  if (photometric === PHOTOMETRIC.whiteIsZero)
    return { ...still, samples: samples.map((value) => (top < Infinity ? top : 1) - value) };
  if (photometric !== PHOTOMETRIC.palette) return still;
  const palette = await directory.values('colorMap');
  return {
    ...still,
    samples: throughPalette(samples, (index, color) => palette[(color << bits) + index] >> 8),
  };
}
