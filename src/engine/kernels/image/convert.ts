// From the layouts that cameras and decoders deliver to tightly packed planes, and from those to the screen's.
// A row's last store may run into the next row, which is written afterwards.
import { get, put } from '../simd';

/** Means of 2×2 blocks. An odd last row or column pairs with itself. */
export function halveBytes(from: usize, width: i32, height: i32, to: usize): void {
  const half = (width + 1) >> 1;
  for (let y = 0, out = to; y < height; y += 2, out += half) {
    const upper = from + y * width;
    const lower = from + min(y + 1, height - 1) * width;
    for (let x = 0; x < width; x += 16) {
      const sum = i16x8.add(
        i16x8.extadd_pairwise_i8x16_u(get(upper + x)),
        i16x8.extadd_pairwise_i8x16_u(get(lower + x)),
      );
      const mean = i16x8.shr_u(i16x8.add(sum, i16x8.splat(2)), 2);
      v128.store64_lane(out + (x >> 1), i8x16.narrow_i16x8_u(mean, mean), 0);
    }
    if (width & 1)
      store<u8>(out + half - 1, (<i32>load<u8>(upper + width - 1) + load<u8>(lower + width - 1) + 1) >> 1);
  }
}

/** Where sample `at` of `to` lies among `from` samples, in 256ths, held inside them. */
function placeIn(from: i32, at: i32, to: i32): i32 {
  return max(0, min(256 * (from - 1), <i32>(((<f64>at + 0.5) * from * 256) / to) - 128));
}

/** Bilinear. `work` needs four bytes for each new column and two for each old one, and 32 more. */
export function stretchBytes(
  from: usize,
  width: i32,
  height: i32,
  to: usize,
  newWidth: i32,
  newHeight: i32,
  work: usize,
): void {
  const blended = work + 4 * newWidth;
  for (let x = 0; x < newWidth; x++) store<i32>(work + 4 * x, placeIn(width, x, newWidth));
  for (let y = 0, out = to; y < newHeight; y++) {
    const row = placeIn(height, y, newHeight);
    const upper = from + (row >> 8) * width;
    const lower = from + min((row >> 8) + 1, height - 1) * width;
    const down = i16x8.splat(<i16>(row & 255));
    const up = i16x8.sub(i16x8.splat(256), down);
    for (let x = 0; x < width; x += 8) {
      put(
        blended + 2 * x,
        i16x8.add(i16x8.mul(v128.load8x8_u(upper + x), up), i16x8.mul(v128.load8x8_u(lower + x), down)),
      );
    }
    for (let x = 0; x < newWidth; x++) {
      const column = load<i32>(work + 4 * x);
      const left = <i32>load<u16>(blended + 2 * (column >> 8));
      const right = <i32>load<u16>(blended + 2 * (column >> 8), 2);
      store<u8>(out++, ((left << 8) + (right - left) * (column & 255) + 32768) >> 16);
    }
  }
}

/** Separates `count` interleaved pairs, such as NV12's chroma. */
export function splitPairs(from: usize, count: i32, first: usize, second: usize): void {
  let at = 0;
  for (; at + 16 <= count; at += 16) {
    const a = get(from + 2 * at);
    const b = get(from + 2 * at + 16);
    const mask = i16x8.splat(255);
    put(first + at, i8x16.narrow_i16x8_u(v128.and(a, mask), v128.and(b, mask)));
    put(second + at, i8x16.narrow_i16x8_u(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8)));
  }
  for (; at < count; at++) {
    store<u8>(first + at, load<u8>(from + 2 * at));
    store<u8>(second + at, load<u8>(from + 2 * at + 1));
  }
}

/** Fills a plane by walking the source in the given steps, which turns or flips it. */
export function turnBytes(start: usize, stepX: i32, stepY: i32, to: usize, width: i32, height: i32): void {
  for (let y = 0, out = to; y < height; y++) {
    for (let x = 0, at = start + y * stepY; x < width; x++, at += stepX) store<u8>(out++, load<u8>(at));
  }
}

function redBlue(pixels: v128): v128 {
  return v128.and(pixels, i16x8.splat(255));
}

function greenAlpha(pixels: v128): v128 {
  return i16x8.shr_u(pixels, 8);
}

/** (r·R + g·G + b·B + offset) >> shift for four pixels, as four bytes in lane 0. */
function weigh(rb: v128, ga: v128, r: i32, g: i32, b: i32, offset: i32, shift: i32): v128 {
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(rb, i32x4.splat((r & 0xffff) | (b << 16))),
    i32x4.dot_i16x8_s(ga, i32x4.splat(g & 0xffff)),
  );
  const ints = i32x4.shr_s(i32x4.add(sum, i32x4.splat((offset << shift) + (1 << (shift - 1)))), shift);
  const shorts = i16x8.narrow_i32x4_s(ints, ints);
  return i8x16.narrow_i16x8_u(shorts, shorts);
}

function pairSums(a: v128, b: v128): v128 {
  return i16x8.add(i32x4.shuffle(a, b, 0, 2, 4, 6), i32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** To limited-range BT.601, with 15-bit coefficients. Planes must lie at least 4 bytes apart. */
export function rgbaToI420(from: usize, width: i32, height: i32, luma: usize, cb: usize, cr: usize): void {
  for (let at = 0; at < width * height; at += 4) {
    const pixels = get(from + 4 * at);
    v128.store32_lane(luma + at, weigh(redBlue(pixels), greenAlpha(pixels), 8414, 16519, 3208, 16, 15), 0);
  }
  const half = (width + 1) >> 1;
  for (let y = 0; y < height; y += 2) {
    const upper = from + 4 * y * width;
    const lower = from + 4 * min(y + 1, height - 1) * width;
    const out = (y >> 1) * half;
    for (let x = 0; x < width; x += 8) {
      const at = 4 * x;
      storeChroma(
        get(upper + at),
        get(upper + at + 16),
        get(lower + at),
        get(lower + at + 16),
        cb,
        cr,
        out + (x >> 1),
      );
    }
    if (width & 1) {
      const a = v128.load32_splat(upper + 4 * (width - 1));
      const b = v128.load32_splat(lower + 4 * (width - 1));
      storeChroma(a, a, b, b, cb, cr, out + half - 1);
    }
  }
}

function storeChroma(a: v128, b: v128, c: v128, d: v128, cb: usize, cr: usize, at: i32): void {
  const rb = pairSums(i16x8.add(redBlue(a), redBlue(c)), i16x8.add(redBlue(b), redBlue(d)));
  const ga = pairSums(i16x8.add(greenAlpha(a), greenAlpha(c)), i16x8.add(greenAlpha(b), greenAlpha(d)));
  v128.store32_lane(cb + at, weigh(rb, ga, -4857, -9535, 14392, 128, 17), 0);
  v128.store32_lane(cr + at, weigh(rb, ga, 14392, -12052, -2340, 128, 17), 0);
}

/** Four chroma samples, each twice, centred and in 256ths. */
function doubled(chroma: usize): v128 {
  const four = v128.load32_zero(chroma);
  const bytes = i8x16.shuffle(four, four, 15, 0, 15, 0, 15, 1, 15, 1, 15, 2, 15, 2, 15, 3, 15, 3);
  return v128.xor(bytes, i16x8.splat(-32768));
}

/** value · weight, from 256ths and 8192nds to 64ths of a level. */
function scaled(value: v128, weight: i32): v128 {
  return i16x8.q15mulr_sat_s(value, i16x8.splat(<i16>weight));
}

function toLevels(luma: v128, chroma: v128): v128 {
  return i16x8.shr_s(i16x8.add_sat_s(luma, chroma), 6);
}

/**
 * R = gray + crRed·Cr, G = gray + cbGreen·Cb + crGreen·Cr and B = gray + cbBlue·Cb, where gray is
 * lumaGain·(Y − black). The weights are in 8192nds.
 */
export function i420ToRgba(
  luma: usize,
  cb: usize,
  cr: usize,
  width: i32,
  height: i32,
  to: usize,
  black: i32,
  lumaGain: i32,
  crRed: i32,
  cbGreen: i32,
  crGreen: i32,
  cbBlue: i32,
): void {
  const middle = i16x8.splat(<i16>((((128 - black) * lumaGain) >> 7) + 32));
  const opaque = i16x8.splat(255);
  for (let y = 0; y < height; y++) {
    const row = luma + y * width;
    const chroma = (y >> 1) * ((width + 1) >> 1);
    const out = to + 4 * y * width;
    for (let x = 0; x < width; x += 8) {
      const centred = v128.xor(i16x8.shl(v128.load8x8_u(row + x), 8), i16x8.splat(-32768));
      const gray = i16x8.add(scaled(centred, lumaGain), middle);
      const u = doubled(cb + chroma + (x >> 1));
      const v = doubled(cr + chroma + (x >> 1));
      const green = toLevels(gray, i16x8.add(scaled(u, cbGreen), scaled(v, crGreen)));
      const rg = i8x16.narrow_i16x8_u(toLevels(gray, scaled(v, crRed)), green);
      const ba = i8x16.narrow_i16x8_u(toLevels(gray, scaled(u, cbBlue)), opaque);
      put(out + 4 * x, i8x16.shuffle(rg, ba, 0, 8, 16, 24, 1, 9, 17, 25, 2, 10, 18, 26, 3, 11, 19, 27));
      put(
        out + 4 * x + 16,
        i8x16.shuffle(rg, ba, 4, 12, 20, 28, 5, 13, 21, 29, 6, 14, 22, 30, 7, 15, 23, 31),
      );
    }
  }
}
