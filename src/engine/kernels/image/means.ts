import { all, firstLanes, get, mul, put } from '../simd';
import { fillMargins, Plane } from './plane';

/** Stores the mean of a box of bytes, whose width is a multiple of four, as a 64-bit float. */
export function boxMean(bytes: Plane, left: i32, right: i32, top: i32, bottom: i32, to: usize): void {
  let sums = i32x4.splat(0);
  const stride = bytes.stride;
  for (let x = left; x < right; x += 16) {
    const inside = firstLanes((right - x) >> 2);
    for (let at = bytes.row(top) + x, end = bytes.row(bottom) + x; at < end; at += stride)
      sums = addBytes(sums, v128.and(inside, get(at)));
  }
  const pairs = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  const sum = i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
  store<f64>(to, <f64>sum / ((right - left) * (bottom - top)));
}

/** The mean of each box of 4×4 bytes, as floats. A box that is cut by the edge repeats its last row, or the box before it. */
export function quarterBytes(bytes: Plane, to: Plane): void {
  const width = bytes.width;
  const last = bytes.height - 1;
  const scale = all(1.0 / 16);
  for (let y = 0; y < to.height; y++) {
    const r0 = bytes.row(4 * y);
    const r1 = bytes.row(min(4 * y + 1, last));
    const r2 = bytes.row(min(4 * y + 2, last));
    const r3 = bytes.row(min(4 * y + 3, last));
    const out = to.row(y);
    for (let x = 0; x < width; x += 16) {
      const sums = i16x8.add(sumPairs(get(r0 + x), get(r1 + x)), sumPairs(get(r2 + x), get(r3 + x)));
      put(out + x, mul(f32x4.convert_i32x4_s(i32x4.extadd_pairwise_i16x8_s(sums)), scale));
    }
    if (width & 3) store<f32>(out + to.rowBytes - 4, load<f32>(out + to.rowBytes - 8));
    fillMargins(out, to.width);
  }
}

function sumPairs(a: v128, b: v128): v128 {
  return i16x8.add(i16x8.extadd_pairwise_i8x16_u(a), i16x8.extadd_pairwise_i8x16_u(b));
}

function addBytes(sums: v128, bytes: v128): v128 {
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
}
