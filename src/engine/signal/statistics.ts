/** Quantiles are taken so often that a new copy for each would be most of an analysis's garbage. */
let workspace = new Float64Array(1024);

/** By Hoare's selection, which spares most of a sort. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const { length } = values;
  if (length > workspace.length) workspace = new Float64Array(length);
  const all = workspace;
  const rank = Math.min(length - 1, Math.floor(share * length));
  let hasNaN = false;
  for (let at = 0; at < length; at++) {
    all[at] = values[at];
    hasNaN ||= Number.isNaN(all[at]);
  }
  if (hasNaN) return all.subarray(0, length).sort()[rank];
  for (let first = 0, last = length - 1; first < last; ) {
    const pivot = all[rank];
    let low = first;
    let high = last;
    while (low <= high) {
      while (all[low] < pivot) low++;
      while (all[high] > pivot) high--;
      if (low > high) break;
      const swapped = all[low];
      all[low++] = all[high];
      all[high--] = swapped;
    }
    if (high < rank) first = low;
    if (rank < low) last = high;
  }
  return all[rank];
}

/** The standard deviation of a wave's white noise, from the median of its differences. */
export const noiseOf = (differences: ArrayLike<number>): number =>
  quantile(absolute(differences), 0.5) / 0.954;

/** A typed array's own `from` and `map` box every number. */
export function absolute(values: ArrayLike<number>): Float64Array {
  const sizes = new Float64Array(values.length);
  for (let at = 0; at < sizes.length; at++) sizes[at] = Math.abs(values[at]);
  return sizes;
}

/** A typed array's own `filter` boxes every number, which is ten times the memory. */
export function withoutNaN(values: Float32Array): Float32Array {
  const known = new Float32Array(values.length);
  let count = 0;
  for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) known[count++] = values[at];
  return known.subarray(0, count);
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum / values.length;
}

/** Σ weight · signal */
export function mix(terms: readonly (readonly [weight: number, signal: Float64Array])[]): Float64Array {
  const result = new Float64Array(terms[0][1].length);
  for (const [weight, signal] of terms)
    for (let at = 0; at < result.length; at++) result[at] += weight * signal[at];
  return result;
}

/** The signal less its running mean over `samples`. */
export function detrend(values: Float64Array, samples: number): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let at = 0; at < values.length; at++) sums[at + 1] = sums[at] + values[at];
  const reach = Math.max(1, Math.round(samples / 2));
  const result = values.slice();
  for (let at = 0; at < values.length; at++) {
    const from = Math.max(0, at - reach);
    const to = Math.min(values.length, at + reach + 1);
    result[at] -= (sums[to] - sums[from]) / (to - from);
  }
  return result;
}

export const meanSquare = (values: Float64Array): number => dot(values, values) / values.length;

/** 0 up to `from`, 1 from `to` on, and a smooth rise between. */
export function smoothStep(value: number, from: number, to: number): number {
  const share = Math.max(0, Math.min(1, (value - from) / (to - from)));
  return share * share * (3 - 2 * share);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** The running sum. */
export function sumsOf(steps: Float64Array): Float64Array {
  const sums = steps.slice();
  for (let at = 1; at < sums.length; at++) sums[at] += sums[at - 1];
  return sums;
}

/** The running mean over `samples`, centered. */
export const movingAverage = (values: Float64Array, samples: number): Float64Array =>
  mix([
    [1, values],
    [-1, detrend(values, samples)],
  ]);

/** Pearson's. It is 0 if either is constant. */
export function correlation(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const [meanA, meanB] = [mean(a), mean(b)];
  let [aa, bb, ab] = [0, 0, 0];
  for (let at = 0; at < a.length; at++) {
    aa += (a[at] - meanA) ** 2;
    bb += (b[at] - meanB) ** 2;
    ab += (a[at] - meanA) * (b[at] - meanB);
  }
  return ab / Math.sqrt(aa * bb) || 0;
}
