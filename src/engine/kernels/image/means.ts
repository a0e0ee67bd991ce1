import { get } from '../simd';
import { Plane } from './plane';

/** Stores the mean of a box of bytes, whose width is a multiple of four, as a 64-bit float. */
export function boxMean(bytes: Plane, left: i32, right: i32, top: i32, bottom: i32, to: usize): void {
  let sums = i32x4.splat(0);
  for (let y = top; y < bottom; y++) {
    const row = bytes.row(y);
    let x = left;
    for (; x + 16 <= right; x += 16) sums = addBytes(sums, get(row + x));
    for (; x < right; x += 4) sums = addBytes(sums, v128.load32_zero(row + x));
  }
  const pairs = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  const sum = i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
  store<f64>(to, <f64>sum / ((right - left) * (bottom - top)));
}

function addBytes(sums: v128, bytes: v128): v128 {
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
}
