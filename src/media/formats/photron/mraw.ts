// Photron's MRAW: frames back to back with no header, as bytes, packed 12 bits, or little-endian words.
import { area } from '../../../engine/image/frame.ts';
import type { Bytes } from '../../files/bytes.ts';
import { checkStackSize, type Stack } from '../../files/stack.ts';
import { ProblemError } from '../../problem.ts';
import type { PhotronHeader } from './header.ts';

/** Two samples in three bytes, the most significant bits first. */
function unpack12(bytes: Uint8Array, count: number): Uint16Array {
  const samples = new Uint16Array(count);
  for (let at = 0, from = 0; at < count; at += 2, from += 3) {
    samples[at] = (bytes[from] << 4) | (bytes[from + 1] >> 4);
    samples[at + 1] = ((bytes[from + 1] & 15) << 8) | bytes[from + 2];
  }
  return samples;
}

export function mrawStack(file: Bytes, header: PhotronHeader): Stack {
  const { width, height, pixelBits, effectiveBits, isColor, isShifted, frameCount } = header;
  checkStackSize(header);
  const colors = isColor && pixelBits >= 24 ? 3 : 1;
  const bits = pixelBits / colors;
  if (![8, 12, 16].includes(bits))
    throw new ProblemError(
      `Its header states ${pixelBits} bits a pixel, and a sample may have 8, 12 or 16. Save it from the camera’s program with one of those.`,
    );
  const samples = colors * area(header);
  const frameBytes = Math.ceil((samples * bits) / 8);
  const held = Math.floor(file.size / frameBytes);
  return {
    width,
    height,
    count: frameCount >= 1 ? Math.min(held, Math.floor(frameCount)) : held,
    top: 2 ** (!isShifted && effectiveBits >= 8 && effectiveBits < bits ? effectiveBits : bits) - 1,
    notes: held < frameCount ? [`This file is cut short: it holds ${held} of its ${frameCount} frames.`] : [],
    async read(index) {
      const bytes = await file.read(index * frameBytes, frameBytes);
      if (bytes.length < frameBytes) return undefined;
      if (bits === 12) return unpack12(bytes, samples);
      return bits === 8 ? bytes : new Uint16Array(bytes.buffer, bytes.byteOffset, samples);
    },
  };
}
