// Sums over a whole clip.
import { Layers } from '../image/plane';
import { FLOW_RHS, LOST, STRUCTURE_TENSOR, TRAVEL } from '../movement/layers';
import { add, dot, get, put, total } from '../simd';

/** M·step with the travel put back, and nothing where the cell was lost. */
export function wholeSteps(step: Layers, to: Layers): void {
  const layer = step.step;
  for (let y = 0; y < to.height; y++) {
    for (let at = step.row(y), out = to.row(y), end = at + to.rowBytes; at < end; at += 16, out += 16) {
      for (let axis: usize = 0; axis < 2; axis++) {
        const own = at + (STRUCTURE_TENSOR + axis) * layer;
        const travel = dot(
          get(own),
          get(at + TRAVEL * layer),
          get(own + layer),
          get(at + (TRAVEL + 1) * layer),
        );
        put(
          out + axis * layer,
          v128.andnot(add(get(at + (FLOW_RHS + axis) * layer), travel), get(at + LOST * layer)),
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

/**
 * Adds four frames' steps, two layers each, to a track's two sums. `weights` holds four floats for each sum.
 * Frames come four at a time because the sums of many tracks do not fit in the cache.
 */
export function addSteps(frames: Layers, weights: usize, real: Layers, imaginary: Layers): void {
  const pitch = 2 * frames.step;
  const a0 = v128.load32_splat(weights);
  const a1 = v128.load32_splat(weights, 4);
  const a2 = v128.load32_splat(weights, 8);
  const a3 = v128.load32_splat(weights, 12);
  const b0 = v128.load32_splat(weights, 16);
  const b1 = v128.load32_splat(weights, 20);
  const b2 = v128.load32_splat(weights, 24);
  const b3 = v128.load32_splat(weights, 28);
  const end = frames.row(frames.height) + frames.step;
  for (let at = frames.data, a = real.data, b = imaginary.data; at < end; at += 16, a += 16, b += 16) {
    const s0 = get(at);
    const s1 = get(at + pitch);
    const s2 = get(at + 2 * pitch);
    const s3 = get(at + 3 * pitch);
    put(a, add(get(a), add(dot(s0, a0, s1, a1), dot(s2, a2, s3, a3))));
    put(b, add(get(b), add(dot(s0, b0, s1, b1), dot(s2, b2, s3, b3))));
  }
}
