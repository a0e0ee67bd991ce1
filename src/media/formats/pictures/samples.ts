// What the readers of still pictures share.
import type { Size } from '../../../engine/image/frame.ts';

export interface Still extends Size {
  /** The largest value that a sample can hold. Infinity for floating point. */
  readonly top: number;
  /** One value a pixel, or red, green and blue. */
  readonly samples: ArrayLike<number>;
}

/** Rows of whole numbers of any width up to 32 bits, the most significant bit first. Each row starts on a byte. */
export function unpackRows(
  bytes: Uint8Array,
  bits: number,
  perRow: number,
  rows: number,
  rowBytes = Math.ceil((perRow * bits) / 8),
): Uint32Array {
  const values = new Uint32Array(perRow * rows);
  for (let row = 0, to = 0; row < rows; row++)
    for (let count = 0, from = row * rowBytes, held = 0, heldBits = 0; count < perRow; count++) {
      for (; heldBits < bits; heldBits += 8) held = 256 * held + bytes[from++];
      heldBits -= bits;
      const rest = held & ((1 << heldBits) - 1);
      values[to++] = (held - rest) / (1 << heldBits);
      held = rest;
    }
  return values;
}

/** The first `colors` of each pixel's `channels`, which leaves out alpha. */
export function firstChannels(
  values: Uint8Array | Uint16Array | Uint32Array,
  channels: number,
  colors: number,
) {
  if (channels === colors) return values;
  const samples = values.slice(0, (values.length / channels) * colors);
  for (let from = 0, to = 0; from < values.length; from += channels)
    for (let color = 0; color < colors; color++) samples[to++] = values[from + color];
  return samples;
}

export function throughPalette(
  indexes: ArrayLike<number>,
  colorAt: (index: number, color: number) => number,
) {
  const samples = new Uint8Array(3 * indexes.length);
  for (let at = 0; at < indexes.length; at++)
    for (let color = 0; color < 3; color++) samples[3 * at + color] = colorAt(indexes[at], color);
  return samples;
}
