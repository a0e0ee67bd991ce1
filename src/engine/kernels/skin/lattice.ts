import { Plane, putBytes } from '../image/plane';
import { all, least, most, sub, toInts } from '../simd';

/** Bilinear, with the edge repeated. */
function sampleAt(from: Plane, x: f32, y: f32): f32 {
  // In vector lanes, where clamping and truncating need no tests for NaN.
  const place = least(
    most(f32x4(x, y, 0, 0), all(0)),
    f32x4(<f32>(from.width - 1), <f32>(from.height - 1), 0, 0),
  );
  const whole = f32x4.floor(place);
  const shares = sub(place, whole);
  const column = i32x4.extract_lane(toInts(whole), 0);
  const row = i32x4.extract_lane(toInts(whole), 1);
  const upper = from.row(row) + 4 * column;
  const lower = from.row(min(row + 1, from.height - 1)) + 4 * column;
  const right: usize = column < from.width - 1 ? 4 : 0;
  const share = f32x4.extract_lane(shares, 0);
  const top = load<f32>(upper) + share * (load<f32>(upper + right) - load<f32>(upper));
  const bottom = load<f32>(lower) + share * (load<f32>(lower + right) - load<f32>(lower));
  return top + f32x4.extract_lane(shares, 1) * (bottom - top);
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
  for (let row: f32 = 0; row < <f32>rows; row++) {
    for (let column: f32 = 0; column < <f32>columns; column++, to += 4) {
      store<f32>(to, sampleAt(from, x + column * dx - row * dy, y + column * dy + row * dx));
    }
  }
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
  // In sixty-fourths of a level, with an ordered dither, so that a faint blush has no contours.
  const scale = max<f32>(-30000, min<f32>(30000, 64 * change));
  for (let row = top & ~1; row < bottom; row += 2) {
    const startX = x - (<f32>row + 0.5) * dy;
    const startY = y + (<f32>row + 0.5) * dx;
    let here = fixed(scale * sampleAt(mask, startX + <f32>left * dx, startY + <f32>left * dy));
    for (let column = left; column < right; column += 8) {
      const next = fixed(
        scale * sampleAt(mask, startX + <f32>(column + 8) * dx, startY + <f32>(column + 8) * dy),
      );
      if (here | next) {
        const ramp = i16x8.add(
          i16x8.splat(<i16>here),
          i16x8.mul(i16x8.splat(<i16>((next - here) >> 3)), i16x8(0, 1, 2, 3, 4, 5, 6, 7)),
        );
        if (row >= top)
          addEight(
            bytes.row(row) + column,
            i16x8.add(ramp, i16x8(8, 40, 8, 40, 8, 40, 8, 40)),
            right - column,
          );
        if (row + 1 < bottom)
          addEight(
            bytes.row(row + 1) + column,
            i16x8.add(ramp, i16x8(56, 24, 56, 24, 56, 24, 56, 24)),
            right - column,
          );
      }
      here = next;
    }
  }
}

function fixed(value: f32): i32 {
  return i32x4.extract_lane(toInts(all(value)), 0);
}

function addEight(at: usize, change: v128, left: i32): void {
  const sum = i16x8.add(v128.load8x8_u(at), i16x8.shr_s(change, 6));
  const packed = i8x16.narrow_i16x8_u(sum, sum);
  if (left >= 8) v128.store64_lane(at, packed, 0);
  else putBytes(at, packed, left);
}
