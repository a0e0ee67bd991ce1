// Resamples a plane along a displacement field, columns first and then rows (Catmull and Smith 1980).
// Displacements are in 128ths of a pixel, in 16-bit lanes.
import { all, get, mul, put, toInts } from '../simd';
import { Layers, Plane, scratch } from './plane';

/** Bytes beside a working row, for the longest displacement and a window of sixteen. */
const MARGIN = 160;

/** Twice the step from p1 to the Catmull-Rom spline at t, a 15-bit fraction. Samples may have 11 bits. */
export function cubicStep(p0: v128, p1: v128, p2: v128, p3: v128, t: v128): v128 {
  const back = i16x8.sub(p1, p2);
  const third = i16x8.add(i16x8.add(i16x8.add(back, back), back), i16x8.sub(p3, p0));
  const second = i16x8.sub(i16x8.add(i16x8.sub(p0, p1), i16x8.sub(p2, p1)), third);
  const inner = i16x8.add(second, i16x8.q15mulr_sat_s(third, t));
  return i16x8.q15mulr_sat_s(i16x8.add(i16x8.sub(p2, p0), i16x8.q15mulr_sat_s(inner, t)), t);
}

/** a / 2^bits, rounded */
function scaleDown(a: v128, bits: i32): v128 {
  return i16x8.avgr_u(i16x8.shr_u(a, bits - 1), i16x8.splat(0));
}

/**
 * The Catmull-Rom spline as a straight line less the bends at p1 and p2, which takes only plain products.
 * Rounds by `dither`, in sixteenths: plain rounding would lose every change of under half a level.
 */
function interpolate(p0: v128, p1: v128, p2: v128, p3: v128, offsets: v128, dither: v128): v128 {
  const t = v128.and(offsets, i16x8.splat(127));
  const arch = i16x8.mul(t, i16x8.sub(i16x8.splat(128), t));
  // t²(1 − t)/2 and t(1 − t)²/2, in 512ths.
  const far = scaleDown(i16x8.mul(i16x8.shr_u(arch, 3), t), 10);
  const near = i16x8.sub(scaleDown(arch, 6), far);
  const rise = i16x8.sub(p2, p1);
  const bends = i16x8.add(
    i16x8.mul(near, i16x8.add(i16x8.sub(p0, p1), rise)),
    i16x8.mul(far, i16x8.sub(i16x8.sub(p3, p2), rise)),
  );
  const step = i16x8.sub(i16x8.shr_s(i16x8.mul(rise, t), 1), i16x8.shr_s(bends, 3));
  return i16x8.add(p1, i16x8.shr_s(i16x8.add(step, i16x8.add(i16x8.shl(dither, 2), i16x8.splat(2))), 6));
}

function low(bytes: v128): v128 {
  return i16x8.extend_low_i8x16_u(bytes);
}

function high(bytes: v128): v128 {
  return i16x8.extend_high_i8x16_u(bytes);
}

function putEight(at: usize, values: v128): void {
  v128.store64_lane(at, i8x16.narrow_i16x8_u(values, values), 0);
}

/** One row of cells, each 2^shift pixels wide, as an offset for every pixel. */
function spreadRow(cells: usize, count: i32, scale: f32, shift: i32, width: i32, to: usize): void {
  const knots = scratch;
  for (let x = 0; x < count; x += 8) {
    const a = toInts(mul(get(cells + 4 * x), all(scale)));
    put(knots + 2 * x, i16x8.narrow_i32x4_s(a, toInts(mul(get(cells + 4 * x + 16), all(scale)))));
  }
  store<i16>(knots - 2, load<i16>(knots));
  put(knots + 2 * count, v128.load16_splat(knots + 2 * count - 2));
  for (let x = 0; x < width; x += 8) {
    // In half pixels from the centre of the cell before the first.
    const place = 2 * x + 1 + (1 << shift);
    const places = i16x8.add(
      i16x8.splat(<i16>(place & ((2 << shift) - 1))),
      i16x8(0, 2, 4, 6, 8, 10, 12, 14),
    );
    const pick = i16x8.add(i16x8.mul(i16x8.shr_u(places, shift + 1), i16x8.splat(0x202)), i16x8.splat(0x100));
    const near = knots + 2 * (place >> (shift + 1));
    const left = i8x16.swizzle(get(near - 2), pick);
    const step = i16x8.sub(i8x16.swizzle(get(near), pick), left);
    put(
      to + 2 * x,
      i16x8.add(left, i16x8.q15mulr_sat_s(step, i16x8.shr_u(i16x8.shl(places, 15 - shift), 1))),
    );
  }
}

export function between(upper: usize, lower: usize, share: v128): v128 {
  return i16x8.add(get(upper), i16x8.q15mulr_sat_s(i16x8.sub(get(lower), get(upper)), share));
}

/** The lesser of the two whole offsets that the samples from x on are likely to have. */
function likelyWhole(upper: usize, lower: usize, share: v128, x: i32): i32 {
  return (<i32>i16x8.extract_lane_s(between(upper + 2 * x, lower + 2 * x, share), 7) - 64) >> 7;
}

/**
 * A field is smooth, so long runs of samples have only two whole offsets, `whole` and the next. Five taps, `pitch`
 * bytes apart, then serve sixteen samples at once. Returns where the run ends.
 */
function resampleRun(
  from: usize,
  pitch: i32,
  whole: i32,
  start: i32,
  width: i32,
  upper: usize,
  lower: usize,
  share: v128,
  dither: v128,
  to: usize,
): i32 {
  const least = i16x8.splat(<i16>(whole << 7));
  const first = from + (whole - 1) * pitch;
  let x = start;
  for (; x <= width - 16; x += 16) {
    const a = i16x8.sub(between(upper + 2 * x, lower + 2 * x, share), least);
    const b = i16x8.sub(between(upper + 2 * x + 16, lower + 2 * x + 16, share), least);
    if (v128.any_true(i16x8.shr_u(v128.or(a, b), 8))) break;
    const isNext = i8x16.lt_s(i8x16.narrow_i16x8_u(a, b), i8x16.splat(0));
    const at = first + x;
    const t1 = get(at + pitch);
    const t2 = get(at + 2 * pitch);
    const t3 = get(at + 3 * pitch);
    const p0 = v128.bitselect(t1, get(at), isNext);
    const p1 = v128.bitselect(t2, t1, isNext);
    const p2 = v128.bitselect(t3, t2, isNext);
    const p3 = v128.bitselect(get(at + 4 * pitch), t3, isNext);
    const left = interpolate(low(p0), low(p1), low(p2), low(p3), a, dither);
    put(to + x, i8x16.narrow_i16x8_u(left, interpolate(high(p0), high(p1), high(p2), high(p3), b, dither)));
  }
  return x;
}

function resampleColumns(
  from: Plane,
  y: i32,
  upper: usize,
  lower: usize,
  share: v128,
  dither: v128,
  to: usize,
): void {
  const last = from.height - 1;
  const stride = from.stride;
  for (let x = 0, data = from.data, width = from.width; x < width; x += 8) {
    const likely = likelyWhole(upper, lower, share, x);
    if (y + likely >= 1 && y + likely <= last - 3)
      x = resampleRun(from.row(y), stride, likely, x, width, upper, lower, share, dither, to);
    if (x === width) break;
    const offsets = between(upper + 2 * x, lower + 2 * x, share);
    const whole = i16x8.shr_s(offsets, 7);
    let result = offsets;
    // Lanes nearly always share their rows. Those that do not get another turn.
    for (let row = <i32>i16x8.extract_lane_s(whole, 0), left = 255; ; ) {
      const at = y + row;
      let r1 = data + x + at * stride;
      let r0 = r1 - stride;
      let r2 = r1 + stride;
      let r3 = r2 + stride;
      if (at < 1 || at > last - 2) {
        r0 = data + x + max(0, min(last, at - 1)) * stride;
        r1 = data + x + max(0, min(last, at)) * stride;
        r2 = data + x + max(0, min(last, at + 1)) * stride;
        r3 = data + x + max(0, min(last, at + 2)) * stride;
      }
      const values = interpolate(
        v128.load8x8_u(r0),
        v128.load8x8_u(r1),
        v128.load8x8_u(r2),
        v128.load8x8_u(r3),
        offsets,
        dither,
      );
      const isHere = i16x8.eq(whole, i16x8.splat(<i16>row));
      result = v128.bitselect(values, result, isHere);
      left &= ~i16x8.bitmask(isHere);
      if (left === 0) break;
      put(scratch, whole);
      row = load<i16>(scratch + 2 * ctz(left));
    }
    putEight(to + x, result);
  }
}

function gather(row: usize, places: v128): v128 {
  put(scratch, places);
  for (let lane: usize = 0; lane < 16; lane += 2)
    store<u16>(scratch + lane, load<u8>(row + <i32>load<i16>(scratch + lane)));
  return get(scratch);
}

function resampleRow(
  from: usize,
  width: i32,
  upper: usize,
  lower: usize,
  share: v128,
  dither: v128,
  to: usize,
): void {
  for (let x = 0; x < width; x += 8) {
    x = resampleRun(from, 1, likelyWhole(upper, lower, share, x), x, width, upper, lower, share, dither, to);
    if (x === width) break;
    const offsets = between(upper + 2 * x, lower + 2 * x, share);
    const whole = i16x8.shr_s(offsets, 7);
    const first = <i32>i16x8.extract_lane_s(whole, 0);
    const places = i16x8.add(i16x8.sub(whole, i16x8.splat(<i16>first)), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    const at = from + x + first - 1;
    if (v128.any_true(v128.and(places, i16x8.splat(-16)))) {
      const values = interpolate(
        gather(at, places),
        gather(at + 1, places),
        gather(at + 2, places),
        gather(at + 3, places),
        offsets,
        dither,
      );
      putEight(to + x, values);
    } else {
      const pick = v128.or(places, i16x8.splat(-32768));
      const p0 = i8x16.swizzle(get(at), pick);
      const p1 = i8x16.swizzle(get(at + 1), pick);
      const p2 = i8x16.swizzle(get(at + 2), pick);
      putEight(to + x, interpolate(p0, p1, p2, i8x16.swizzle(get(at + 3), pick), offsets, dither));
    }
  }
}

/** For the current row: where the offsets in x of the cell rows above and below lie, and the lower one's share. */
export let upper: usize = 0;
export let lower: usize = 0;
export let share: i16 = 0;
let spread = 0;

/** Bytes from a row of offsets in x to those in y. */
export function pitchOf(width: i32): usize {
  return 2 * width + 16;
}

/** Makes `upper`, `lower` and `share` those of row y. Two rows of cells are kept in `work`, by turns. */
export function spreadField(
  field: Layers,
  shift: i32,
  scale: f32,
  width: i32,
  work: usize,
  y: i32,
  isFirst: bool,
): void {
  const pitch = pitchOf(width);
  const place = 2 * y + 1 - (1 << shift);
  const cell = place >> (shift + 1);
  if (isFirst) spread = cell - 1;
  while (spread <= cell) {
    const row = field.row(max(0, min(field.height - 1, ++spread)));
    const slot = work + pitch * 2 * (spread & 1);
    spreadRow(row, field.width, -128 * scale, shift, width, slot);
    spreadRow(row + field.step, field.width, -128 * scale, shift, width, slot + pitch);
  }
  upper = work + pitch * 2 * (cell & 1);
  lower = work + pitch * 2 * (~cell & 1);
  share = <i16>((place & ((2 << shift) - 1)) << (14 - shift));
}

/**
 * to(x, y) = from(x − u, y − v), for the field that `unfoldField` gives. Its cells are 2^shift samples
 * wide, and `scale` is samples to the pixel. `work` needs ten bytes a column and 512 more.
 * The last store of a row may run into the next.
 */
export function resample(
  from: Plane,
  field: Layers,
  shift: i32,
  scale: f32,
  work: usize,
  to: Plane,
  top: i32,
  bottom: i32,
): void {
  const width = from.width;
  const pitch = pitchOf(width);
  const line = work + 4 * pitch + MARGIN;
  for (let y = top; y < bottom; y++) {
    spreadField(field, shift, scale, width, work, y, y === top);
    const dither = v128.and(
      i16x8.add(i16x8(0, 10, 4, 14, 8, 2, 12, 6), i16x8.splat(<i16>(7 * y))),
      i16x8.splat(15),
    );
    resampleColumns(from, y, upper + pitch, lower + pitch, i16x8.splat(share), dither, line);
    const left = v128.load8_splat(line);
    const right = v128.load8_splat(line + width - 1);
    for (let x = 0; x < MARGIN; x += 16) {
      put(line - MARGIN + x, left);
      put(line + width + x, right);
    }
    resampleRow(line, width, upper, lower, i16x8.splat(share), v128.xor(dither, i16x8.splat(12)), to.row(y));
  }
}
