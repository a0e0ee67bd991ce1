import { Plane, putBytes, scratch } from '../image/plane';
import { add, all, evens, get, least, lerp, mad, most, mul, odds, put, sub, toInts } from '../simd';

/** Between the sample at each of four addresses and the one to its right. */
function alongRow(places: v128, shares: v128): v128 {
  const first = v128.load64_lane(
    i32x4.extract_lane(places, 1),
    v128.load64_zero(i32x4.extract_lane(places, 0)),
    1,
  );
  const second = v128.load64_lane(
    i32x4.extract_lane(places, 3),
    v128.load64_zero(i32x4.extract_lane(places, 2)),
    1,
  );
  return lerp(evens(first, second), odds(first, second), shares);
}

/** Four bilinear samples, with the edge repeated. */
function sampleFour(from: Plane, xs: v128, ys: v128): v128 {
  const x = least(most(xs, all(0)), all(<f32>(from.width - 1)));
  const y = least(most(ys, all(0)), all(<f32>(from.height - 1)));
  const column = f32x4.floor(x);
  const row = f32x4.floor(y);
  const stride = i32x4.splat(from.stride);
  const upper = i32x4.add(
    i32x4.add(i32x4.splat(<i32>from.data), i32x4.shl(toInts(column), 2)),
    i32x4.mul(toInts(row), stride),
  );
  const lower = i32x4.add(upper, v128.and(stride, f32x4.gt(y, row)));
  return lerp(alongRow(upper, sub(x, column)), alongRow(lower, sub(x, column)), sub(y, row));
}

/** `count` samples along a line, and up to three more. */
function sampleLine(from: Plane, x: f32, y: f32, dx: f32, dy: f32, count: i32, to: usize): void {
  let steps = f32x4(0, 1, 2, 3);
  for (let at = 0; at < count; at += 4, steps = add(steps, all(4)))
    put(to + 4 * at, sampleFour(from, mad(steps, all(dx), all(x)), mad(steps, all(dy), all(y))));
}

/** Samples a square lattice that starts at (x, y), and whose step along a row is (dx, dy). */
export function sampleLattice(
  from: Plane,
  x: f32,
  y: f32,
  dx: f32,
  dy: f32,
  columns: i32,
  rows: i32,
  to: usize,
): void {
  for (let row = 0; row < rows; row++)
    sampleLine(from, x - <f32>row * dy, y + <f32>row * dx, dx, dy, columns, to + 4 * row * columns);
}

/**
 * Adds change·mask to a box of bytes in place. Pixel (0, 0) lies at (x, y) in the mask, and a step
 * rightward is (dx, dy) there. The mask is read every 8 pixels of every other row, and taken as straight between.
 */
export function addMasked(
  bytes: Plane,
  left: i32,
  right: i32,
  top: i32,
  bottom: i32,
  mask: Plane,
  x: f32,
  y: f32,
  dx: f32,
  dy: f32,
  change: f32,
): void {
  const scale = all(max<f32>(-30000, min<f32>(30000, 64 * change)));
  const count = (right - left + 7) >> 3;
  const knots = scratch;
  const ramps = knots + 4 * count + 64;
  for (let row = top & ~1; row < bottom; row += 2) {
    const startX = x - (<f32>row + 0.5) * dy + <f32>left * dx;
    const startY = y + (<f32>row + 0.5) * dx + <f32>left * dy;
    sampleLine(mask, startX, startY, 8 * dx, 8 * dy, count + 1, knots);
    for (let at = knots; at <= knots + 4 * count; at += 16) put(at, toInts(mul(get(at), scale)));
    for (let at = 0; at < count; at++) {
      const here = v128.load16_splat(knots + 4 * at);
      const step = i16x8.shr_s(i16x8.sub(v128.load16_splat(knots + 4 * at, 4), here), 3);
      put(ramps + 16 * at, i16x8.add(here, i16x8.mul(step, i16x8(0, 1, 2, 3, 4, 5, 6, 7))));
    }
    if (row >= top)
      addDithered(ramps, i16x8(8, 40, 8, 40, 8, 40, 8, 40), bytes.row(row) + left, right - left);
    if (row + 1 < bottom)
      addDithered(ramps, i16x8(56, 24, 56, 24, 56, 24, 56, 24), bytes.row(row + 1) + left, right - left);
  }
}

/** Adds sixty-fourths of a level with an ordered dither, so that a faint blush has no contours. */
function addDithered(changes: usize, dither: v128, row: usize, count: i32): void {
  for (let x = 0; x < count; x += 16) {
    const low = i16x8.add(v128.load8x8_u(row + x), i16x8.shr_s(i16x8.add(get(changes + 2 * x), dither), 6));
    const high = i16x8.add(
      v128.load8x8_u(row + x, 8),
      i16x8.shr_s(i16x8.add(v128.load(changes + 2 * x, 16), dither), 6),
    );
    putBytes(row + x, i8x16.narrow_i16x8_u(low, high), count - x);
  }
}
