// A TIFF's strips and tiles, from their stored bytes to samples.
import { decompress } from 'fzstd';
import { decode } from 'tiff';
import { readJpeg } from '../pictures/jpeg.ts';
import { unpackRows } from '../pictures/samples.ts';
import { jpegSize } from '../pictures/size.ts';
import { TAGS } from './directory.ts';

export const COMPRESSION = {
  none: 1,
  lzw: 5,
  jpeg: 7,
  deflate: 8,
  oldDeflate: 32946,
  packBits: 32773,
  zstd: 50000,
};
export const SAMPLE_FORMAT = { unsigned: 1, signed: 2, float: 3 };
const PREDICTOR = { horizontal: 2, float: 3 };

export interface BlockFormat {
  readonly columns: number;
  readonly perPixel: number;
  readonly bits: number;
  readonly sampleFormat: number;
  readonly compression: number;
  readonly predictor: number;
  readonly isLittle: boolean;
  readonly isYCbCr: boolean;
  readonly jpegTables: readonly number[];
}

export const rowBytesOf = ({ columns, perPixel, bits }: BlockFormat): number =>
  Math.ceil((columns * perPixel * bits) / 8);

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

/** The `tiff` library decodes whole files, so a block is handed to it as a file with one row of bytes. */
function throughLibrary(block: Uint8Array, length: number, compression: number): Uint8Array {
  const own = { width: length, height: 1, bitsPerSample: 8, compression, photometric: 1, stripOffsets: 8 };
  const entries = Object.entries({ ...own, rowsPerStrip: 1, stripByteCounts: block.length });
  const directory = 8 + block.length;
  const bytes = new Uint8Array(directory + 6 + 12 * entries.length);
  const view = new DataView(bytes.buffer);
  bytes.set([0x4d, 0x4d, 0, 42]);
  view.setUint32(4, directory);
  bytes.set(block, 8);
  view.setUint16(directory, entries.length);
  for (const [index, [name, value]] of entries.entries()) {
    const at = directory + 2 + 12 * index;
    // The tag, the type LONG, and one value.
    view.setUint32(at, 65536 * TAGS[name as keyof typeof TAGS] + 4);
    view.setUint32(at + 4, 1);
    view.setUint32(at + 8, value);
  }
  return decode(bytes)[0].data as Uint8Array;
}

function expand(block: Uint8Array, length: number, compression: number): Uint8Array {
  if (compression === COMPRESSION.none) return block;
  if (compression === COMPRESSION.packBits) return unpackBits(block, length);
  return compression === COMPRESSION.zstd ? decompress(block) : throughLibrary(block, length, compression);
}

/** IEEE 754 binary16. */
function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? Number.NaN : exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return bits >> 15 ? -size : size;
}

/** Each value of a row was stored as its difference from the one a pixel before. An array's own overflow wraps them. */
function accumulate(values: Uint8Array | Uint16Array | Uint32Array, perRow: number, perPixel: number): void {
  for (let row = 0; row < values.length; row += perRow)
    for (let at = row + perPixel; at < row + perRow; at++) values[at] += values[at - perPixel];
}

/** Whole bytes in the little-endian order of typed arrays. Adobe's TIFF Technical Note 3 stores a row as planes of bytes. */
function inOrder(stored: Uint8Array, format: BlockFormat): ArrayBuffer {
  const [size, rowBytes] = [format.bits / 8, rowBytesOf(format)];
  const bytes = new Uint8Array(stored);
  if (format.predictor === PREDICTOR.float) {
    const planes = bytes.slice();
    accumulate(planes, rowBytes, format.perPixel);
    for (let row = 0, to = 0; row < bytes.length; row += rowBytes)
      for (let value = 0; value < rowBytes / size; value++)
        for (let plane = size - 1; plane >= 0; plane--)
          bytes[to++] = planes[row + (plane * rowBytes) / size + value];
  } else if (!format.isLittle && size > 1) {
    for (let at = 0; at < bytes.length; at++) bytes[at] = stored[at ^ (size - 1)];
  }
  return bytes.buffer;
}

function readJpegBlock(block: Uint8Array, rows: number, format: BlockFormat): ArrayLike<number> {
  // The tables are a JPEG stream of their own, which the block continues.
  const tables = format.jpegTables.slice(0, -2);
  const stream = new Uint8Array([...tables, ...block.subarray(tables.length > 0 ? 2 : 0)]);
  const size = jpegSize(stream);
  if (size?.width !== format.columns || size.height < rows || size.height > 8192)
    throw new RangeError('The block has another size than its page states.');
  const { samples } = readJpeg(stream, format.isYCbCr);
  const length = format.columns * rows * format.perPixel;
  return Uint8Array.from({ length }, (_, at) => samples[(3 * at) / format.perPixel]);
}

/** Throws where the block is damaged. */
export function readBlock(block: Uint8Array, rows: number, format: BlockFormat): ArrayLike<number> {
  const { columns, perPixel, bits, sampleFormat, compression, predictor } = format;
  if (compression === COMPRESSION.jpeg) return readJpegBlock(block, rows, format);
  const length = rows * rowBytesOf(format);
  const stored = expand(block, length, compression).subarray(0, length);
  if (stored.length < length) throw new RangeError('The block is cut short.');
  if (![8, 16, 32, 64].includes(bits)) return unpackRows(stored, bits, columns * perPixel, rows);
  const buffer = inOrder(stored, format);
  if (bits === 64) return new Float64Array(buffer);
  const whole = new (bits === 8 ? Uint8Array : bits === 16 ? Uint16Array : Uint32Array)(buffer);
  if (predictor === PREDICTOR.horizontal) accumulate(whole, columns * perPixel, perPixel);
  if (sampleFormat === SAMPLE_FORMAT.float)
    return bits === 16 ? Float32Array.from(whole, halfFloat) : new Float32Array(buffer);
  if (sampleFormat !== SAMPLE_FORMAT.signed) return whole;
  return new (bits === 8 ? Int8Array : bits === 16 ? Int16Array : Int32Array)(buffer);
}
