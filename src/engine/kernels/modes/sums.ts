// Sums over a whole clip.
import { Layers } from '../image/plane';
import { LOST, PUSH, TEXTURE, TRAVEL } from '../movement/layers';
import { add, dot, get, put, total } from '../simd';

/** M·step with the travel put back, and nothing where the cell was lost. */
export function wholeSteps(step: Layers, to: Layers): void {
  const layer = step.step;
  for (let y = 0; y < to.height; y++) {
    for (let at = step.row(y), out = to.row(y), end = at + to.rowBytes; at < end; at += 16, out += 16) {
      for (let axis: usize = 0; axis < 2; axis++) {
        const own = at + (TEXTURE + axis) * layer;
        const travel = dot(
          get(own),
          get(at + TRAVEL * layer),
          get(own + layer),
          get(at + (TRAVEL + 1) * layer),
        );
        put(
          out + axis * layer,
          v128.andnot(add(get(at + (PUSH + axis) * layer), travel), get(at + LOST * layer)),
        );
      }
    }
  }
}

/** Adds `count` layers of cells to tiles of 2^shift cells a side, which hold `count` doubles each. */
export function addToTiles(cells: Layers, count: i32, shift: i32, columns: i32, tiles: usize): void {
  const stride = cells.stride;
  for (let layer = 0; layer < count; layer++) {
    for (let y = 0; y < cells.height; y += 4) {
      for (let x = 0, at = cells.row(y) + cells.step * layer; x < cells.width; x += 4, at += 16) {
        const sum = add(add(get(at), get(at + stride)), add(get(at + 2 * stride), get(at + 3 * stride)));
        const to = tiles + 8 * (count * ((y >> shift) * columns + (x >> shift)) + layer);
        store<f64>(to, load<f64>(to) + total(sum));
      }
    }
  }
}

/** Adds bytes to 16-bit sums, which hold 257 of them. */
export function addBytes(bytes: usize, count: i32, sums: usize): void {
  for (let at = 0; at < count; at += 8)
    put(sums + 2 * at, i16x8.add(get(sums + 2 * at), v128.load8x8_u(bytes + at)));
}

/** Rounds floats to their upper 16 bits (bfloat16). `count` is a multiple of eight. */
export function shortenFloats(from: usize, count: i32, to: usize): void {
  const half = i32x4.splat(0x8000);
  for (let at = 0; at < 2 * count; at += 16) {
    const a = i32x4.shr_s(i32x4.add(get(from + 2 * at), half), 16);
    put(to + at, i16x8.narrow_i32x4_s(a, i32x4.shr_s(i32x4.add(get(from + 2 * at + 16), half), 16)));
  }
}

export function lengthenFloats(from: usize, count: i32, to: usize): void {
  for (let at = 0; at < 2 * count; at += 8) put(to + 2 * at, i32x4.shl(v128.load16x4_u(from + at), 16));
}
