import { Plane, scratch } from '../image/plane';
import { get, put } from '../simd';

function lanesSum(v: v128): f64 {
  const pairs = i32x4.add(v, i32x4.shuffle(v, v, 2, 3, 0, 1));
  return <f64>i32x4.extract_lane(pairs, 0) + <f64>i32x4.extract_lane(pairs, 1);
}

function insideMask(left: i32): v128 {
  return i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>left));
}

/**
 * Zero-mean normalized cross-correlation of a box of `from` with the boxes of `within` whose corners lie on a
 * grid of `columns` by `rows` from (x, y). Stores a float for each. The box has 16,384 samples at most.
 */
export function correlate(
  from: Plane,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  within: Plane,
  x: i32,
  y: i32,
  columns: i32,
  rows: i32,
  scores: usize,
): void {
  const ones = i16x8.splat(1);
  const count = <f64>(width * height);
  let ownSums = i32x4.splat(0);
  let ownSquares = ownSums;
  for (let part = 0, to = scratch; part < width; part += 8) {
    for (let row = 0; row < height; row++, to += 16) {
      const own = v128.and(insideMask(width - part), v128.load8x8_u(from.row(top + row) + left + part));
      put(to, own);
      ownSums = i32x4.add(ownSums, i32x4.dot_i16x8_s(own, ones));
      ownSquares = i32x4.add(ownSquares, i32x4.dot_i16x8_s(own, own));
    }
  }
  const ownSum = lanesSum(ownSums);
  // Rounding adds a twelfth to each variance, which also keeps a flat box from dividing by zero.
  const ownEnergy = lanesSum(ownSquares) - (ownSum * ownSum) / count + count / 12;
  const stride = within.stride;
  for (let column = 0; column < columns; column++) {
    let sums = i32x4.splat(0);
    let squares = sums;
    for (let row = 0; row < rows; row++) {
      let products = i32x4.splat(0);
      for (let part = 0, own = scratch; part < width; part += 8) {
        const corner = within.row(y + row) + x + column + part;
        // The box's padding is zero, so the products need no mask.
        for (let at = corner, end = own + 16 * height; own < end; at += stride, own += 16)
          products = i32x4.add(products, i32x4.dot_i16x8_s(v128.load8x8_u(at), get(own)));
        // The picture's own sums slide down the column: a row comes, and one goes.
        const inside = insideMask(width - part);
        for (let line = row ? height - 1 : 0; line < height; line++) {
          const come = v128.and(inside, v128.load8x8_u(corner + line * stride));
          const gone = row ? v128.and(inside, v128.load8x8_u(corner - stride)) : i16x8.splat(0);
          const change = i16x8.sub(come, gone);
          sums = i32x4.add(sums, i32x4.dot_i16x8_s(change, ones));
          squares = i32x4.add(squares, i32x4.dot_i16x8_s(change, i16x8.add(come, gone)));
        }
      }
      const sum = lanesSum(sums);
      const energy = lanesSum(squares) - (sum * sum) / count + count / 12;
      store<f32>(
        scores + 4 * (row * columns + column),
        <f32>((lanesSum(products) - (sum * ownSum) / count) / sqrt(energy * ownEnergy)),
      );
    }
  }
}
