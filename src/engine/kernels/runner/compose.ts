import { Plane, putBytes } from '../image/plane';
import { get } from '../simd';

function blend(clean: v128, amplified: v128, weight: v128, changeOnly: bool): v128 {
  const change = i16x8.q15mulr_sat_s(i16x8.sub(amplified, clean), weight);
  return i16x8.add(changeOnly ? i16x8.splat(128) : clean, change);
}

/**
 * amplified ← (clean, or mid-gray) + column weight · row weight · (amplified − clean).
 * The weights are 16-bit fractions of 32767.
 */
export function compose(
  clean: Plane,
  amplified: Plane,
  columns: usize,
  rows: usize,
  changeOnly: bool,
  top: i32,
  bottom: i32,
): void {
  const width = clean.width;
  for (let y = top; y < bottom; y++) {
    const rowWeight = v128.load16_splat(rows + 2 * y);
    const source = clean.row(y);
    const out = amplified.row(y);
    for (let x = 0; x < width; x += 16) {
      const a = get(source + x);
      const b = get(out + x);
      const lowWeight = i16x8.q15mulr_sat_s(get(columns + 2 * x), rowWeight);
      const highWeight = i16x8.q15mulr_sat_s(get(columns + 2 * x + 16), rowWeight);
      const low = blend(i16x8.extend_low_i8x16_u(a), i16x8.extend_low_i8x16_u(b), lowWeight, changeOnly);
      const high = blend(i16x8.extend_high_i8x16_u(a), i16x8.extend_high_i8x16_u(b), highWeight, changeOnly);
      putBytes(out + x, i8x16.narrow_i16x8_u(low, high), width - x);
    }
  }
}
