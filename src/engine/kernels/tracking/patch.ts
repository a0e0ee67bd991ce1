// Patches of a byte picture at any sub-pixel position, and the sums that align them with a template.
// A patch holds (level − 128)·64 as 16-bit integers. Its rows are padded with zeros to a multiple of eight.
import { Plane, scratch } from '../image/plane';
import { add, all, dot, get, mad, mul, put, sub, toInts, total } from '../simd';

/** A patch's units to one level. */
export const PATCH_SCALE = 64;

// The picture is blurred by [1 2 1]/4, and read as coefficients of a quintic B-spline (Unser 1999). That smooths
// it by 1 px, and interpolates with an error that hardly depends on the fraction, so a tone gains no harmonics.

/** The weights of the samples at −3 to 0, for a fraction `t` past sample 0. The others mirror them. */
function halfWeights(fraction: f32): v128 {
  const t = all(fraction);
  let sum = mad(f32x4(-1, 3, -1, -5), t, f32x4(5, -10, -5, 20));
  sum = mad(sum, t, f32x4(-10, 0, 30, 0));
  sum = mad(sum, t, f32x4(10, 40, -10, -80));
  sum = mad(sum, t, f32x4(-5, -60, -105, 0));
  return mul(mad(sum, t, f32x4(1, 28, 119, 184)), all(1.0 / 480));
}

function toQ15(first: v128, mirrored: v128): v128 {
  const last = f32x4.shuffle(mirrored, mirrored, 3, 2, 1, 0);
  return i16x8.narrow_i32x4_s(toInts(mul(first, all(32768))), toInts(mul(last, all(32768))));
}

function taps(fraction: f32): v128 {
  return toQ15(halfWeights(fraction), halfWeights(1 - fraction));
}

/** The derivative of `halfWeights`, by a central difference over a 32nd of a sample. */
function halfDerivatives(fraction: f32): v128 {
  return mul(sub(halfWeights(fraction + 1.0 / 64), halfWeights(fraction - 1.0 / 64)), all(32));
}

function derivativeTaps(fraction: f32): v128 {
  return toQ15(halfDerivatives(fraction), f32x4.neg(halfDerivatives(1 - fraction)));
}

// The filters take their taps two at a time, as dot products: V8 makes one instruction of those, and five of a Q15 product.

function weighPairs(a: v128, b: v128, c: v128, d: v128, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  return i32x4.add(
    i32x4.add(i32x4.dot_i16x8_s(a, w0), i32x4.dot_i16x8_s(b, w1)),
    i32x4.add(i32x4.dot_i16x8_s(c, w2), i32x4.dot_i16x8_s(d, w3)),
  );
}

/** Four columns of bytes, each paired with the byte below it. `half` picks them from eight. */
function rowPair(at: usize, stride: i32, half: i32): v128 {
  const upper = v128.load8x8_u(at);
  const lower = v128.load8x8_u(at + stride);
  return half
    ? i16x8.shuffle(upper, lower, 4, 12, 5, 13, 6, 14, 7, 15)
    : i16x8.shuffle(upper, lower, 0, 8, 1, 9, 2, 10, 3, 11);
}

function filterColumns(from: usize, stride: i32, pitch: i32, height: i32, weights: v128, to: usize): void {
  const w0 = i32x4.splat(i32x4.extract_lane(weights, 0));
  const w1 = i32x4.splat(i32x4.extract_lane(weights, 1));
  const w2 = i32x4.splat(i32x4.extract_lane(weights, 2));
  const w3 = i32x4.splat(i32x4.extract_lane(weights, 3));
  const gray = i16x8.splat(128);
  // From Q15 levels to a patch's units is a shift by 9.
  const bias = i32x4.sub(i32x4.splat(1 << 8), weighPairs(gray, gray, gray, gray, w0, w1, w2, w3));
  for (let x = 0; x < pitch; x += 8) {
    // Every second row shares three of its four pairs with the last.
    for (let first = 0; first < min(2, height); first++) {
      let at = from + x + first * stride;
      let left0 = rowPair(at, stride, 0);
      let right0 = rowPair(at, stride, 1);
      let left1 = rowPair(at + 2 * stride, stride, 0);
      let right1 = rowPair(at + 2 * stride, stride, 1);
      let left2 = rowPair(at + 4 * stride, stride, 0);
      let right2 = rowPair(at + 4 * stride, stride, 1);
      at += 6 * stride;
      for (
        let out = to + 2 * (x + first * pitch), end = to + 2 * height * pitch;
        out < end;
        at += 2 * stride, out += 4 * pitch
      ) {
        const left3 = rowPair(at, stride, 0);
        const right3 = rowPair(at, stride, 1);
        const left = i32x4.add(weighPairs(left0, left1, left2, left3, w0, w1, w2, w3), bias);
        const right = i32x4.add(weighPairs(right0, right1, right2, right3, w0, w1, w2, w3), bias);
        put(out, i16x8.narrow_i32x4_s(i32x4.shr_s(left, 9), i32x4.shr_s(right, 9)));
        left0 = left1;
        left1 = left2;
        left2 = left3;
        right0 = right1;
        right1 = right2;
        right2 = right3;
      }
    }
  }
}

/** Every second sample of eight, as Q15. */
function weighAlong(at: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  const sum = weighPairs(get(at), v128.load(at, 4), v128.load(at, 8), v128.load(at, 12), w0, w1, w2, w3);
  return i32x4.add(sum, i32x4.splat(1 << 14));
}

function filterRows(from: usize, pitch: i32, width: i32, height: i32, weights: v128, to: usize): void {
  const w0 = i32x4.splat(i32x4.extract_lane(weights, 0));
  const w1 = i32x4.splat(i32x4.extract_lane(weights, 1));
  const w2 = i32x4.splat(i32x4.extract_lane(weights, 2));
  const w3 = i32x4.splat(i32x4.extract_lane(weights, 3));
  const rowBytes = 2 * ((width + 7) & ~7);
  for (let x = 0; x < width; x += 8) {
    const inside = i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>(width - x)));
    for (let y = 0, at = from + 2 * x, out = to + 2 * x; y < height; y++, at += 2 * pitch, out += rowBytes) {
      const even = i32x4.shr_s(weighAlong(at, w0, w1, w2, w3), 15);
      const odd = i32x4.shl(weighAlong(at + 2, w0, w1, w2, w3), 1);
      put(out, v128.and(inside, i16x8.shuffle(even, odd, 0, 9, 2, 11, 4, 13, 6, 15)));
    }
  }
}

/** Rows that are filtered at a time, so that they fit the scratch memory. */
const STRIP_SAMPLES = 16384;

/** The patch whose first sample lies at (x, y). `derivative` is 0 for its values, 1 for ∂/∂x and 2 for ∂/∂y. */
export function shiftPatch(
  from: Plane,
  x: f64,
  y: f64,
  width: i32,
  height: i32,
  derivative: i32,
  to: usize,
): void {
  const across = derivative === 1 ? derivativeTaps(<f32>(x - floor(x))) : taps(<f32>(x - floor(x)));
  const down = derivative === 2 ? derivativeTaps(<f32>(y - floor(y))) : taps(<f32>(y - floor(y)));
  const pitch = (width + 7 + 7) & ~7;
  const strip = STRIP_SAMPLES / pitch;
  for (let top = 0; top < height; top += strip) {
    const rows = min(strip, height - top);
    filterColumns(
      from.row(<i32>floor(y) + top - 3) + <i32>floor(x) - 3,
      from.stride,
      pitch,
      rows,
      down,
      scratch,
    );
    filterRows(scratch, pitch, width, rows, across, to + 2 * top * ((width + 7) & ~7));
  }
}

function weighRow(at: usize, weights: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(v128.load8x8_u(at), weights));
}

/** Four rows, each weighted by one of four floats at `down`. */
function weighRows(at: usize, stride: i32, across: v128, down: usize): v128 {
  return add(
    dot(
      weighRow(at, across),
      v128.load32_splat(down),
      weighRow(at + stride, across),
      v128.load32_splat(down, 4),
    ),
    dot(
      weighRow(at + 2 * stride, across),
      v128.load32_splat(down, 8),
      weighRow(at + 3 * stride, across),
      v128.load32_splat(down, 12),
    ),
  );
}

/** Fractions of a sample for which the weights are tabulated. A turn spreads a patch over many, so their rounding averages out. */
const PHASES = 256;

/** For each phase up to a whole sample: the taps, and then `halfWeights`. */
function tabulateWeights(to: usize): void {
  for (let phase = 0; phase <= PHASES; phase++)
    put(to + 32 * phase + 16, halfWeights(<f32>phase / <f32>PHASES));
  for (let phase = 0; phase <= PHASES; phase++)
    put(to + 32 * phase, toQ15(get(to + 32 * phase + 16), get(to + 32 * (PHASES - phase) + 16)));
}

/** As `shiftPatch`, turned and scaled: a step along one of its rows is (dx, dy) in the picture. */
export function warpPatch(
  from: Plane,
  x: f64,
  y: f64,
  dx: f64,
  dy: f64,
  width: i32,
  height: i32,
  to: usize,
): void {
  const stride = from.stride;
  const table = scratch;
  tabulateWeights(table);
  // Places are in fixed point, with 32 bits of fraction and half a phase added for rounding.
  const one: f64 = 4294967296;
  const stepU = <i64>(dx * one);
  const stepV = <i64>(dy * one);
  for (let row = 0; row < height; row++) {
    const out = to + 2 * row * ((width + 7) & ~7);
    let u = <i64>((x - <f64>row * dy + 0.5 / <f64>PHASES) * one);
    let v = <i64>((y + <f64>row * dx + 0.5 / <f64>PHASES) * one);
    for (let column = 0; column < width; column++, u += stepU, v += stepV) {
      const across = get(table + 32 * (<u32>u >>> 24));
      const down = <u32>v >>> 24;
      const at = from.row(<i32>(v >> 32) - 3) + <i32>(u >> 32) - 3;
      const sum = add(
        weighRows(at, stride, across, table + 32 * down + 16),
        weighRows(at + 7 * stride, -stride, across, table + 32 * (PHASES - down) + 16),
      );
      store<i16>(out + 2 * column, <i32>nearest<f32>(total(sum) / 512 - 128 * 64));
    }
    for (let column = width; column & 7; column++) store<i16>(out + 2 * column, 0);
  }
}

function addProducts(sum: v128, a: v128, b: v128): v128 {
  return add(sum, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(a, b)));
}

/**
 * With e = patch − reference, stores five doubles: Σe, Σe·T, Σe·∂T/∂x, Σe·∂T/∂y and Σe². `basis` holds the
 * template T and its two derivatives, each of `bytes` bytes.
 */
export function comparePatches(patch: usize, reference: usize, basis: usize, bytes: usize, to: usize): void {
  let sum = i32x4.splat(0);
  let byTemplate = all(0);
  let byX = all(0);
  let byY = all(0);
  let squares = all(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const e = i16x8.sub(get(patch + at), get(reference + at));
    sum = i32x4.add(sum, i32x4.extadd_pairwise_i16x8_s(e));
    byTemplate = addProducts(byTemplate, e, get(basis + at));
    byX = addProducts(byX, e, get(basis + bytes + at));
    byY = addProducts(byY, e, get(basis + 2 * bytes + at));
    squares = addProducts(squares, e, e);
  }
  store<f64>(to, total(f32x4.convert_i32x4_s(sum)));
  store<f64>(to, total(byTemplate), 8);
  store<f64>(to, total(byX), 16);
  store<f64>(to, total(byY), 24);
  store<f64>(to, total(squares), 32);
}

/** Σ (a − less)·b over patches of `bytes` bytes. */
export function dotPatches(a: usize, less: usize, b: usize, bytes: usize): f64 {
  let sum = all(0);
  for (let at: usize = 0; at < bytes; at += 16)
    sum = addProducts(sum, i16x8.sub(get(a + at), get(less + at)), get(b + at));
  return total(sum);
}

/** to += share·(from − to), for a share under 1. */
export function blendPatch(from: usize, share: f32, bytes: usize, to: usize): void {
  const weight = i16x8.splat(<i16>(share * 32768));
  for (let at: usize = 0; at < bytes; at += 16)
    put(
      to + at,
      i16x8.add(get(to + at), i16x8.q15mulr_sat_s(i16x8.sub(get(from + at), get(to + at)), weight)),
    );
}
