// One shape φ against the band-passed movement b = M·d of every cell, and the noise in what is left.
import { Layers, Plane } from '../image/plane';
import { add, all, dot, flush, get, mad, mul, put, sub, total } from '../simd';
import { weightAt } from './field';

/** Stores two floats: Σ weight·φᵀb and Σ weight·φᵀMφ. Their ratio is how much of the shape there is. */
export function projectShape(
  structureTensor: Layers,
  flowRhs: Layers,
  weights: Plane,
  shape: Layers,
  to: usize,
): void {
  const step = shape.step;
  let along = all(0);
  let energy = all(0);
  for (let y = 0; y < shape.height; y++) {
    const own = structureTensor.row(y);
    const b = flowRhs.row(y);
    for (let x: usize = 0, row = shape.row(y), end = shape.rowBytes; x < end; x += 16) {
      const u = get(row + x);
      const v = get(row + x + step);
      const weight = weightAt(weights, x, y);
      const form = dot(
        u,
        dot(get(own + x), u, get(own + x + step), add(v, v)),
        get(own + x + 2 * step),
        mul(v, v),
      );
      along = mad(weight, dot(u, get(b + x), v, get(b + x + step)), along);
      energy = mad(weight, form, energy);
    }
  }
  store<f32>(to, total(along));
  store<f32>(to + 4, total(energy));
}

/** b −= amount·Mφ */
export function removeShape(structureTensor: Layers, shape: Layers, amount: f32, flowRhs: Layers): void {
  const step = shape.step;
  for (let y = 0; y < shape.height; y++) {
    const own = structureTensor.row(y);
    const b = flowRhs.row(y);
    for (let x: usize = 0, row = shape.row(y), end = shape.rowBytes; x < end; x += 16) {
      const u = mul(get(row + x), all(amount));
      const v = mul(get(row + x + step), all(amount));
      put(b + x, sub(get(b + x), dot(get(own + x), u, get(own + x + step), v)));
      put(b + x + step, sub(get(b + x + step), dot(get(own + x + step), u, get(own + x + 2 * step), v)));
    }
  }
}

/** to = keep·to + amount·from, over `count` layers. */
export function blendLayers(from: Layers, amount: f32, keep: f32, to: Layers, count: i32): void {
  for (
    let x: usize = 0, a = from.data, b = to.data, end = to.step * (count - 1) + to.height * to.stride;
    x < end;
    x += 16
  )
    put(b + x, flush(dot(get(a + x), all(amount), get(b + x), all(keep))));
}

/**
 * field −= the camera's movement: for u and then v, the floats at `terms` times 1, x, y, xy, y² and y³, where
 * x and y run from −1 to 1.
 */
export function removeCamera(field: Layers, terms: usize): void {
  for (let row = 0; row < field.height; row++) {
    const y: f32 = (2 * <f32>row + 1) / <f32>field.height - 1;
    for (let column = 0, at = field.row(row); column < field.width; column += 4, at += 16) {
      const x = mad(add(all(<f32>column), f32x4(0.5, 1.5, 2.5, 3.5)), all(2 / <f32>field.width), all(-1));
      put(at, sub(get(at), cameraAt(terms, x, y)));
      put(at + field.step, sub(get(at + field.step), cameraAt(terms + 24, x, y)));
    }
  }
}

function cameraAt(terms: usize, x: v128, y: f32): v128 {
  const level =
    load<f32>(terms) + y * (load<f32>(terms, 8) + y * (load<f32>(terms, 16) + y * load<f32>(terms, 20)));
  return mad(x, all(load<f32>(terms, 4) + y * load<f32>(terms, 12)), all(level));
}

/**
 * Each block's noise, as the variance of a pixel: what its cells show beyond one movement of the whole
 * block, over what noise of unit variance would show. Layer 0 gets it, and layer 1 follows it by `follow`.
 * Layer 2 follows the same for the block as a whole, and layer 3 gets the trace of its M.
 */
export function measureNoise(structureTensor: Layers, flowRhs: Layers, follow: f32, noise: Layers): void {
  const step = structureTensor.step;
  const stride = structureTensor.stride;
  for (let y = 0; y < noise.height; y++) {
    for (let x = 0; x < noise.width; x++) {
      const own = structureTensor.row(4 * y) + 16 * x;
      const b = flowRhs.row(4 * y) + 16 * x;
      const trace = blockTotal(own, stride) + blockTotal(own + 2 * step, stride) + 1e-3;
      const xx = blockTotal(own, stride) + 0.001 * trace;
      const xy = blockTotal(own + step, stride);
      const yy = blockTotal(own + 2 * step, stride) + 0.001 * trace;
      const inverse: f32 = 1 / (xx * yy - xy * xy);
      const u = all((yy * blockTotal(b, stride) - xy * blockTotal(b + step, stride)) * inverse);
      const v = all((xx * blockTotal(b + step, stride) - xy * blockTotal(b, stride)) * inverse);
      let energy = all(0);
      let fitted = all(0);
      for (let at = 0; at < 4 * stride; at += stride) {
        const p = get(own + at);
        const q = get(own + at + step);
        const r = get(own + at + 2 * step);
        const offX = sub(get(b + at), dot(p, u, q, v));
        const offY = sub(get(b + at + step), dot(q, u, r, v));
        energy = add(energy, dot(offX, offX, offY, offY));
        // The trace of M·(ΣM)⁻¹·M: the noise that the block's own fit has taken.
        fitted = add(
          fitted,
          mad(mul(q, add(p, r)), all(-2 * xy), dot(dot(p, p, q, q), all(yy), dot(q, q, r, r), all(xx))),
        );
      }
      const variance = total(energy) / max<f32>(0.1 * trace, trace - total(fitted) * inverse);
      const at = noise.row(y) + 4 * x;
      const together =
        f32x4.extract_lane(dot(u, all(blockTotal(b, stride)), v, all(blockTotal(b + step, stride))), 0) / 2;
      store<f32>(
        at + 2 * noise.step,
        (1 - follow) * load<f32>(at + 2 * noise.step) + follow * together + 1e-12,
      );
      store<f32>(at + 3 * noise.step, trace);
      store<f32>(at, variance);
      store<f32>(at + noise.step, (1 - follow) * load<f32>(at + noise.step) + follow * variance + 1e-12);
    }
  }
}

function blockTotal(at: usize, stride: i32): f32 {
  return total(add(add(get(at), get(at + stride)), add(get(at + 2 * stride), get(at + 3 * stride))));
}
