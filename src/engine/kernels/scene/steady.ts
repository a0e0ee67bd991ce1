// Kernels of the scene helpers.
import { fillMargins, Plane } from '../image/plane';
import { derivative } from '../movement/tiles';
import { add, all, div, flush, get, mad, mul, put, sub } from '../simd';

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
      const gx = derivative(both(at - 8, back), both(at - 4, back), both(at + 4, back), both(at + 8, back));
      const gy = derivative(both(r0 + x, back), both(r1 + x, back), both(r3 + x, back), both(r4 + x, back));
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
