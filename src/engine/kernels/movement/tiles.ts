// Brightness constancy over tiles (Lucas and Kanade 1981), with terms for a change of light.
import { Plane } from '../image/plane';
import { add, all, get, mad, mul, put, sub, total } from '../simd';

/** The five-point derivative at the middle of samples a, b, _, d, e. */
export function derivative(a: v128, b: v128, d: v128, e: v128): v128 {
  return mad(sub(d, b), all(8.0 / 12), mul(sub(a, e), all(1.0 / 12)));
}

function derivativeAlong(at: usize): v128 {
  return derivative(get(at - 8), get(at - 4), get(at + 4), get(at + 8));
}

export function gradients(from: Plane, toX: Plane, toY: Plane): void {
  for (let y = 0; y < from.height; y++) {
    const r0 = from.mirroredRow(y - 2);
    const r1 = from.mirroredRow(y - 1);
    const r2 = from.row(y);
    const r3 = from.mirroredRow(y + 1);
    const r4 = from.mirroredRow(y + 2);
    const outX = toX.row(y);
    const outY = toY.row(y);
    for (let x: usize = 0, end = from.rowBytes; x < end; x += 16) {
      put(outX + x, derivativeAlong(r2 + x));
      put(outY + x, derivative(get(r0 + x), get(r1 + x), get(r3 + x), get(r4 + x)));
    }
  }
}

function addProduct(sums: usize, index: i32, a: v128, b: v128): void {
  put(sums + 16 * index, mad(a, b, get(sums + 16 * index)));
}

/**
 * The normal equations of now − before ≈ p·(1, brightness, gx, gy) over one tile, whose sides
 * are multiples of four. Writes 14 floats: the matrix's upper triangle by rows, then the right side.
 * `sums` needs room for 14 vectors.
 */
export function tileSums(
  now: Plane,
  before: Plane,
  gradientX: Plane,
  gradientY: Plane,
  left: i32,
  right: i32,
  top: i32,
  bottom: i32,
  sums: usize,
): void {
  const one = all(1);
  memory.fill(sums, 0, 14 * 16);
  for (let y = top; y < bottom; y++) {
    for (let x = 4 * left; x < 4 * right; x += 16) {
      const a = get(now.row(y) + x);
      const b = get(before.row(y) + x);
      const level = mad(add(a, b), all(0.5), all(-128));
      const change = sub(a, b);
      const gx = get(gradientX.row(y) + x);
      const gy = get(gradientY.row(y) + x);
      addProduct(sums, 0, one, one);
      addProduct(sums, 1, one, level);
      addProduct(sums, 2, one, gx);
      addProduct(sums, 3, one, gy);
      addProduct(sums, 4, level, level);
      addProduct(sums, 5, level, gx);
      addProduct(sums, 6, level, gy);
      addProduct(sums, 7, gx, gx);
      addProduct(sums, 8, gx, gy);
      addProduct(sums, 9, gy, gy);
      addProduct(sums, 10, change, one);
      addProduct(sums, 11, change, level);
      addProduct(sums, 12, change, gx);
      addProduct(sums, 13, change, gy);
    }
  }
  for (let index = 0; index < 14; index++) store<f32>(sums + 4 * index, total(get(sums + 16 * index)));
}
