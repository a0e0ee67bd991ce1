// Adds a change to a picture of bytes: the last step of every pyramid method. Each kernel writes rows
// top…bottom−1, rounded and saturated.
import { all, get, mul, put, toInts } from '../simd';
import { mirror, Plane, putBytes, scratch } from './plane';
import { expandRow } from './pyramid';

/** Changes are expanded in 16-bit lanes, as 32nds of a level above −1024 levels. */
const FRACTION_BITS = 5;
const LOWEST: i16 = -1024;

function toShorts(floats: usize, scale: v128): v128 {
  return i16x8.narrow_i32x4_s(toInts(mul(get(floats), scale)), toInts(mul(v128.load(floats, 16), scale)));
}

function firstShorts(count: i32): v128 {
  return i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>count));
}

/** (a + 6b + c) / 8, by averages, which cannot overflow. */
function around(a: v128, b: v128, c: v128): v128 {
  return i16x8.avgr_u(i16x8.avgr_u(i16x8.avgr_u(a, c), b), b);
}

/** Expands one row of the change along itself, into 16-bit lanes. Returns 1 if it does not fit them. */
function widenRow(change: Plane, y: i32, gain: f32, to: usize): i32 {
  const row = change.row(y);
  const line = scratch;
  const end: usize = 2 * change.width;
  const scale = all(gain * <f32>(1 << FRACTION_BITS));
  // Half a level makes the last shift round. The averages add about one 32nd of it.
  const bias = i16x8.splat(<i16>(32768 + 15));
  let largest = i16x8.splat(0);
  for (let x: usize = 0; x < end; x += 16) {
    const values = toShorts(row + 2 * x, scale);
    const sizes = i16x8.abs(values);
    largest = i16x8.max_u(largest, x + 16 <= end ? sizes : v128.and(sizes, firstShorts(<i32>(end - x) >> 1)));
    put(line + x, i16x8.add(values, bias));
  }
  store<u16>(line - 2, load<u16>(line + 2 * mirror(1, change.width)));
  store<u16>(line + end, load<u16>(line + end - 2));
  for (let at = line - 2, out = to, last = at + end; at < last; at += 16, out += 32) {
    const here = v128.load(at, 2);
    const next = v128.load(at, 4);
    const even = around(get(at), here, next);
    const odd = i16x8.avgr_u(here, next);
    v128.store(out, i16x8.shuffle(even, odd, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out, i16x8.shuffle(even, odd, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
  return <i32>v128.any_true(i16x8.gt_u(largest, i16x8.splat(32000)));
}

function addEight(pixels: usize, change: v128): v128 {
  return i16x8.add(
    i16x8.add(v128.load8x8_u(pixels), i16x8.splat(LOWEST)),
    i16x8.shr_u(change, FRACTION_BITS),
  );
}

function addEvenRow(source: usize, above: usize, here: usize, below: usize, out: usize, width: i32): void {
  for (let x = 0; x < width; x += 16, above += 32, here += 32, below += 32) {
    const low = addEight(source + x, around(get(above), get(here), get(below)));
    const high = addEight(
      source + x + 8,
      around(v128.load(above, 16), v128.load(here, 16), v128.load(below, 16)),
    );
    putBytes(out + x, i8x16.narrow_i16x8_u(low, high), width - x);
  }
}

function addOddRow(source: usize, here: usize, below: usize, out: usize, width: i32): void {
  for (let x = 0; x < width; x += 16, here += 32, below += 32) {
    const low = addEight(source + x, i16x8.avgr_u(get(here), get(below)));
    const high = addEight(source + x + 8, i16x8.avgr_u(v128.load(here, 16), v128.load(below, 16)));
    putBytes(out + x, i8x16.narrow_i16x8_u(low, high), width - x);
  }
}

function addFloatRow(source: usize, floats: usize, gain: f32, out: usize, width: i32): void {
  const scale = all(gain);
  for (let x = 0; x < width; x += 16) {
    const low = i16x8.add_sat_s(v128.load8x8_u(source + x), toShorts(floats + 4 * x, scale));
    const high = i16x8.add_sat_s(v128.load8x8_u(source + x + 8), toShorts(floats + 4 * x + 32, scale));
    putBytes(out + x, i8x16.narrow_i16x8_u(low, high), width - x);
  }
}

/** to = bytes + gain · expand(change). Rows near a change that is too large for 16 bits go through floats. */
export function expandOnto(change: Plane, gain: f32, bytes: Plane, to: Plane, top: i32, bottom: i32): void {
  const width = bytes.width;
  const pitch: usize = (2 * width + 95) & ~63;
  let above = scratch + pitch;
  let here = above + pitch;
  let below = here + pitch;
  const floats = below + pitch;
  // A bit for each of the three rows.
  let overflows = widenRow(change, mirror((top >> 1) - 1, change.height), gain, above);
  overflows = (overflows << 1) | widenRow(change, top >> 1, gain, here);
  for (let pair = top >> 1; 2 * pair < bottom; pair++) {
    overflows = ((overflows & 3) << 1) | widenRow(change, min(pair + 1, change.height - 1), gain, below);
    for (let y = max(top, 2 * pair); y < min(bottom, 2 * pair + 2); y++) {
      if (overflows) {
        expandRow(change, y, gain, floats);
        addFloatRow(bytes.row(y), floats, 1, to.row(y), width);
      } else if (y & 1) {
        addOddRow(bytes.row(y), here, below, to.row(y), width);
      } else {
        addEvenRow(bytes.row(y), above, here, below, to.row(y), width);
      }
    }
    const spare = above;
    above = here;
    here = below;
    below = spare;
  }
}

/** to = bytes + gain · change */
export function addOnto(change: Plane, gain: f32, bytes: Plane, to: Plane, top: i32, bottom: i32): void {
  for (let y = top; y < bottom; y++) addFloatRow(bytes.row(y), change.row(y), gain, to.row(y), bytes.width);
}
