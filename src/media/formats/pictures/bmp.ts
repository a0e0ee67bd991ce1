// Windows bitmaps with no compression, as cameras' programs write them.
import { ProblemError } from '../../problem.ts';
import { type Still, throughPalette, unpackRows } from './samples.ts';

const [PLAIN, BIT_FIELDS] = [0, 3];
/** Of red, green and blue, where the file states none. */
const MASKS = { 16: [0x7c00, 0x03e0, 0x001f], 32: [0xff0000, 0xff00, 0xff] };

/** Throws where it is damaged. */
export function readBmp(bytes: Uint8Array): Still {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word = (at: number) => view.getInt32(at, true);
  const [start, width, height, bits] = [word(10), word(18), Math.abs(word(22)), view.getUint16(28, true)];
  if (![PLAIN, BIT_FIELDS].includes(word(30)))
    throw new ProblemError('Its pictures are compressed BMP. Save them again uncompressed, or as PNG.');
  const rowBytes = 4 * Math.ceil((width * bits) / 32);
  if (![1, 4, 8, 16, 24, 32].includes(bits) || start + rowBytes * height > bytes.length)
    throw new RangeError('The picture’s data does not fit its header.');
  // A positive height means that the last row comes first.
  const rows = new Uint8Array(rowBytes * height + 1);
  for (let y = 0; y < height; y++) {
    const from = start + rowBytes * (word(22) > 0 ? height - 1 - y : y);
    rows.set(bytes.subarray(from, from + rowBytes), y * rowBytes);
  }
  const still = { width, height, top: 255 };
  if (bits <= 8) {
    const palette = bytes.subarray(14 + word(14));
    const indexes = unpackRows(rows, bits, width, height, rowBytes);
    return { ...still, samples: throughPalette(indexes, (index, color) => palette[4 * index + 2 - color]) };
  }
  const masks = word(30) === BIT_FIELDS ? [54, 58, 62].map(word) : MASKS[bits === 16 ? 16 : 32];
  const pixels = new DataView(rows.buffer);
  const samples = new Uint8ClampedArray(3 * width * height);
  for (let y = 0, to = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const at = y * rowBytes + (x * bits) / 8;
      const pixel = bits === 16 ? pixels.getUint16(at, true) : pixels.getUint32(at, true);
      for (const mask of masks) samples[to++] = (255 * ((pixel & mask) >>> 0)) / (mask >>> 0);
    }
  return { ...still, samples };
}
