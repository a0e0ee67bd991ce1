// How an object looks, on a grid of a few hundred samples, with more weight on it than on its ground.
import { area } from '../image/frame.ts';
import type { Workspace } from '../image/workspace.ts';
import { mean } from '../signal/statistics.ts';
import type { Box, FoundObject } from './object.ts';
import type { Palette } from './palette.ts';
import type { Pose } from './template.ts';
import { CHANNELS, type Grid, type View } from './view.ts';

/** Samples in any template, and places to each side in any search. */
const [FEWEST_SAMPLES, MOST_SAMPLES] = [64, 4096];
export const MOST_REACH = 80;
const MOST_SIDE = 64;
/** The ground shows an object's outline. So a rim of this share of its size counts, but by this much less. */
const RIM = { share: 0.2, weight: 0.35 };
/** The look is the mean of the sightings, up to so many. A pattern that spins, and the ground, average out. */
const MOST_SIGHTINGS = 100;
/** The first look keeps this share, or the mean would drift (Matthews, Ishikawa and Baker 2004). */
const FIRST_SHARE = 0.3;

/** One discordance from those of the colors and of the likeness. */
export const SCORES = {
  /** To recognize it. An outline alone says less, so it must fit a little better. */
  either: (color: number, likeness: number) => Math.min(color, likeness + 0.1),
  /** To place it, with no jump where a shadow changes which of the two fits better. */
  both: (color: number, likeness: number) => (color + likeness) / 2,
  color: (color: number, _likeness: number) => color,
};

/** The memory that all appearances share while they are compared. */
export class MatchBuffers {
  readonly template: number;
  readonly weights: number;
  readonly window: number;
  readonly scores: number;

  constructor(readonly space: Workspace) {
    this.template = space.reserve(4 * CHANNELS * MOST_SAMPLES);
    this.weights = space.reserve(4 * MOST_SAMPLES);
    this.window = space.reserve(4 * CHANNELS * (2 * MOST_REACH + MOST_SIDE) ** 2);
    this.scores = space.reserve(8 * (2 * MOST_REACH + 1) ** 2);
  }

  floatsAt = (address: number, count: number) => this.space.floats.subarray(address / 4, address / 4 + count);
}

/** With no outline, the middle of a box is likelier to be the object than its corners. */
function weightAt(box: Box | FoundObject, u: number, v: number, rim: number): number {
  if (!('has' in box))
    return Math.max(0.1, 1 - 0.6 * ((2 * u) / box.width) ** 2 - 0.6 * ((2 * v) / box.height) ** 2);
  const has = (dx: number, dy: number) => box.has(box.x + u + dx, box.y + v + dy);
  if (has(0, 0)) return 1;
  const ways = Array.from({ length: 8 }, (_, at) => (at * Math.PI) / 4);
  return ways.some((way) => has(rim * Math.cos(way), rim * Math.sin(way))) ? RIM.weight : 0;
}

export class Appearance {
  readonly grid: Grid;
  private readonly weights: Float32Array;
  private readonly look: Float32Array;
  private readonly firstLook: Float32Array;
  private sightings = 1;

  /** It has about so many `samples`, but fewer if they would lie under `leastStep` apart. */
  constructor(
    private readonly buffers: MatchBuffers,
    first: View,
    box: Box | FoundObject,
    private readonly palette: Palette,
    samples: number,
    leastStep = 1,
  ) {
    const rim = 'has' in box ? Math.max(2, RIM.share * Math.sqrt(area(box))) : 0;
    const px = { width: box.width + 2 * rim, height: box.height + 2 * rim };
    const step = Math.max(
      1,
      Math.min(leastStep, Math.sqrt(area(px) / FEWEST_SAMPLES)),
      Math.sqrt(area(px) / samples),
      Math.max(px.width, px.height) / MOST_SIDE,
    );
    const [width, height] = [px.width, px.height].map((side) => Math.max(3, Math.round(side / step)));
    this.grid = { width, height, step };
    const weights = Float32Array.from({ length: width * height }, (_, at) =>
      weightAt(
        box,
        step * ((at % width) - (width - 1) / 2),
        step * (Math.floor(at / width) - (height - 1) / 2),
        rim,
      ),
    );
    const total = mean(weights) * weights.length;
    this.weights = weights.map((weight) => weight / total);
    this.firstLook = this.lookAt(first, { x: box.x, y: box.y, re: 1, im: 0 });
    this.look = this.firstLook.slice();
  }

  learn(view: View, pose: Pose): void {
    const share = 1 / Math.min(++this.sightings, MOST_SIGHTINGS);
    const { look, firstLook } = this;
    const seen = this.lookAt(view, pose);
    for (let at = 0; at < look.length; at++)
      look[at] += share * (seen[at] + FIRST_SHARE * (firstLook[at] - seen[at]) - look[at]);
  }

  /** The samples at a pose, less their weighted mean. */
  lookAt(view: View, pose: Pose): Float32Array {
    const samples = view.sample(pose, this.grid);
    this.palette.mark(samples);
    const means = new Float32Array(CHANNELS);
    for (let at = 0; at < samples.length; at++)
      means[at % CHANNELS] += this.weights[Math.floor(at / CHANNELS)] * samples[at];
    return samples.map((value, at) => value - means[at % CHANNELS]);
  }

  /** The discordance at each of some places around a pose, one step apart. Valid until the next call. */
  compare(
    view: View,
    pose: Pose,
    { places = { width: 1, height: 1 }, look = this.look, score = SCORES.either } = {},
  ): Float32Array {
    const { template, weights, window, scores, floatsAt, space } = this.buffers;
    const { width, height, step } = this.grid;
    const wide = { width: width + places.width - 1, height: height + places.height - 1, step };
    space.floats.set(look, template / 4);
    space.floats.set(this.weights, weights / 4);
    const samples = view.sample(pose, wide, floatsAt(window, CHANNELS * area(wide)));
    this.palette.mark(samples);
    space.kernels.discordance(template, weights, width, height, window, places.width, places.height, scores);
    const both = floatsAt(scores, 2 * area(places));
    for (let at = 0; at < area(places); at++) both[at] = score(both[2 * at], both[2 * at + 1]);
    return both.subarray(0, area(places));
  }
}
