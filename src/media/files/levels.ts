// Footage of more than 8 bits often uses a small part of its range. That part is spread over 8 bits.

/** The values that become black and white. */
export interface Levels {
  readonly black: number;
  readonly white: number;
}

export type Range = readonly [low: number, high: number];

/** Frames that are sampled, evenly through the footage. */
const SAMPLED_FRAMES = 5;
/** Samples at each end that may be hot or dead pixels: this share of a frame, and at least so many. */
const OUTLIERS = { share: 1e-4, least: 2 };
/** Of the span, for frames that are brighter or darker than the sampled ones. */
const HEADROOM = 0.08;
/** Samples of a frame that are enough. */
const MOST_SAMPLES = 1 << 18;

export const sampledIndexes = (count: number): number[] => [
  ...new Set(
    Array.from({ length: SAMPLED_FRAMES }, (_, at) => Math.round((at * (count - 1)) / (SAMPLED_FRAMES - 1))),
  ),
];

/** The values that one frame uses. */
export function rangeOf(samples: ArrayLike<number>): Range {
  // An odd stride that is no multiple of 3 meets every column and every color.
  const stride = 6 * Math.floor(samples.length / MOST_SAMPLES / 6) + 1;
  const sorted = Float32Array.from({ length: samples.length / stride }, (_, at) => samples[at * stride])
    .filter(Number.isFinite)
    .sort();
  const skipped = Math.min(sorted.length >> 3, OUTLIERS.least + Math.floor(OUTLIERS.share * sorted.length));
  return [sorted[skipped] ?? Infinity, sorted[sorted.length - 1 - skipped] ?? -Infinity];
}

/** `top` is the largest value that the format holds. Undefined where over half of that range is used. */
export function levelsOf(ranges: readonly Range[], top: number): Levels | undefined {
  const low = Math.min(...ranges.map((range) => range[0]));
  const high = Math.max(...ranges.map((range) => range[1]));
  if (!(high > low) || (low >= 0 && high - low > top / 2)) return undefined;
  const room = HEADROOM * (high - low);
  // Black stays at 0 where that costs little, so that brightness keeps its ratios.
  return { black: low >= 0 && low < high / 4 ? 0 : low - room, white: Math.min(top, high + room) };
}

export const describeLevels = ({ black, white }: Levels): string =>
  `The footage uses part of its range, so values from ${Number(black.toPrecision(3))} to ${Number(white.toPrecision(3))} are spread from black to white.`;
