// What else could have made a rhythm in the skin's color: noise, light, movement or the codec.
import { mean, mix } from '../../signal/statistics.ts';
import type { Rgb } from '../hue.ts';
import { blend, type Weighted } from './patches.ts';
import { binOf, noiseFloor, powerOf, project, type RateTransform, SPECTRUM_HZ } from './rates.ts';
import type { Scene } from './scene.ts';

/** A pulse changes green by at least this share of its level, and light or movement is the cause past the second. */
const [FAINTEST, STRONGEST] = [0.00002, 0.03];
/** Red less this share of green holds next to nothing of a pulse. */
const RED_SHARE = 0.55;
/** The change that a movement by a face's side could make: in color, and in brightness. */
const BY_MOVEMENT = { color: 0.05, brightness: 0.1 };
/** How far a rhythm unlike blood's counts against one: in color, and in brightness. */
const BY_LIGHT = { color: 0.25, brightness: 2 };
/** The shares of their power that count, by what they are. */
const SHARES = {
  grain: 0.8,
  scatter: 0.7,
  slower: 0.15,
  flicker: 0.1,
  harmonic: 0.05,
  sliding: 0.3,
  uneven: 0.05,
};
/** The bins this far under a rate lie clear of its own peak. */
const [NEAR_BINS, FAR_BINS] = [9, 16];
/** Where keyframes beat, or a lamp flickers by this much, a pulse must stand so many times higher. */
const [KEYFRAME_BAR, FLICKER, FLICKER_BAR] = [4, 0.002, 2.5];
const SHUFFLES = 3;

export type Obstacle = 'light' | 'movement' | 'noise';

/** What stands so many times over its own noise, and a little to each side of that. */
function peaksOf(power: Float64Array, times: number): Float64Array {
  const floor = noiseFloor(power);
  const peaks = power.map((value, bin) => Math.max(0, value - times * floor[bin]));
  return peaks.map((own, bin) =>
    Math.max(own, peaks[bin - 2] ?? 0, peaks[bin - 1] ?? 0, peaks[bin + 1] ?? 0, peaks[bin + 2] ?? 0),
  );
}

/** The power at somewhat slower rates. Where that is as high, a rate is on the shoulder of a drift, and no peak. */
const slowerThan = (power: Float64Array, bin: number): number =>
  mean(power.subarray(Math.max(0, bin - FAR_BINS), Math.max(0, bin - NEAR_BINS) + 1));

/** Codecs and edges bend a foreign rhythm, which gives it harmonics. */
const withHarmonics = (peaks: Float64Array): Float64Array =>
  peaks.map(
    (value, bin) =>
      value +
      SHARES.harmonic *
        ((peaks[binOf(SPECTRUM_HZ[bin] / 2)] ?? 0) + (peaks[binOf(SPECTRUM_HZ[bin] / 3)] ?? 0)),
  );

/** The same patches with signs that cancel all that they share, and leave their noise. */
const shuffled = (skin: Weighted, turn: number): Weighted =>
  skin.map(([weight, patch], at) => [
    Math.floor((at >> 1) * (0.764 + 0.236 * turn)) % 2 ? weight : -weight,
    patch,
  ]);

/** The squared change that a unit of movement makes, as shades slide under patches that stay put. */
function slideOf(skin: Weighted, weights: Rgb<number>, { slopesOf }: Scene): number {
  const shared = [0, 0];
  for (const [weight, patch] of skin)
    for (const [axis, slopes] of slopesOf?.(patch).entries() ?? [])
      shared[axis] += weight * slopes.reduce((sum, value, at) => sum + value * weights[at], 0);
  return Math.hypot(...shared) ** 2;
}

export class Confounds {
  /** The surroundings' green and the skin's movement: as steps, and as tones. */
  readonly steps: Float64Array[];
  readonly tones: Float64Array[];
  private readonly around: Float64Array[];
  private readonly moved: Float64Array;
  private readonly movedPeaks: Float64Array;
  private readonly flicker: Float64Array;
  private readonly bars: Float64Array;

  constructor(
    private readonly scene: Scene,
    private readonly transform: RateTransform,
  ) {
    const around = blend(scene.around, transform.count);
    const movement = scene.movement.map((each) => transform.tones(each));
    this.around = around.map((each) => transform.tones(each));
    this.steps = [around[1], ...scene.movement];
    this.tones = [this.around[1], ...movement];
    this.moved = mix([
      [0, new Float64Array(transform.bins)],
      ...movement.map((tones) => [1, powerOf(tones)] as const),
    ]);
    this.movedPeaks = withHarmonics(peaksOf(this.moved, 2));
    this.flicker = withHarmonics(peaksOf(powerOf(this.around[1]), 10));
    const flickerBar = Math.max(...this.flicker) > FLICKER ** 2 ? FLICKER_BAR : 1;
    const { keyframeHz = Number.NaN } = scene;
    this.bars = this.moved.map((_, bin) => {
      const offHz = Math.abs(SPECTRUM_HZ[bin] - keyframeHz * Math.round(SPECTRUM_HZ[bin] / keyframeHz));
      return flickerBar * (offHz < 1.1 * transform.resolutionHz ? KEYFRAME_BAR : 1);
    });
  }

  /** For a part of the skin with these tones: gives a projection's power over all that could explain it, and what explains most. */
  judge(skin: Weighted, tones: readonly Float64Array[]) {
    const { transform, moved, movedPeaks, flicker } = this;
    const noiseTones = Array.from({ length: SHUFFLES }, (_, turn) =>
      blend(shuffled(skin, turn), transform.count).map((each) => transform.tones(each)),
    );
    const unlikeBlood = peaksOf(powerOf(project([1, -RED_SHARE, 0], tones)), 3);
    return (weights: Rgb<number>, power: Float64Array) => {
      const floor = noiseFloor(power);
      const scatter = mix(noiseTones.map((each) => [1 / SHUFFLES, powerOf(project(weights, each))]));
      const grain = noiseFloor(scatter);
      // A rhythm that goes up here and down there is movement.
      const uneven = peaksOf(scatter, 5);
      // How much of a change in white light gets through.
      const brightness = Math.min(1, Math.abs(weights[0] + weights[1] + weights[2]));
      const lit = peaksOf(powerOf(project(weights, this.around)), 3);
      const bySliding = SHARES.sliding * slideOf(skin, weights, this.scene);
      const byMovement = (BY_MOVEMENT.color + brightness * BY_MOVEMENT.brightness) ** 2;
      const obstacles: Obstacle[] = [];
      const ratios = power.map((value, bin) => {
        const noise =
          Math.max(
            floor[bin],
            SHARES.grain * grain[bin],
            SHARES.scatter * scatter[bin],
            SHARES.slower * slowerThan(power, bin),
          ) +
          FAINTEST ** 2 +
          (value > STRONGEST ** 2 ? value : 0);
        const light =
          lit[bin] +
          SHARES.flicker * flicker[bin] +
          unlikeBlood[bin] * (BY_LIGHT.color + brightness * BY_LIGHT.brightness);
        const movement =
          movedPeaks[bin] * byMovement + moved[bin] * bySliding + SHARES.uneven * skin.length * uneven[bin];
        obstacles.push(noise > Math.max(light, movement) ? 'noise' : light > movement ? 'light' : 'movement');
        return value / (noise + light + movement) / this.bars[bin];
      });
      return { ratios, obstacles };
    };
  }
}
