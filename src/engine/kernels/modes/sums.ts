// Sums over a whole clip.
import { Layers } from '../image/plane';
import { FLOW_RHS, LOST, STRUCTURE_TENSOR, TRAVEL } from '../movement/layers';
import { add, dot, get, put } from '../simd';

/** M·step with the travel put back, and nothing where the cell was lost. */
export function wholeSteps(step: Layers, to: Layers): void {
  const layer = step.step;
  for (let y = 0; y < to.height; y++) {
    for (let at = step.row(y), out = to.row(y), end = at + to.rowBytes; at < end; at += 16, out += 16) {
      for (let axis: usize = 0; axis < 2; axis++) {
        const own = at + (STRUCTURE_TENSOR + axis) * layer;
        const travel = dot(
          get(own),
          get(at + TRAVEL * layer),
          get(own + layer),
          get(at + (TRAVEL + 1) * layer),
        );
        put(
          out + axis * layer,
          v128.andnot(add(get(at + (FLOW_RHS + axis) * layer), travel), get(at + LOST * layer)),
        );
      }
    }
  }
}

/** Adds bytes to 16-bit sums, which hold 257 of them. */
export function addBytes(bytes: usize, count: i32, sums: usize): void {
  for (let at = 0; at < count; at += 8)
    put(sums + 2 * at, i16x8.add(get(sums + 2 * at), v128.load8x8_u(bytes + at)));
}

/**
 * Adds four frames' steps, two layers each, to a track's two sums. `weights` holds four floats for each sum.
 * Frames come four at a time because the sums of many tracks do not fit in the cache.
 */
export function addSteps(frames: Layers, weights: usize, real: Layers, imaginary: Layers): void {
  const pitch = 2 * frames.step;
  const a0 = v128.load32_splat(weights);
  const a1 = v128.load32_splat(weights, 4);
  const a2 = v128.load32_splat(weights, 8);
  const a3 = v128.load32_splat(weights, 12);
  const b0 = v128.load32_splat(weights, 16);
  const b1 = v128.load32_splat(weights, 20);
  const b2 = v128.load32_splat(weights, 24);
  const b3 = v128.load32_splat(weights, 28);
  const end = frames.row(frames.height) + frames.step;
  for (let at = frames.data, a = real.data, b = imaginary.data; at < end; at += 16, a += 16, b += 16) {
    const s0 = get(at);
    const s1 = get(at + pitch);
    const s2 = get(at + 2 * pitch);
    const s3 = get(at + 3 * pitch);
    put(a, add(get(a), add(dot(s0, a0, s1, a1), dot(s2, a2, s3, a3))));
    put(b, add(get(b), add(dot(s0, b0, s1, b1), dot(s2, b2, s3, b3))));
  }
}
