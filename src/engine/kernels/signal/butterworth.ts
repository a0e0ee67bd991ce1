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

/** z ← pole·z + change, and returns Re(weight·z). */
function resonate(z: usize, poleRe: v128, poleIm: v128, weightRe: v128, weightIm: v128, change: v128): v128 {
  const re = get(z);
  const im = v128.load(z, 16);
  const nextRe = flush(add(sub(mul(poleRe, re), mul(poleIm, im)), change));
  const nextIm = flush(mad(poleRe, im, mul(poleIm, re)));
  v128.store(z, nextRe);
  v128.store(z, nextIm, 16);
  return sub(mul(weightRe, nextRe), mul(weightIm, nextIm));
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
  const aRe = get(terms);
  const aIm = get(terms + 16);
  const aWeightRe = get(terms + 32);
  const aWeightIm = get(terms + 48);
  const bRe = get(terms + 64);
  const bIm = get(terms + 80);
  const bWeightRe = get(terms + 96);
  const bWeightIm = get(terms + 112);
  let at = state;
  for (let y = top; y < bottom; y++) {
    const row = input.row(y);
    const out = output.row(y);
    for (let x: usize = 0, end = input.rowBytes; x < end; x += 16, at += STATE) {
      const last = get(at);
      const next = mad(sub(last, get(row + x)), all(lag), get(row + x));
      const change = sub(next, last);
      put(at, next);
      const first = resonate(at + 16, aRe, aIm, aWeightRe, aWeightIm, change);
      put(out + x, add(first, resonate(at + 48, bRe, bIm, bWeightRe, bWeightIm, change)));
    }
  }
}
