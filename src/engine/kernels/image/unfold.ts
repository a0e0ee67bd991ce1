// Turns a movement field into one that can be resampled along. Fields are two layers: u and v, in pixels.
import { add, all, div, dot, get, largest, least, lerp, mad, most, mul, put, sub } from '../simd';
import { Layers, scratch } from './plane';

/** The picture is never stretched to more than 1 / (1 − this) times its size. */
const STEEPEST: f32 = 0.7;
/** Of a cell. A smooth field gains less than this on its neighbor, and is left as it is. */
const SMOOTH_GAIN: f32 = 0.03;

/** field ← gain·field, softly held under `ceiling`. Returns the longest displacement. */
export function amplifyField(field: Layers, gain: f32, ceiling: f32): f32 {
  let longest = all(0);
  for (let y = 0, step = field.step; y < field.height; y++) {
    for (let at = field.row(y), end = at + field.rowBytes; at < end; at += 16) {
      const u = mul(get(at), all(gain));
      const v = mul(get(at + step), all(gain));
      const square = dot(u, u, v, v);
      const share = least(mad(square, all(1 / (ceiling * ceiling)), all(1e-6)), all(1e12));
      const scale = div(all(1), f32x4.sqrt(f32x4.sqrt(mad(share, share, all(1)))));
      put(at, mul(u, scale));
      put(at + step, mul(v, scale));
      longest = most(longest, mul(square, mul(scale, scale)));
    }
  }
  return sqrt(largest(longest));
}

/**
 * Along one axis, lets a cell that moves further carry its movement over the cells that it runs into, up to
 * `reach` away. Without that, an outline would stay where it was while its inside moved.
 */
export function overrunField(from: Layers, axis: i32, cellPx: f32, reach: i32, to: Layers): void {
  const step = from.step;
  const own = axis ? step : 0;
  for (let y = 0; y < from.height; y++) {
    let row = from.row(y);
    if (axis === 0) {
      // The row and its twin, with their ends repeated.
      const copy = scratch + 64;
      for (let layer: usize = 0; layer < 2; layer++) {
        const line = copy + layer * (from.rowBytes + 128);
        memory.copy(line, row + layer * step, from.rowBytes);
        for (let side: usize = 0; side < 32; side += 16) {
          put(line - 32 + side, v128.load32_splat(line));
          put(line + from.rowBytes + side, v128.load32_splat(line + from.rowBytes - 4));
        }
      }
      row = copy;
    }
    const twin = axis ? step : from.rowBytes + 128;
    for (let x: usize = 0, end = from.rowBytes; x < end; x += 16) {
      let u = get(row + x);
      let v = get(row + x + twin);
      const along = get(row + x + own);
      const square = dot(u, u, v, v);
      for (let away = -reach; away <= reach; away++) {
        const near = x + (axis ? from.row(max(0, min(from.height - 1, y - away))) : row - 4 * away);
        const lead = mul(sub(get(near + own), along), all((away < 0 ? -1 : 1) / cellPx));
        const cover = sub(lead, all(<f32>abs(away) - 1 + SMOOTH_GAIN));
        if (away === 0 || !v128.any_true(f32x4.gt(cover, all(0)))) continue;
        const nearU = get(near);
        const nearV = get(near + twin);
        const share = v128.and(
          least(most(cover, all(0)), all(1)),
          f32x4.gt(dot(nearU, nearU, nearV, nearV), square),
        );
        u = lerp(u, nearU, share);
        v = lerp(v, nearV, share);
      }
      put(to.row(y) + x, u);
      put(to.row(y) + x + step, v);
    }
  }
}

/** Lowers what rises too fast along a row: a step forward from behind, a step backward from ahead. */
function unfoldRow(row: usize, count: i32, rise: f32): void {
  let steepest = all(0);
  for (let x = 0; x < count - 1; x += 4)
    steepest = most(steepest, sub(get(row + 4 * x + 4), get(row + 4 * x)));
  if (!v128.any_true(f32x4.gt(steepest, all(rise)))) return;
  for (let x = 0, lowest = f32.MAX_VALUE; x < count; x++) {
    lowest = min(lowest + rise, load<f32>(row + 4 * x));
    store<f32>(scratch + 4 * x, lowest);
  }
  for (let x = count - 1, highest = -f32.MAX_VALUE; x >= 0; x--) {
    highest = max(highest - rise, load<f32>(row + 4 * x));
    store<f32>(row + 4 * x, min(highest, max(0, load<f32>(scratch + 4 * x))));
  }
}

/**
 * Makes x − u rise along every row and y − v along every column, so that neither pass of `resample` can
 * fold. Columns are resampled first, so v is moved to the column that it will be read from.
 */
export function unfoldField(field: Layers, cellPx: f32, spare: Layers): void {
  const rise = STEEPEST * cellPx;
  const step = field.step;
  const count = field.width;
  for (let y = 0; y < field.height; y++) {
    const u = field.row(y);
    const v = u + step;
    store<f32>(u + 4 * count, load<f32>(u + 4 * count - 4));
    store<f32>(v + 4 * count, load<f32>(v + 4 * count - 4));
    unfoldRow(u, count, rise);
    const moved = spare.row(y);
    for (let x = 0; x < count; x += 4) {
      const wanted = mad(get(u + 4 * x), all(1 / cellPx), add(all(<f32>x), f32x4(0, 1, 2, 3)));
      const place = least(most(wanted, all(0)), all(<f32>(count - 1)));
      const whole = f32x4.floor(place);
      const index = i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 2);
      const first = v128.load64_lane(
        v + i32x4.extract_lane(index, 1),
        v128.load64_zero(v + i32x4.extract_lane(index, 0)),
        1,
      );
      const second = v128.load64_lane(
        v + i32x4.extract_lane(index, 3),
        v128.load64_zero(v + i32x4.extract_lane(index, 2)),
        1,
      );
      const value = lerp(
        f32x4.shuffle(first, second, 0, 2, 4, 6),
        f32x4.shuffle(first, second, 1, 3, 5, 7),
        sub(place, whole),
      );
      put(moved + 4 * x, value);
      put(
        moved + step + 4 * x,
        y === 0 ? value : least(value, add(get(spare.row(y - 1) + step + 4 * x), all(rise))),
      );
    }
  }
  for (let y = field.height - 1; y >= 0; y--) {
    const moved = spare.row(y);
    const below = spare.row(min(y + 1, field.height - 1));
    for (let x: usize = 0, end = field.rowBytes; x < end; x += 16) {
      const highest = most(get(moved + x), sub(get(below + x), all(rise)));
      put(moved + x, highest);
      put(field.row(y) + step + x, least(highest, most(all(0), get(moved + step + x))));
    }
  }
}
