// A field's size, block by block. The prior that gives a field its outlines also flattens it.
import { Layers, Plane } from '../image/plane';
import { add, all, dot, get, mad, mul, put, total } from '../simd';

/** Writes φᵀb and φᵀMφ for each block, whose ratio is the scale that fits it. */
export function sumScales(structureTensor: Layers, flowRhs: Layers, field: Layers, sums: Layers): void {
  const step = field.step;
  for (let y = 0; y < sums.height; y++) {
    for (let x = 0; x < sums.width; x++) {
      let along = all(0);
      let energy = all(0);
      for (let row = 4 * y; row < 4 * y + 4; row++) {
        const own = structureTensor.row(row) + 16 * x;
        const b = flowRhs.row(row) + 16 * x;
        const u = get(field.row(row) + 16 * x);
        const v = get(field.row(row) + 16 * x + step);
        along = add(along, dot(u, get(b), v, get(b + step)));
        energy = add(
          energy,
          dot(u, dot(get(own), u, get(own + step), add(v, v)), get(own + 2 * step), mul(v, v)),
        );
      }
      store<f32>(sums.row(y) + 4 * x, total(along));
      store<f32>(sums.row(y) + 4 * x + sums.step, total(energy));
    }
  }
}

/** Multiplies the field by the blocks' scales, interpolated bilinearly between their centres. */
export function scaleField(scales: Plane, field: Layers): void {
  for (let y = 0; y < field.height; y++) {
    const near = scales.row(y >> 2);
    const far = scales.row(max(0, min(scales.height - 1, (y >> 2) + (y & 2 ? 1 : -1))));
    const share: f32 = abs<f32>(<f32>(y & 3) - 1.5) / 4;
    for (let x = 0, at = field.row(y); x < scales.width; x++, at += 16) {
      let scale = all(0);
      for (let side = -1; side <= 1; side++) {
        const column = 4 * max(0, min(scales.width - 1, x + side));
        const value = load<f32>(near + column) + share * (load<f32>(far + column) - load<f32>(near + column));
        const weights =
          side < 0
            ? f32x4(0.375, 0.125, 0, 0)
            : side > 0
              ? f32x4(0, 0, 0.125, 0.375)
              : f32x4(0.625, 0.875, 0.875, 0.625);
        scale = mad(all(value), weights, scale);
      }
      put(at, mul(get(at), scale));
      put(at + field.step, mul(get(at + field.step), scale));
    }
  }
}
