import { Plane, putBytes } from '../image/plane';
import { all, get, mad, toInts } from '../simd';

/** Bilinear, with the edge repeated. */
function sampleAt(from: Plane, x: f32, y: f32): f32 {
  const across = max<f32>(0, min(x, <f32>(from.width - 1)));
  const down = max<f32>(0, min(y, <f32>(from.height - 1)));
  const column = <i32>across;
  const row = <i32>down;
  const upper = from.row(row) + 4 * column;
  const lower = from.row(min(row + 1, from.height - 1)) + 4 * column;
  const right: usize = column < from.width - 1 ? 4 : 0;
  const share = across - <f32>column;
  const top = load<f32>(upper) + share * (load<f32>(upper + right) - load<f32>(upper));
  const bottom = load<f32>(lower) + share * (load<f32>(lower + right) - load<f32>(lower));
  return top + (down - <f32>row) * (bottom - top);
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
 * rightward is (dx, dy) there. The mask is read every 8 pixels, and taken as straight between.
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
  for (let row = top; row < bottom; row++) {
    const startX = x - <f32>row * dy;
    const startY = y + <f32>row * dx;
    // An ordered dither, so that a faint blush has no contours.
    const dither = row & 1 ? f32x4(0.375, -0.125, 0.375, -0.125) : f32x4(-0.375, 0.125, -0.375, 0.125);
    let here = change * sampleAt(mask, startX + <f32>left * dx, startY + <f32>left * dy);
    for (let column = left; column < right; column += 8) {
      const next = change * sampleAt(mask, startX + <f32>(column + 8) * dx, startY + <f32>(column + 8) * dy);
      if (here !== 0 || next !== 0) {
        const base = f32x4.add(all(here), dither);
        const low = toInts(mad(f32x4(0, 0.125, 0.25, 0.375), all(next - here), base));
        const high = toInts(mad(f32x4(0.5, 0.625, 0.75, 0.875), all(next - here), base));
        const at = bytes.row(row) + column;
        const sum = i16x8.add(i16x8.extend_low_i8x16_u(get(at)), i16x8.narrow_i32x4_s(low, high));
        putBytes(at, i8x16.narrow_i16x8_u(sum, sum), min(8, right - column));
      }
      here = next;
    }
  }
}
