// The record of the skin: what is measured from the frames, once, for the pulse.
import { LeastSquares } from '../../signal/least-squares.ts';
import { quantile } from '../../signal/statistics.ts';
import type { Face } from '../face/search.ts';
import type { Rgb } from '../hue.ts';
import type { Lattice } from '../lattice.ts';
import { HEAD_SIDE, type SkinSample } from '../sampler.ts';
import { Patches } from './patches.ts';
import { facelessScene, faceScene, type Scene, type Weighted } from './scene.ts';

/** Samples a true second, whatever the frame rate. */
export const RATE = 30;
/** Each group has three channels: red, green and blue, or else x, y and turn. */
export const GROUPS = ['skin', 'part', 'around', 'scatter', 'movement'] as const;
export const CHANNELS = 3 * GROUPS.length;
const KEPT_SAMPLES = 24 * RATE;
const KEPT_FRAMES = 900;
const SORT_SECONDS = 0.25;
/** A frame in which the patches scatter this many times more than usual is a keyframe or a knock. */
const JOLT = 1.8;
/** With no face, movement is told as if one were this many patches wide. */
const PATCHES_A_FACE = 10;

/**
 * Steps from sample to sample. A color's are shares of its level, and a movement's are shares of a face's side.
 * `scatter` is the skin with half its patches negated, which cancels the pulse and leaves the noise.
 */
export type SkinRecord = Record<(typeof GROUPS)[number], Rgb<Float64Array>>;

export class SkinRecorder {
  scene: Scene | undefined;
  readonly patches: Patches;
  /** The last frame's steps, by channel. */
  readonly steps = new Float64Array(CHANNELS);
  /** Of each of the last frames. */
  frameDifference: number[] = [];
  /** Samples and true seconds since this skin was first seen. */
  length = 0;
  seconds = 0;
  private readonly channels = Array.from({ length: CHANNELS }, () => new Float64Array(KEPT_SAMPLES));
  private readonly pending = new Float64Array(CHANNELS);
  private face: Face | undefined;
  private sortedAt = 0;
  /** How far the skin's patches disagree in each of the last frames, and as a rule. */
  private scatters: number[] = [];
  private usualScatter = Infinity;

  /** `shares` says how far each of the frame's patches has been seen to pulse. */
  constructor(
    private readonly lattice: Lattice,
    private readonly shares: ArrayLike<number>,
  ) {
    this.patches = new Patches(lattice.columns * lattice.rows + HEAD_SIDE ** 2);
  }

  /** `elapsed` is the true time since the last frame. At 0, the frame takes the last one's place. */
  take({ colors, face, change, frameDifference }: SkinSample, elapsed: number): void {
    const { patches, steps, lattice } = this;
    if (change === 'new') this.clear();
    const isSmooth = change === 'moved' && elapsed > 0;
    patches.take(colors, isSmooth ? elapsed : 0, this.scene?.isFingertip);
    if (!this.scene || this.seconds - this.sortedAt >= SORT_SECONDS) {
      this.scene = face
        ? faceScene(colors, patches, lattice, face)
        : facelessScene(colors, patches, lattice, this.shares);
      this.sortedAt = this.seconds;
      this.scatters = this.scatters.slice(-3 * RATE);
      this.usualScatter = this.scatters.length > 4 ? quantile(this.scatters, 0.7) : Infinity;
    }
    steps.fill(0);
    if (isSmooth) this.measure(this.scene, face);
    this.face = face;
    if (change === 'new' || elapsed === 0) return;
    if (this.frameDifference.push(frameDifference) > 2 * KEPT_FRAMES)
      this.frameDifference.splice(0, KEPT_FRAMES);
    this.resample(elapsed);
  }

  /** The last so many samples, or as many as there are. */
  last(count: number): SkinRecord {
    const length = Math.min(count, this.length, KEPT_SAMPLES);
    const read = (values: Float64Array) =>
      Float64Array.from({ length }, (_, at) => values[(this.length - length + at) % KEPT_SAMPLES]);
    return Object.fromEntries(
      GROUPS.map((name, at) => [name, this.channels.slice(3 * at, 3 * at + 3).map(read)]),
    ) as SkinRecord;
  }

  private clear(): void {
    this.patches.forget();
    this.pending.fill(0);
    this.frameDifference = [];
    this.scatters = [];
    this.scene = undefined;
    this.length = 0;
    this.seconds = 0;
  }

  private measure({ skin, part, around, isFingertip }: Scene, face: Face | undefined): void {
    const { steps, patches } = this;
    const sum = (some: Weighted, to: number, isScattered = false) => {
      for (const [weight, patch] of some) {
        // A fixed sign that looks random: the golden ratio's multiples.
        const signed = isScattered && (patch * 0.618034) % 1 < 0.5 ? -weight : weight;
        for (let channel = 0; channel < 3; channel++)
          steps[to + channel] +=
            signed * (patches.steps[3 * patch + channel] - (isScattered ? steps[channel] : 0));
      }
    };
    for (const [at, some] of [skin, part, around].entries()) sum(some, 3 * at);
    sum(skin, 9, true);
    let scatter = 0;
    for (const [, patch] of skin) scatter += Math.abs(patches.steps[3 * patch + 1] - steps[1]) / skin.length;
    this.scatters.push(scatter);
    // A codec may renew a fingertip's plain picture only when a beat comes.
    if (scatter > JOLT * this.usualScatter && !isFingertip) steps.fill(0);
    const before = this.face;
    if (face && before)
      steps.set(
        [(face.x - before.x) / face.side, (face.y - before.y) / face.side, (face.angle - before.angle) / 2],
        12,
      );
    else if (skin.length >= 6 && !isFingertip) steps.set(this.flowOf(skin), 12);
  }

  /** Lucas and Kanade's equation over the patches' own green, with a change of light beside it. */
  private flowOf(skin: Weighted): number[] {
    const { levels, steps } = this.patches;
    const { columns, rows } = this.lattice;
    const slope = (from: number, to: number) =>
      (PATCHES_A_FACE * (levels[3 * to + 1] - levels[3 * from + 1])) /
      (levels[3 * to + 1] + levels[3 * from + 1]);
    const fit = new LeastSquares(3);
    for (const [, at] of skin)
      fit.add([
        slope(at - Number(at % columns > 0), at + Number(at % columns < columns - 1)),
        slope(at < columns ? at : at - columns, at + columns < columns * rows ? at + columns : at),
        1,
        -steps[3 * at + 1],
      ]);
    return fit.solve(1e-3)[0].slice(0, 2);
  }

  /** Spreads a frame's steps evenly over its time. */
  private resample(elapsed: number): void {
    const { steps, pending, channels } = this;
    const end = this.seconds + elapsed;
    for (;;) {
      const edge = (this.length + 1) / RATE;
      const share = (Math.min(edge, end) - this.seconds) / elapsed;
      for (let at = 0; at < CHANNELS; at++) pending[at] += share * steps[at];
      this.seconds = Math.min(edge, end);
      if (edge > end + 1e-6) return;
      for (let at = 0; at < CHANNELS; at++) channels[at][this.length % KEPT_SAMPLES] = pending[at];
      pending.fill(0);
      this.length++;
    }
  }
}
