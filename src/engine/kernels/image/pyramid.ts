// Reduce and expand with the binomial kernel 1 4 6 4 1, with the borders of OpenCV's pyrDown and
// pyrUp. Every kernel writes rows top…bottom−1 of its result, and fills their margins.

import { add, all, evens, fourBytes, get, mad, mul, odds, put } from '../simd';
import { fillMargins, Layers, mirror, Plane, scratch } from './plane';

function binomial(a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  return mad(c, all(6), mad(add(b, d), all(4), add(a, e)));
}

/** Exact in 16 bits: two passes over bytes reach at most 255 × 256. */
function binomialInts(a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  const inner = i16x8.shl(i16x8.add(i16x8.add(b, d), c), 2);
  return i16x8.add(i16x8.add(a, e), i16x8.add(inner, i16x8.add(c, c)));
}

function evenBytes(v: v128): v128 {
  return v128.and(v, i16x8.splat(255));
}

function oddBytes(v: v128): v128 {
  return i16x8.shr_u(v, 8);
}

export function toFloat(bytes: Plane, to: Plane, top: i32, bottom: i32): void {
  const width = to.width;
  for (let y = top; y < bottom; y++) {
    const source = bytes.row(y);
    const out = to.row(y);
    for (let x = 0; x < width; x += 4) put(out + 4 * x, fourBytes(source + x));
    fillMargins(out, width);
  }
}

export function reduceBytes(bytes: Plane, to: Plane, top: i32, bottom: i32): void {
  const width = bytes.width;
  // Even and odd columns are summed into two rows, so the second pass needs no shuffles.
  const even = scratch;
  const odd = scratch + width + 64;
  const scale = all(1.0 / 256);
  for (let y = top; y < bottom; y++) {
    const r0 = bytes.mirroredRow(2 * y - 2);
    const r1 = bytes.mirroredRow(2 * y - 1);
    const r2 = bytes.row(2 * y);
    const r3 = bytes.mirroredRow(2 * y + 1);
    const r4 = bytes.mirroredRow(2 * y + 2);
    for (let x = 0; x < width; x += 16) {
      const a = get(r0 + x);
      const b = get(r1 + x);
      const c = get(r2 + x);
      const d = get(r3 + x);
      const e = get(r4 + x);
      put(even + x, binomialInts(evenBytes(a), evenBytes(b), evenBytes(c), evenBytes(d), evenBytes(e)));
      put(odd + x, binomialInts(oddBytes(a), oddBytes(b), oddBytes(c), oddBytes(d), oddBytes(e)));
    }
    mirrorColumn(even, odd, -2, width);
    mirrorColumn(even, odd, -1, width);
    mirrorColumn(even, odd, width, width);
    mirrorColumn(even, odd, width + 1, width);

    const out = to.row(y);
    for (let x = 0; x < width; x += 16) {
      const e = even + x - 2;
      const o = odd + x - 2;
      const sum = binomialInts(get(e), get(o), v128.load(e, 2), v128.load(o, 2), v128.load(e, 4));
      v128.store(out + 2 * x, mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(sum)), scale));
      v128.store(out + 2 * x, mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(sum)), scale), 16);
    }
    fillMargins(out, to.width);
  }
}

function mirrorColumn(even: usize, odd: usize, x: i32, width: i32): void {
  const source = mirror(x, width);
  store<u16>((x & 1 ? odd : even) + (x & ~1), load<u16>((source & 1 ? odd : even) + (source & ~1)));
}

function binomialDown(r0: usize, r1: usize, r2: usize, r3: usize, r4: usize, x: usize): v128 {
  return binomial(get(r0 + x), get(r1 + x), get(r2 + x), get(r3 + x), get(r4 + x));
}

/** The vertical pass around row y, into the scratch row. */
function smoothColumns(from: Plane, y: i32): void {
  const r0 = from.mirroredRow(y - 2);
  const r1 = from.mirroredRow(y - 1);
  const r2 = from.row(y);
  const r3 = from.mirroredRow(y + 1);
  const r4 = from.mirroredRow(y + 2);
  const out = scratch;
  for (let x: usize = 0, end = from.rowBytes; x < end; x += 16) {
    put(out + x, binomialDown(r0, r1, r2, r3, r4, x));
  }
  fillMargins(out, from.width);
}

export function reduce(from: Plane, to: Plane, top: i32, bottom: i32): void {
  const start = scratch - 8;
  for (let y = top; y < bottom; y++) {
    smoothColumns(from, 2 * y);
    const out = to.row(y);
    for (let x: usize = 0, end = to.rowBytes; x < end; x += 16) {
      const at = start + 2 * x;
      const a = get(at);
      const b = v128.load(at, 16);
      const c = v128.load(at, 8);
      const d = v128.load(at, 24);
      const last = evens(b, v128.load(at, 32));
      put(out + x, mul(binomial(evens(a, b), odds(a, b), evens(c, d), odds(c, d), last), all(1.0 / 256)));
    }
    fillMargins(out, to.width);
  }
}

/** The same kernel with no change of size, on `count` layers. It needs margins, and leaves none. */
export function blurLayers(from: Layers, to: Layers, count: i32, top: i32, bottom: i32): void {
  for (let layer: usize = 0; layer < <usize>count * from.step; layer += from.step) {
    for (let y = top; y < bottom; y++) {
      const r0 = from.mirroredRow(y - 2) + layer - 8;
      const r1 = from.mirroredRow(y - 1) + layer - 8;
      const r2 = from.row(y) + layer - 8;
      const r3 = from.mirroredRow(y + 1) + layer - 8;
      const r4 = from.mirroredRow(y + 2) + layer - 8;
      const out = to.row(y) + layer - 16;
      let left = binomialDown(r0, r1, r2, r3, r4, 0);
      for (let x: usize = 16, end = to.rowBytes + 16; x < end; x += 16) {
        const right = binomialDown(r0, r1, r2, r3, r4, x);
        const sum = binomial(
          left,
          f32x4.shuffle(left, right, 1, 2, 3, 4),
          f32x4.shuffle(left, right, 2, 3, 4, 5),
          f32x4.shuffle(left, right, 3, 4, 5, 6),
          right,
        );
        put(out + x, mul(sum, all(1.0 / 256)));
        left = right;
      }
    }
  }
}

/** The vertical pass for fine row y, into `out`, scaled for `expandEven` and `expandOdd`. */
function expandColumns(from: Plane, y: i32, gain: f32, out: usize): void {
  const middle = from.row(y >> 1);
  const below = from.row(min((y >> 1) + 1, from.height - 1));
  const end = from.rowBytes;
  if (y & 1) {
    const scale = all(gain / 16);
    for (let x: usize = 0; x < end; x += 16) put(out + x, mul(add(get(middle + x), get(below + x)), scale));
  } else {
    const above = from.mirroredRow((y >> 1) - 1);
    const scale = all(gain / 64);
    for (let x: usize = 0; x < end; x += 16) {
      put(out + x, mul(mad(get(middle + x), all(6), add(get(above + x), get(below + x))), scale));
    }
  }
  store<f32>(out - 4, load<f32>(out + 4 * mirror(1, from.width)));
  store<f32>(out + end, load<f32>(out + end - 4));
}

// `left` is the address one sample before the four being expanded.
function expandEven(left: usize): v128 {
  return mad(v128.load(left, 4), all(6), add(get(left), v128.load(left, 8)));
}

function expandOdd(left: usize): v128 {
  return mul(add(v128.load(left, 4), v128.load(left, 8)), all(4));
}

function firstHalf(even: v128, odd: v128): v128 {
  return f32x4.shuffle(even, odd, 0, 4, 1, 5);
}

function secondHalf(even: v128, odd: v128): v128 {
  return f32x4.shuffle(even, odd, 2, 6, 3, 7);
}

/** Fine row y of expand(from), without margins. */
export function expandRow(from: Plane, y: i32, gain: f32, out: usize): void {
  expandColumns(from, y, gain, scratch);
  const left = scratch - 4;
  for (let x: usize = 0, end = from.rowBytes; x < end; x += 16) {
    const even = expandEven(left + x);
    const odd = expandOdd(left + x);
    v128.store(out + 2 * x, firstHalf(even, odd));
    v128.store(out + 2 * x, secondHalf(even, odd), 16);
  }
}

/** to = gain · expand(from) */
export function expand(from: Plane, gain: f32, to: Plane, top: i32, bottom: i32): void {
  for (let y = top; y < bottom; y++) {
    expandRow(from, y, gain, to.row(y));
    fillMargins(to.row(y), to.width);
  }
}

/** to = gain · expand(from) + baseGain · base */
export function expandAdd(
  from: Plane,
  gain: f32,
  base: Plane,
  baseGain: f32,
  to: Plane,
  top: i32,
  bottom: i32,
): void {
  const weight = all(baseGain);
  const left = scratch - 4;
  for (let y = top; y < bottom; y++) {
    expandColumns(from, y, gain, scratch);
    const under = base.row(y);
    const out = to.row(y);
    for (let x: usize = 0, end = from.rowBytes; x < end; x += 16) {
      const even = expandEven(left + x);
      const odd = expandOdd(left + x);
      v128.store(out + 2 * x, mad(v128.load(under + 2 * x), weight, firstHalf(even, odd)));
      v128.store(out + 2 * x, mad(v128.load(under + 2 * x, 16), weight, secondHalf(even, odd)), 16);
    }
    fillMargins(out, to.width);
  }
}
