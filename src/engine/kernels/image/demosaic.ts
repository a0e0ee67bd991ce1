// From a GRBG Bayer mosaic to limited-range BT.601 I420, by frequency selection (Alleysson, Süsstrunk and Hérault 2005).
// A mosaic is luma, plus color on carriers at half the sampling rate. Both filters are linear and alike everywhere, and
// all three colors are taken at a block's center, so an edge that moves makes next to no false color.
import { add, all, evens, fourBytes, get, mad, mul, put, sub, toInts } from '../simd';

/** Floats beside each end of a row. */
const MARGIN = 8;

/** (−1 4 10 4 −1)/16: flat at low frequencies, with a double zero at the carrier. */
function sharp(a: v128, b: v128, c: v128, d: v128, e: v128): v128 {
  return mul(mad(c, all(10), mad(add(b, d), all(4), sub(all(0), add(a, e)))), all(0.0625));
}

/** One color's half of the binomial (1 5 10 10 5 1)/32, doubled. */
function smooth(far: v128, near: v128, beyond: v128): v128 {
  return mul(mad(near, all(10), mad(beyond, all(5), far)), all(0.0625));
}

function everyOther(at: usize): v128 {
  return evens(get(at), get(at + 16));
}

/** Four blocks' color in the even columns, and in the odd ones. */
function evenColor(at: usize): v128 {
  return smooth(everyOther(at - 8), everyOther(at), everyOther(at + 8));
}

function oddColor(at: usize): v128 {
  return smooth(everyOther(at + 12), everyOther(at + 4), everyOther(at - 4));
}

function storeFour(to: usize, values: v128): void {
  const ints = toInts(values);
  const shorts = i16x8.narrow_i32x4_s(ints, ints);
  v128.store32_lane(to, i8x16.narrow_i16x8_u(shorts, shorts), 0);
}

function storeLuma(to: usize, at: usize, offset: v128): void {
  const luma = sharp(get(at - 8), get(at - 4), get(at), get(at + 4), get(at + 8));
  storeFour(to, mad(add(luma, offset), all(219.0 / 255), all(16)));
}

/** A reflection about the first or the last sample keeps each color in its place. */
function reflected(at: i32, length: i32): i32 {
  return min(abs(at), 2 * length - 2 - at);
}

/** `width` is a multiple of 8 and `height` of 2. `work` needs 16·(width + 16) bytes. `color` is 1, or 0 for monochrome. */
export function demosaic(from: usize, width: i32, height: i32, to: usize, work: usize, color: f32): void {
  const stride = 4 * (width + 2 * MARGIN);
  const upper = work + 4 * MARGIN;
  const lower = upper + stride;
  const greenRed = lower + stride;
  const blueGreen = greenRed + stride;
  for (let y = 0, cb = to + width * height; y < height; y += 2) {
    for (let x = 0; x < width; x += 4) {
      const a = fourBytes(from + reflected(y - 2, height) * width + x);
      const b = fourBytes(from + reflected(y - 1, height) * width + x);
      const c = fourBytes(from + y * width + x);
      const d = fourBytes(from + (y + 1) * width + x);
      const e = fourBytes(from + reflected(y + 2, height) * width + x);
      const f = fourBytes(from + reflected(y + 3, height) * width + x);
      put(upper + 4 * x, sharp(a, b, c, d, e));
      put(lower + 4 * x, sharp(b, c, d, e, f));
      put(greenRed + 4 * x, smooth(a, c, e));
      put(blueGreen + 4 * x, smooth(f, d, b));
    }
    for (let row = upper; row <= blueGreen; row += stride)
      for (let out = 1; out <= 2; out++) {
        store<f32>(row - 4 * out, load<f32>(row + 4 * out));
        store<f32>(row + 4 * (width - 1 + out), load<f32>(row + 4 * (width - 1 - out)));
      }
    for (let x = 0; x < width; x += 8, cb += 4) {
      const at = 4 * x;
      const green = mul(add(evenColor(greenRed + at), oddColor(blueGreen + at)), all(0.5));
      const red = mul(sub(oddColor(greenRed + at), green), all(color));
      const blue = mul(sub(evenColor(blueGreen + at), green), all(color));
      storeFour(cb, mad(red, all(-0.1482), mad(blue, all(0.4392), all(128))));
      storeFour(cb + ((width * height) >> 2), mad(red, all(0.4392), mad(blue, all(-0.0714), all(128))));
      // The mosaic's own luma is (R + 2G + B)/4.
      const offset = mad(red, all(0.299 - 0.25), mul(blue, all(0.114 - 0.25)));
      const left = f32x4.shuffle(offset, offset, 0, 0, 1, 1);
      const right = f32x4.shuffle(offset, offset, 2, 2, 3, 3);
      const out = to + y * width + x;
      storeLuma(out, upper + at, left);
      storeLuma(out + 4, upper + at + 16, right);
      storeLuma(out + width, lower + at, left);
      storeLuma(out + width + 4, lower + at + 16, right);
    }
  }
}
