// Byte pictures with a margin, so that blocks can be read past the edge with no test.
import { get, put } from '../simd';
import { Plane, scratch } from './plane';

/** Repeats the edges of the first `width`×`height` bytes over the rest of the plane and its margin. */
export function repeatEdges(plane: Plane, width: i32, height: i32, margin: i32): void {
  for (let y = 0; y < height; y++) {
    const row = plane.row(y);
    const left = v128.load8_splat(row);
    const right = v128.load8_splat(row + width - 1);
    for (let x = -margin; x < 0; x += 16) put(row + x, left);
    for (let x = width; x < plane.width + margin; x += 16) put(row + x, right);
  }
  for (let y = -margin; y < 0; y++) memory.copy(plane.row(y) - margin, plane.row(0) - margin, plane.stride);
  for (let y = height; y < plane.height + margin; y++)
    memory.copy(plane.row(y) - margin, plane.row(height - 1) - margin, plane.stride);
}

export function copyBytes(from: Plane, to: Plane): void {
  for (let y = 0; y < from.height; y++) memory.copy(to.row(y), from.row(y), from.width);
}

/** a + 2b + c */
function binomial(a: v128, b: v128, c: v128): v128 {
  return i16x8.add(i16x8.add(a, c), i16x8.add(b, b));
}

/** The kernel 1 2 1, both ways. */
export function smoothBytes(from: Plane, to: Plane): void {
  const line = scratch + 16;
  for (let y = 0; y < from.height; y++) {
    const above = from.row(max(y - 1, 0));
    const own = from.row(y);
    const below = from.row(min(y + 1, from.height - 1));
    for (let x = 0; x < from.width; x += 8)
      put(
        line + 2 * x,
        binomial(v128.load8x8_u(above + x), v128.load8x8_u(own + x), v128.load8x8_u(below + x)),
      );
    store<u16>(line - 2, load<u16>(line));
    store<u16>(line + 2 * from.width, load<u16>(line + 2 * from.width - 2));
    for (let x = 0, out = to.row(y); x < from.width; x += 8) {
      const at = line + 2 * x;
      const mean = i16x8.shr_u(i16x8.add(binomial(get(at - 2), get(at), get(at + 2)), i16x8.splat(8)), 4);
      v128.store64_lane(out + x, i8x16.narrow_i16x8_u(mean, mean), 0);
    }
  }
}

/** a + 3b + 3c + d */
function weigh(a: v128, b: v128, c: v128, d: v128): v128 {
  const inner = i16x8.add(b, c);
  return i16x8.add(i16x8.add(a, d), i16x8.add(inner, i16x8.add(inner, inner)));
}

/** Halves with the kernel 1 3 3 1, which keeps the centre in place and lets little alias through. */
export function halveSmoothly(from: Plane, to: Plane): void {
  const width = from.width;
  const even = scratch;
  const odd = scratch + width + 64;
  const low = i16x8.splat(255);
  for (let y = 0; 2 * y < from.height; y++) {
    const r0 = from.row(max(2 * y - 1, 0));
    const r1 = from.row(2 * y);
    const r2 = from.row(min(2 * y + 1, from.height - 1));
    const r3 = from.row(min(2 * y + 2, from.height - 1));
    for (let x = 0; x < width; x += 16) {
      const a = get(r0 + x);
      const b = get(r1 + x);
      const c = get(r2 + x);
      const d = get(r3 + x);
      put(even + x, weigh(v128.and(a, low), v128.and(b, low), v128.and(c, low), v128.and(d, low)));
      put(odd + x, weigh(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8), i16x8.shr_u(c, 8), i16x8.shr_u(d, 8)));
    }
    const last = (width - 1) & ~1;
    store<u16>(odd - 2, load<u16>(even));
    if (width & 1) store<u16>(odd + last, load<u16>(even + last));
    store<u16>(even + last + 2, load<u16>(odd + last));
    const out = to.row(y);
    for (let x = 0; x < width; x += 16) {
      const sum = weigh(get(odd + x - 2), get(even + x), get(odd + x), get(even + x + 2));
      const mean = i16x8.shr_u(i16x8.add(sum, i16x8.splat(32)), 6);
      v128.store64_lane(out + (x >> 1), i8x16.narrow_i16x8_u(mean, mean), 0);
    }
  }
}
