// A sliding DFT over a circular history. Pixels go in groups of eight. A group's state is, for each
// bin, C = Σ x[slot]·cos(ω·slot) and S = Σ x[slot]·sin(ω·slot). The sums follow the slots and never
// rotate, so rounding error adds up as a random walk instead of compounding.
import { Plane, scratch } from '../image/plane';
import { add, all, get, mad, mul, put, sub } from '../simd';

const GROUP: usize = 32;

/** The bytes of one row in the history, which holds whole groups and no margins. */
function packedRow(plane: Plane): usize {
  return (plane.rowBytes + GROUP - 1) & ~(GROUP - 1);
}

/** `lag` pulls the input back toward the last sample, to stand in for a lost frame. */
function sample(input: usize, last: usize, lag: v128): v128 {
  const x = get(input);
  return mad(sub(get(last), x), lag, x);
}

export function storeFrame(input: Plane, lag: f32, last: usize, slot: usize, top: i32, bottom: i32): void {
  const size = packedRow(input);
  for (let y = top, at: usize = 0; y < bottom; y++, at += size) {
    const row = input.row(y);
    for (let x: usize = 0; x < size; x += 16) put(slot + at + x, sample(row + x, last + at + x, all(lag)));
  }
}

/**
 * Replaces the oldest sample with the newest and evaluates the filter. `terms` holds four floats
 * a bin: this slot's cosine and sine, and the weights of C and S in the output.
 */
export function slideBins(
  input: Plane,
  lag: f32,
  last: usize,
  oldest: usize,
  slot: usize,
  state: usize,
  terms: usize,
  bins: i32,
  output: Plane,
  top: i32,
  bottom: i32,
): void {
  const size = packedRow(input);
  const termsEnd = terms + 16 * bins;
  let sums = state;
  let at: usize = 0;
  for (let y = top; y < bottom; y++) {
    const row = input.row(y);
    const out = output.row(y);
    for (let x: usize = 0; x < size; x += GROUP, at += GROUP) {
      const newA = sample(row + x, last + at, all(lag));
      const newB = sample(row + x + 16, last + at + 16, all(lag));
      const stepA = sub(newA, get(oldest + at));
      const stepB = sub(newB, get(oldest + at + 16));
      put(slot + at, newA);
      put(slot + at + 16, newB);
      let outA = all(0);
      let outB = all(0);
      for (let term = terms; term < termsEnd; term += 16, sums += 2 * GROUP) {
        const cos = v128.load32_splat(term);
        const sin = v128.load32_splat(term, 4);
        const cA = mad(stepA, cos, v128.load(sums));
        const cB = mad(stepB, cos, v128.load(sums, 16));
        const sA = mad(stepA, sin, v128.load(sums, 32));
        const sB = mad(stepB, sin, v128.load(sums, 48));
        v128.store(sums, cA);
        v128.store(sums, cB, 16);
        v128.store(sums, sA, 32);
        v128.store(sums, sB, 48);
        const weightC = v128.load32_splat(term, 8);
        const weightS = v128.load32_splat(term, 12);
        outA = add(outA, mad(cA, weightC, mul(sA, weightS)));
        outB = add(outB, mad(cB, weightC, mul(sB, weightS)));
      }
      put(out + x, outA);
      put(out + x + 16, outB);
    }
  }
}

/**
 * Sums the bins afresh for `bytes` of pixels. Slots past `filled` count as copies of slot 0, and
 * a constant is in no bin but bin 0, so subtracting slot 0 leaves them out. `circle` holds the
 * cosine and sine of 2π·i / length.
 */
export function rebuildBins(
  history: usize,
  slotBytes: usize,
  filled: i32,
  length: i32,
  circle: usize,
  firstBin: i32,
  bins: i32,
  state: usize,
  bytes: usize,
): void {
  const column = scratch;
  const columnEnd = column + filled * GROUP;
  const circleBytes: usize = 8 * length;
  let sums = state;
  for (let x: usize = 0; x < bytes; x += GROUP) {
    for (let to = column, from = history + x; to < columnEnd; to += GROUP, from += slotBytes) {
      put(to, sub(get(from), get(history + x)));
      put(to + 16, sub(get(from + 16), get(history + x + 16)));
    }
    for (let bin = firstBin; bin < firstBin + bins; bin++, sums += 2 * GROUP) {
      let cA = all(0);
      let cB = all(0);
      let sA = all(0);
      let sB = all(0);
      for (let at = column, angle: usize = 0; at < columnEnd; at += GROUP) {
        const cos = v128.load32_splat(circle + angle);
        const sin = v128.load32_splat(circle + angle, 4);
        const a = get(at);
        const b = v128.load(at, 16);
        cA = mad(a, cos, cA);
        cB = mad(b, cos, cB);
        sA = mad(a, sin, sA);
        sB = mad(b, sin, sB);
        angle += 8 * bin;
        angle = select<usize>(angle - circleBytes, angle, angle >= circleBytes);
      }
      v128.store(sums, cA);
      v128.store(sums, cB, 16);
      v128.store(sums, sA, 32);
      v128.store(sums, sB, 48);
    }
  }
}

/** output = Σ taps[age] · history. The taps sum to zero, so slot 0 is subtracted here too. */
export function convolveHistory(
  history: usize,
  slotBytes: usize,
  filled: i32,
  length: i32,
  newest: i32,
  taps: usize,
  output: Plane,
  top: i32,
  bottom: i32,
): void {
  const size = packedRow(output);
  for (let y = top, first = history; y < bottom; y++, first += size) {
    const out = output.row(y);
    memory.fill(out, 0, size);
    for (let slot = 1; slot < filled; slot++) {
      const tap = v128.load32_splat(taps + 4 * (slot > newest ? newest - slot + length : newest - slot));
      const row = first + slot * slotBytes;
      for (let x: usize = 0; x < size; x += 16) {
        put(out + x, mad(sub(get(row + x), get(first + x)), tap, get(out + x)));
      }
    }
  }
}

/** Adds a constant to each pixel's history so that its newest sample equals the input. */
export function offsetHistory(
  input: Plane,
  history: usize,
  slotBytes: usize,
  filled: i32,
  newest: i32,
  top: i32,
  bottom: i32,
): void {
  const size = packedRow(input);
  const offset = scratch;
  for (let y = top, first = history; y < bottom; y++, first += size) {
    const last = first + newest * slotBytes;
    for (let x: usize = 0; x < size; x += 16) put(offset + x, sub(get(input.row(y) + x), get(last + x)));
    for (let slot = 0; slot < filled; slot++) {
      const row = first + slot * slotBytes;
      for (let x: usize = 0; x < size; x += 16) put(row + x, add(get(row + x), get(offset + x)));
    }
  }
}
