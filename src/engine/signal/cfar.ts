// The one peak detector: ordered-statistic, greatest-of CFAR (Rohling 1983; Hansen and Sawyers 1980). A bin is
// compared with the median of the reference cells on each side, so the floor may slope, and a second peak does
// not raise it. Broad peaks are looked for in Daniell averages of the same periodogram.
import { quantile } from './statistics.ts';

export interface Peak {
  /** In bins of the periodogram. */
  readonly bin: number;
  /** The independent bins that were averaged. */
  readonly width: number;
  /** Summed over the width. */
  readonly power: number;
  /** The power over the least that is accepted: 1 or more. */
  readonly margin: number;
}

const WIDTHS = [1, 4, 16, 64];
/** Independent cells on each side: those left out as the peak's own, and those that give the floor. */
const LINE = { guard: 2, reference: 48, least: 8 };
const BROAD = { guard: 1.5, reference: 6, least: 3 };
/** Cycles over the signal. A slower peak cannot be told from drift, nor one nearer half the rate from its mirror image. */
export const FEWEST_CYCLES = 2.5;
const NYQUIST_GUARD = 1.5;
/** The median of n cells is as steady as the mean of this share of them (ln²2 for exponential cells). */
const MEDIAN_EFFICIENCY = 0.48;
/** A tapered periodogram's neighboring bins are not quite independent. */
const LOOKS_A_BIN = 0.75;
/** An interpolated floor is at least this share of the higher side, which is what white noise gives. */
const STEEPEST = 0.4;
/** Real noise is not stationary, so a long average is never as steady as its length promises. */
const MOST_LOOKS = 16;

/** P(X/Y > ratio) for means of `looks` and `referenceLooks` exponential variables: the tail of an F distribution. */
function tailProbability(ratio: number, looks: number, referenceLooks: number): number {
  const odds = (looks * ratio) / referenceLooks;
  let term = (1 + odds) ** -referenceLooks;
  let sum = 0;
  for (let at = 0; at < looks; at++) {
    sum += term;
    term *= ((referenceLooks + at) / (at + 1)) * (odds / (1 + odds));
  }
  return sum;
}

const thresholds = new Map<number, number>();

/** The multiple of the reference cells' median that noise exceeds with this probability. */
function cfarThreshold(probability: number, looks: number, cells: number): number {
  const halvings = Math.ceil(-Math.log2(probability));
  const key = (halvings * 256 + looks) * 256 + cells;
  let threshold = thresholds.get(key);
  if (threshold) return threshold;
  let [low, high] = [1, 1e9];
  for (let round = 0; round < 24; round++) {
    const middle = Math.sqrt(low * high);
    if (tailProbability(middle, looks, MEDIAN_EFFICIENCY * cells * looks) > 2 ** -halvings) low = middle;
    else high = middle;
  }
  // A gamma variable's median is about its mean less a third of a look.
  threshold = high / (1 - 0.307 / looks);
  thresholds.set(key, threshold);
  return threshold;
}

const whiteNoises = new Map<number, Float64Array>();

/** White noise rises with frequency among differences, so with too few cells above a bin, those below stand for that much more. */
function whiteNoiseOf(bins: number): Float64Array {
  if (whiteNoises.size > 16) whiteNoises.clear();
  const known =
    whiteNoises.get(bins) ??
    Float64Array.from({ length: bins }, (_, bin) => Math.sin(((Math.PI / 2) * (bin + 0.5)) / bins) ** 2);
  whiteNoises.set(bins, known);
  return known;
}

/** Means over `size` bins, every half of that. */
function daniell(power: Float64Array, size: number): Float64Array {
  const halves = new Float64Array(Math.floor(power.length / (size / 2)));
  for (let at = 0, bin = 0; at < halves.length; at++)
    for (const end = bin + size / 2; bin < end; bin++) halves[at] += power[bin] / size;
  for (let at = halves.length - 1; at > 0; at--) halves[at] += halves[at - 1];
  return halves;
}

/** With `whiteNoise`, a cell in which that is lower is raised to match. */
function referenceCell(
  cells: Float64Array,
  at: number,
  away: number,
  whiteNoise: Float64Array | undefined,
): number {
  return whiteNoise
    ? cells[at + away] * Math.max(1, whiteNoise[at] / whiteNoise[at + away])
    : cells[at + away];
}

/** Of `count` independent cells on one side, past the guard. 0 if there are none. */
function referenceMedian(
  cells: Float64Array,
  at: number,
  side: number,
  count: number,
  guard: number,
  stride: number,
  whiteNoise: Float64Array | undefined,
): number {
  const values: number[] = [];
  for (let index = 0; index < count; index++)
    values.push(referenceCell(cells, at, side * Math.round((guard + index) * stride), whiteNoise));
  return count > 0 ? quantile(values, 0.5) : 0;
}

/**
 * The peaks of a periodogram whose independent bins lie `spread` apart. Gaussian noise gives one with probability
 * `falseAlarm` at most. That is shared evenly among the widths and the octaves, so a slow peak is not held to the
 * threshold that the many fast bins need. `looksABin` is for a mean of several periodograms. Where the floor
 * `isPowerLaw`, it is interpolated between the sides, which finds a line on a slope at about half the power.
 */
export function detectPeaks(
  power: Float64Array,
  spread: number,
  falseAlarm: number,
  { widths = WIDTHS, looksABin = 1, isPowerLaw = false } = {},
): Peak[] {
  const peaks: Peak[] = [];
  for (const width of widths) {
    const size = width === 1 ? 1 : 2 * Math.round((width * spread) / 2);
    const cells = width === 1 ? power : daniell(power, size);
    const [stride, hop] = width === 1 ? [spread, 1] : [2, size / 2];
    const whiteNoise = whiteNoiseOf(cells.length);
    const { guard, reference, least } = width === 1 ? LINE : BROAD;
    const looks = Math.max(
      1,
      Math.min(MOST_LOOKS, Math.round(looksABin * (width > 1 ? LOOKS_A_BIN * width : 1))),
    );
    const last = cells.length - 1 - (width === 1 ? Math.ceil(NYQUIST_GUARD * spread) : 1);
    // Maximizing between independent bins about doubles the trials.
    const budget = falseAlarm / (2 * widths.length * Math.log(cells.length / stride));
    const lowest = cfarThreshold(Math.min(0.01, budget / FEWEST_CYCLES), looks, 2 * reference);
    for (let at = Math.ceil(FEWEST_CYCLES * stride - 0.5); at <= last; at++) {
      const own = cells[at];
      if (own <= cells[at - 1] || own < cells[at + 1]) continue;
      const cycles = at / stride;
      const below = Math.max(0, Math.min(reference, Math.floor(cycles - guard + 0.25)));
      const above = Math.max(
        0,
        Math.min(
          reference,
          Math.max(least, Math.floor(cycles)),
          Math.floor((cells.length - 1 - at) / stride - guard + 1),
        ),
      );
      const scaling = above < least ? whiteNoise : undefined;
      // Most bins fail within a few comparisons, which spares them the medians.
      const side = above > below ? 1 : -1;
      const count = Math.max(above, below);
      let misses = 0;
      for (let index = 0; index < count && 2 * misses <= count; index++)
        if (lowest * referenceCell(cells, at, side * Math.round((guard + index) * stride), scaling) > own)
          misses++;
      if (2 * misses > count || below + above < least) continue;
      const lower = referenceMedian(cells, at, -1, below, guard, stride, scaling);
      const upper = referenceMedian(cells, at, 1, above, guard, stride, scaling);
      let floor = Math.max(lower, upper);
      if (isPowerLaw && width === 1 && Math.min(below, above) >= least) {
        // A power law is a straight line in the logarithms, through each side's median at its middle cell.
        const [down, up] = [
          cycles / (cycles - guard - (below - 1) / 2),
          (cycles + guard + (above - 1) / 2) / cycles,
        ].map(Math.log);
        floor = Math.max(STEEPEST * floor, lower * (upper / lower) ** (down / (down + up)) || 0);
      }
      const margin = own / (floor * cfarThreshold(budget / cycles, looks, below + above));
      if (margin >= 1) peaks.push({ bin: at * hop, width, power: own * width, margin });
    }
  }
  return peaks;
}

/** The mean power of the noise around a bin, from the median of the independent bins on both sides. */
export function noiseAround(
  powerAt: (bin: number) => number,
  bins: number,
  bin: number,
  spread: number,
  width = 1,
): number {
  const cells: number[] = [];
  for (let index = 0; index < 10; index++) {
    const away = Math.round(spread * (1 + width) * (1 + index / 2));
    if (bin - away >= spread) cells.push(powerAt(bin - away));
    if (bin + away < bins) cells.push(powerAt(bin + away));
  }
  return cells.length > 0 ? quantile(cells, 0.5) / Math.LN2 : Infinity;
}
