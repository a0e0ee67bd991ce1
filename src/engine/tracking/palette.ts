// How likely a color is to be an object's, and not its ground's (Swain and Ballard 1991). That likeness shows the
// object's outline before any ground, whether lighter or darker.
import type { Box, FoundObject } from './object.ts';
import { CHANNELS, type View } from './view.ts';

/** Bins along each channel, and levels to a bin. */
const [BINS, BIN_LEVELS] = [32, 10];
/** Bins over which a color is spread, in luma and in chroma. A shadow changes luma most. */
const SPREAD = [2.5, 1.5, 1.5];
/** Samples across the object and as much ground again. */
const SIDE = 24;
/** Of the object's likeliest color: the density that a color needs to count. */
const RARE = 0.15;
/** Levels that a sure likeness counts for. */
const FULL = 100;

const binOf = (level: number) => Math.max(0, Math.min(BINS - 1, Math.floor(level / BIN_LEVELS + BINS / 2)));

const indexOf = (samples: Float32Array, at: number) =>
  (binOf(samples[at]) * BINS + binOf(samples[at + 1])) * BINS + binOf(samples[at + 2]);

/** A Gaussian kernel density of the counts, with a peak of 1. */
function densityOf(counts: Float32Array): Float32Array {
  let density = counts;
  for (const [channel, spread] of SPREAD.entries()) {
    const [stride, next] = [BINS ** (2 - channel), new Float32Array(counts.length)];
    for (let at = 0; at < next.length; at++) {
      const bin = Math.floor(at / stride) % BINS;
      for (let other = 0; density[at] > 1e-3 && other < BINS; other++)
        next[at + (other - bin) * stride] += density[at] * Math.exp(-0.5 * ((other - bin) / spread) ** 2);
    }
    density = next;
  }
  const peak = density.reduce((a, b) => Math.max(a, b));
  return density.map((value) => value / peak);
}

export class Palette {
  private readonly likeness: Float32Array;

  /** A box with no outline is taken to hold its object in its middle. */
  constructor(view: View, object: Box | FoundObject) {
    const step = (2 * Math.max(object.width, object.height)) / SIDE;
    const samples = view.sample(
      { x: object.x, y: object.y, re: 1, im: 0 },
      { width: SIDE, height: SIDE, step },
    );
    const counts = [0, 1].map(() => new Float32Array(BINS ** 3));
    for (let at = 0; at < SIDE * SIDE; at++) {
      const [u, v] = [at % SIDE, Math.floor(at / SIDE)].map((own) => step * (own - (SIDE - 1) / 2));
      const isOwn =
        'has' in object
          ? object.has(object.x + u, object.y + v)
          : Math.hypot(u / object.width, v / object.height) < 1 / 3;
      counts[Number(isOwn)][indexOf(samples, CHANNELS * at)]++;
    }
    const [ground, own] = counts.map(densityOf);
    this.likeness = own.map((density, at) => (FULL * density) / (density + ground[at] + RARE));
  }

  /** Writes each sample's likeness into its last channel. */
  mark(samples: Float32Array): void {
    for (let at = 0; at < samples.length; at += CHANNELS)
      samples[at + 3] = this.likeness[indexOf(samples, at)];
  }
}
