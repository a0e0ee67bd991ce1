import { add, all, get, mad, mul, sub, total } from '../simd';

/**
 * One less Lin's concordance correlation (Lin 1989) of a template with each place of a window, weighted: 0 for the
 * same look, and 1 for none. Unlike Pearson's, it tells a faint smudge from a bright ball of the same shape.
 * A sample is three floats of color and one of likeness, and each place gets a score for each of the two.
 * The template's
 * samples have a weighted mean of 0, and the weights a sum of 1.
 */
export function discordance(
  template: usize,
  weights: usize,
  width: i32,
  height: i32,
  window: usize,
  columns: i32,
  rows: i32,
  to: usize,
): void {
  let own = all(0);
  for (let at = 0; at < width * height; at++)
    own = mad(
      mul(get(template + 16 * at), v128.load32_splat(weights + 4 * at)),
      get(template + 16 * at),
      own,
    );
  const pitch = 16 * (columns + width - 1);
  for (let place = 0; place < columns * rows; place++) {
    const corner = window + (place / columns) * pitch + 16 * (place % columns);
    let sums = all(0);
    let squares = sums;
    let products = sums;
    for (let row = 0, at = 0; row < height; row++) {
      for (let from = corner + row * pitch, end = at + width; at < end; at++, from += 16) {
        const weighted = mul(get(from), v128.load32_splat(weights + 4 * at));
        sums = add(sums, weighted);
        squares = mad(weighted, get(from), squares);
        products = mad(weighted, get(template + 16 * at), products);
      }
    }
    // A floor under each variance keeps two blank places from agreeing.
    const variances = add(own, sub(squares, mul(sums, sums)));
    const likeness = f32x4.extract_lane(products, 3);
    const spread = f32x4.extract_lane(variances, 3);
    const byColor = ((total(products) - likeness) * 2) / (total(variances) - spread + 1);
    store<f32>(to + 8 * place, <f32>1 - byColor);
    store<f32>(to + 8 * place + 4, <f32>1 - (likeness * 2) / (spread + 50));
  }
}
