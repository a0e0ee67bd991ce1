// Follows the pulse through time. Twice a second it weighs the last seconds, and adds them to its belief.

import { BandPass } from '../../signal/band-pass.ts';
import { SeriesBuffer } from '../../signal/series.ts';
import { recentShare } from '../../signal/tone.ts';
import type { Face } from '../face/search.ts';
import type { Lattice } from '../lattice.ts';
import { HEAD_SIDE, type SkinSample } from '../sampler.ts';
import { advanceBelief, type Belief, likeliest } from './belief.ts';
import { combineOdds, type View, weighEvidence } from './evidence.ts';
import { PulsatilityMap } from './pulsatility.ts';
import { facelessScene, faceScene, type Scene } from './scene.ts';

const SAMPLE_SECONDS = 0.06;
const HOP_SECONDS = 0.5;
export const WINDOW_SECONDS = 10;
const FIRST_SECONDS = 2.4;
const FEWEST_PATCHES = 3;
const SURE = 0.9;
const [CLEAR_RATIO, RECENT_SECONDS, STOPPED_SHARE] = [30, 2.2, 0.3];

export interface Beat {
  readonly hz: number;
  readonly bin: number;
  readonly probability: number;

  /** The one that shows this rate best. */
  readonly view: View;
  /** It was clear, and is gone from the last seconds. */
  readonly hasStopped: boolean;
}

export interface PulseState {
  /** For how long this skin has been watched, and when the state was found. */
  readonly watched: number;
  readonly seconds: number;
  readonly rate: number;
  readonly face: Face | undefined;
  readonly scene: Scene;
  /** Undefined with no skin in view. */
  readonly beat?: Beat;
}

export class PulseTracker {
  /** Undefined for the first seconds. */
  state: PulseState | undefined;
  readonly pulsatility: PulsatilityMap;
  private readonly buffer: SeriesBuffer;
  private readonly values: Float64Array;
  /** What keeps each value unbroken across cuts. */
  private readonly offsets: Float64Array;
  /** The belief at each hop of the last half window, oldest first. */
  private beliefs: { seconds: number; belief: Belief }[] = [];
  private startSeconds = 0;
  private dueSeconds = 0;

  /** A thrifty one weighs less often once it is sure, or has long been unsure. */
  constructor(
    private readonly lattice: Lattice,
    private readonly isThrifty = false,
  ) {
    this.values = new Float64Array(3 * (lattice.columns * lattice.rows + HEAD_SIDE ** 2 + 1));
    this.buffer = new SeriesBuffer(
      this.values.length,
      Math.ceil(WINDOW_SECONDS / SAMPLE_SECONDS) + 2,
      SAMPLE_SECONDS,
    );
    this.offsets = this.values.slice();
    this.pulsatility = new PulsatilityMap(lattice);
  }

  /** `step` is the frame's number on the clock's grid. */
  push(sample: SkinSample, seconds: number, step: number): void {
    const { face, change } = sample;
    if (change === 'new') {
      this.offsets.fill(0);
      this.buffer.clear();
      this.pulsatility.clear();
      this.beliefs = [];
      this.state = undefined;
      this.startSeconds = seconds;
      this.dueSeconds = seconds + FIRST_SECONDS;
    }
    this.read(sample);
    this.buffer.push(seconds, step, this.values);
    if (seconds < this.dueSeconds) return;
    this.state = this.weigh(face, seconds);
    const isSure = (this.state?.beat?.probability ?? 0) > SURE;
    const thriftyHop = HOP_SECONDS * (isSure ? 5 : seconds - this.startSeconds > WINDOW_SECONDS ? 3 : 1);
    this.dueSeconds = Math.max(this.dueSeconds + (this.isThrifty ? thriftyHop : HOP_SECONDS), seconds);
  }

  /** Puts a frame in the last one's place, across a cut. */
  splice(sample: SkinSample, seconds: number, step: number): void {
    const { values, offsets } = this;
    if (sample.change === 'new') this.push(sample, seconds, step);
    const before = values.slice();
    this.read(sample);
    for (let at = 0; at < values.length; at++) offsets[at] += before[at] - values[at];
    values.set(before);
  }

  private read({ face, colors }: SkinSample): void {
    const { values, offsets } = this;
    values.set(colors);
    values.set(face ? [face.x, face.y, face.angle] : [0, 0, 0], colors.length);
    for (let at = 0; at < values.length; at++) values[at] += offsets[at];
  }

  private weigh(face: Face | undefined, seconds: number): PulseState | undefined {
    const { lattice, pulsatility } = this;
    const series = this.buffer.last(WINDOW_SECONDS);
    if (!series) return undefined;
    const { rate, length } = series;
    const scene = face
      ? faceScene(series, lattice, face)
      : facelessScene(series, lattice, pulsatility.shares);
    const state = { watched: seconds - this.startSeconds, seconds, rate, face, scene };
    if (scene.skin.length < Math.min(FEWEST_PATCHES, pulsatility.shares.length)) {
      this.beliefs = [];
      return state;
    }
    const views = weighEvidence(scene, length - 1, rate);
    const odds = combineOdds(views);
    // Windows overlap, so each builds on the belief of half a window ago, and not on the last.
    const isOld = (at: number) => seconds - this.beliefs[at]?.seconds > WINDOW_SECONDS / 2 - 0.1;
    while (isOld(1)) this.beliefs.shift();
    const earlier = isOld(0) ? this.beliefs[0].belief : undefined;
    const belief = advanceBelief(state.watched > WINDOW_SECONDS ? earlier : undefined, odds);
    this.beliefs.push({ seconds, belief });
    const best = likeliest(belief);
    const view = views.reduce((a, b) => (b.odds[best.bin] > a.odds[best.bin] ? b : a));
    const hasStopped =
      (view.ratios[best.bin] > CLEAR_RATIO || this.state?.beat?.hasStopped === true) &&
      recentShare(
        { rate, length: length - 1, present: series.present.subarray(1) },
        [view.steps],
        best.hz,
        RECENT_SECONDS,
      ) < STOPPED_SHARE;
    if (!face && best.probability > 0.05) {
      const beat = BandPass.bothWays(view.steps, best.hz / rate, 3);
      pulsatility.learn(scene.skin, view.weights, beat);
    }
    return { ...state, beat: { ...best, view, hasStopped } };
  }
}
