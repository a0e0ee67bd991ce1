// Resampling by cubic B-splines (Unser 1999), rounded once: slower than `resample`, and fit for a picture
// that has no noise to hide its errors in.
import { all, get, mad, mul, put, total } from '../simd';
import { Layers, Plane, scratch } from './plane';
import { between, lower, pitchOf, share, spreadField, upper } from './resample';

const POLE: f32 = -0.26794919;

function solveLine(start: usize, step: i32, count: i32): void {
  const last = start + step * (count - 1);
  let value = load<f32>(start) / (1 - POLE);
  for (let at = start; at <= last; at += step) {
    value = load<f32>(at) + POLE * value;
    store<f32>(at, value);
  }
  value = value / (1 - POLE);
  for (let at = last; at >= start; at -= step) {
    value = load<f32>(at) + POLE * value;
    store<f32>(at, -6 * POLE * value);
  }
}

/** Turns samples into the spline's coefficients, in place. */
export function fitSpline(plane: Plane): void {
  for (let y = 0; y < plane.height; y++) solveLine(plane.row(y), 4, plane.width);
  for (let x = 0; x < plane.width; x++) solveLine(plane.data + 4 * x, plane.stride, plane.height);
}

/** The four weights for an offset in 128ths. */
function weights(offset: i32): v128 {
  const t = all(<f32>(offset & 127) / 128);
  const cubic = mad(
    mad(mad(f32x4(-1, 3, -3, 1), t, f32x4(3, -6, 3, 0)), t, f32x4(-3, 0, 3, 0)),
    t,
    f32x4(1, 4, 1, 0),
  );
  return mul(cubic, all(1.0 / 6));
}

/** As `resample`, from coefficients that have `margin` more samples on every side. */
export function resampleSpline(
  from: Plane,
  margin: i32,
  field: Layers,
  shift: i32,
  scale: f32,
  work: usize,
  to: Plane,
): void {
  const width = to.width;
  const pitch = pitchOf(width);
  const offsets = scratch + pitch + 64;
  for (let y = 0; y < to.height; y++) {
    spreadField(field, shift, scale, width, work, y, y === 0);
    for (let at: usize = 0; at < 2 * pitch; at += 16)
      put(offsets + at, between(upper + at, lower + at, i16x8.splat(share)));
    for (let x = 0, out = to.row(y); x < width; x++) {
      const across = <i32>load<i16>(offsets + 2 * x);
      const down = <i32>load<i16>(offsets + pitch + 2 * max(0, min(width - 1, x + ((across + 64) >> 7))));
      const left = max(0, min(from.width - 4, margin + x + (across >> 7) - 1));
      const at = from.row(max(0, min(from.height - 4, margin + y + (down >> 7) - 1))) + 4 * left;
      const w = weights(down);
      const upperTwo = mad(
        get(at),
        f32x4.shuffle(w, w, 0, 0, 0, 0),
        mul(get(at + from.stride), f32x4.shuffle(w, w, 1, 1, 1, 1)),
      );
      const three = mad(get(at + 2 * from.stride), f32x4.shuffle(w, w, 2, 2, 2, 2), upperTwo);
      const column = mad(get(at + 3 * from.stride), f32x4.shuffle(w, w, 3, 3, 3, 3), three);
      store<u8>(out + x, max(0, min(255, <i32>(total(mul(column, weights(across))) + 0.5))));
    }
  }
}
