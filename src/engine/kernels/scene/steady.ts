// Kernels of the scene helpers.
import { fillMargins, Plane } from '../image/plane';
import { add, all, div, flush, get, mad, mul, put, sub, total } from '../simd';

/** The five-point derivative at the middle of samples a, b, _, d, e. */
function slope(a: v128, b: v128, d: v128, e: v128): v128 {
  return mad(sub(d, b), all(8.0 / 12), mul(sub(a, e), all(1.0 / 12)));
}

function slopeAlong(at: usize): v128 {
  return slope(get(at - 8), get(at - 4), get(at + 4), get(at + 8));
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
      put(outX + x, slopeAlong(r2 + x));
      put(outY + x, slope(get(r0 + x), get(r1 + x), get(r3 + x), get(r4 + x)));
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

/**
 * signal += gate · (now − before − offset − gain·(level − 128) − shift·∇level), where level is
 * the mean of the two frames. Clipped highlights cannot follow the light, so they are spared it.
 * The slight leak keeps the sum small over hours.
 */
export function steady(
  now: Plane,
  before: Plane,
  offset: f32,
  gain: f32,
  shiftX: f32,
  shiftY: f32,
  gate: Plane,
  signal: Plane,
  top: i32,
  bottom: i32,
): void {
  const gated = changetype<usize>(gate) !== 0;
  const back = before.data - now.data;
  for (let y = top; y < bottom; y++) {
    const r0 = now.mirroredRow(y - 2);
    const r1 = now.mirroredRow(y - 1);
    const r2 = now.row(y);
    const r3 = now.mirroredRow(y + 1);
    const r4 = now.mirroredRow(y + 2);
    const open = gated ? gate.row(y) : 0;
    const out = signal.row(y);
    for (let x: usize = 0, end = now.rowBytes; x < end; x += 16) {
      const at = r2 + x;
      const level = mad(both(at, back), all(0.5), all(-128));
      const unclipped = f32x4.pmax(f32x4.pmin(mul(sub(all(107), level), all(0.5)), all(1)), all(0));
      const light = mul(mad(level, all(gain), all(offset)), unclipped);
      const gx = slope(both(at - 8, back), both(at - 4, back), both(at + 4, back), both(at + 8, back));
      const gy = slope(both(r0 + x, back), both(r1 + x, back), both(r3 + x, back), both(r4 + x, back));
      const shake = mad(gx, all(shiftX / 2), mul(gy, all(shiftY / 2)));
      const change = sub(sub(get(at), get(at + back)), add(light, shake));
      put(out + x, flush(mad(get(out + x), all(0.9999), gated ? mul(change, get(open + x)) : change)));
    }
    fillMargins(out, signal.width);
  }
}

function both(at: usize, back: usize): v128 {
  return add(get(at), get(at + back));
}

/** to = gate · from / (1 + (from / ceiling)⁴)^¼: unchanged when small, never past the ceiling. */
export function limitChange(from: Plane, ceiling: f32, gate: Plane, to: Plane, top: i32, bottom: i32): void {
  const gated = changetype<usize>(gate) !== 0;
  for (let y = top; y < bottom; y++) {
    const row = from.row(y);
    const open = gated ? gate.row(y) : 0;
    const out = to.row(y);
    for (let x: usize = 0, end = from.rowBytes; x < end; x += 16) {
      const value = get(row + x);
      const square = mad(mul(value, value), all(1 / (ceiling * ceiling)), all(1e-6));
      const limited = div(value, f32x4.sqrt(f32x4.sqrt(mad(square, square, all(1)))));
      put(out + x, gated ? mul(limited, get(open + x)) : limited);
    }
  }
}
