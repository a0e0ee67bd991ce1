// A band-pass as two complex one-pole filters in parallel, driven by the change of the input.
// Unlike a biquad, this form stays accurate in 32 bits when the band is far below the frame rate.
// Four pixels keep five vectors together: the last input, then each pole's real and imaginary part.
import { Plane } from '../image/plane';
import { add, all, flush, get, mad, mul, put, sub } from '../simd';

const STATE: usize = 80;

/** Takes the input as the last sample. `keep` false also brings the filter to rest. */
export function butterworthStart(input: Plane, state: usize, keep: bool, top: i32, bottom: i32): void {
  let at = state;
  for (let y = top; y < bottom; y++) {
    for (let x: usize = 0; x < input.rowBytes; x += 16, at += STATE) {
      put(at, get(input.row(y) + x));
      if (!keep) for (let part: usize = 16; part < STATE; part += 16) put(at + part, all(0));
    }
  }
}

/** z ← pole·z + change, and returns Re(weight·z). `terms` holds pole and weight as four vectors. */
function resonate(z: usize, terms: usize, change: v128): v128 {
  const re = get(z);
  const im = v128.load(z, 16);
  const poleRe = get(terms);
  const poleIm = v128.load(terms, 16);
  const nextRe = flush(add(sub(mul(poleRe, re), mul(poleIm, im)), change));
  const nextIm = flush(mad(poleRe, im, mul(poleIm, re)));
  v128.store(z, nextRe);
  v128.store(z, nextIm, 16);
  return sub(mul(v128.load(terms, 32), nextRe), mul(v128.load(terms, 48), nextIm));
}

/** `lag` pulls the input back toward the last sample, to stand in for a lost frame. */
export function butterworthStep(
  input: Plane,
  lag: f32,
  state: usize,
  terms: usize,
  output: Plane,
  top: i32,
  bottom: i32,
): void {
  let at = state;
  for (let y = top; y < bottom; y++) {
    const row = input.row(y);
    const out = output.row(y);
    for (let x: usize = 0, end = input.rowBytes; x < end; x += 16, at += STATE) {
      const last = get(at);
      const next = mad(sub(last, get(row + x)), all(lag), get(row + x));
      const change = sub(next, last);
      put(at, next);
      put(out + x, add(resonate(at + 16, terms, change), resonate(at + 48, terms + 64, change)));
    }
  }
}
