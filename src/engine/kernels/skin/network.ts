// The layers of a small convolutional network. A tensor is a square of pixels, each with its channels side by side.
import { add, all, get, mad, most, put } from '../simd';

/** Channels come in eights; `used` of them hold anything. */
@unmanaged
class Tensor {
  data: usize;
  side: i32;
  channels: i32;
  used: i32;

  at(x: i32, y: i32): usize {
    return this.data + 4 * this.channels * (y * this.side + x);
  }
}

/** The first tap's offset. Padding is TensorFlow's "same", with the odd sample after the end. */
function firstTap(size: i32, stride: i32): i32 {
  return -((size - stride) >> 1);
}

/** `weights` hold, for each eight outputs, their bias and then their weight for each tap and input channel. */
export function convolve(from: Tensor, to: Tensor, weights: usize, size: i32, floor: f32): void {
  const stride = from.side / to.side;
  const first = firstTap(size, stride);
  const used = from.used;
  for (let y = 0; y < to.side; y++) {
    for (let x = 0; x < to.side; x++) {
      let weight = weights;
      for (let out = to.at(x, y), end = out + 4 * to.channels; out < end; out += 32) {
        let low = get(weight);
        let high = get(weight + 16);
        weight += 32;
        for (let row = stride * y + first, rows = 0; rows < size; row++, rows++) {
          for (let column = stride * x + first, columns = 0; columns < size; column++, columns++) {
            const next = weight + 32 * used;
            if (<u32>row < <u32>from.side && <u32>column < <u32>from.side) {
              for (let input = from.at(column, row); weight < next; input += 4, weight += 32) {
                const value = v128.load32_splat(input);
                low = mad(value, get(weight), low);
                high = mad(value, get(weight + 16), high);
              }
            }
            weight = next;
          }
        }
        put(out, most(low, all(floor)));
        put(out + 16, most(high, all(floor)));
      }
    }
  }
}

/** 3×3, each channel on its own. `weights` hold the biases, and then each tap's channels. */
export function convolveDepthwise(from: Tensor, to: Tensor, weights: usize): void {
  const stride = from.side / to.side;
  const first = firstTap(3, stride);
  const bytes: usize = 4 * to.channels;
  for (let y = 0; y < to.side; y++) {
    for (let x = 0; x < to.side; x++) {
      const out = to.at(x, y);
      for (let at: usize = 0; at < bytes; at += 16) put(out + at, get(weights + at));
      for (let tap = 0; tap < 9; tap++) {
        const row = stride * y + first + tap / 3;
        const column = stride * x + first + (tap % 3);
        if (<u32>row >= <u32>from.side || <u32>column >= <u32>from.side) continue;
        const input = from.at(column, row);
        const weight = weights + bytes * (tap + 1);
        for (let at: usize = 0; at < bytes; at += 16)
          put(out + at, mad(get(input + at), get(weight + at), get(out + at)));
      }
    }
  }
}

/** to = max(0, to + from), where a larger `from` is first pooled by its maxima. */
export function addShortcut(from: Tensor, to: Tensor): void {
  const stride = from.side / to.side;
  const right: usize = 4 * from.channels * (stride - 1);
  const down = right * from.side;
  for (let y = 0; y < to.side; y++) {
    for (let x = 0; x < to.side; x++) {
      for (let channel = 0; channel < to.channels; channel += 4) {
        const out = to.at(x, y) + 4 * channel;
        const at = from.at(stride * x, stride * y) + 4 * channel;
        const kept =
          channel < from.channels
            ? most(most(get(at), get(at + right)), most(get(at + down), get(at + down + right)))
            : all(0);
        put(out, most(add(get(out), kept), all(0)));
      }
    }
  }
}
