// The one pulse estimator. Twice a second it weighs the last seconds of the skin's record, and adds them to its belief.
import { findKeyframeInterval } from '../../analysis/artifacts.ts';
import { meanSquare, mix } from '../../signal/statistics.ts';
import { recentShare } from '../../signal/tone.ts';
import type { Face } from '../face/search.ts';
import type { Lattice } from '../lattice.ts';
import type { SkinSample } from '../sampler.ts';
import { advanceBelief, type Belief, combineOdds, likeliest, pulseOdds } from './belief.ts';
import { Confounds, type Obstacle } from './confounds.ts';
import { PulsatilityMap } from './pulsatility.ts';
import { BIN_HZ, RateTransform, SLOWEST } from './rates.ts';
import { RATE, SkinRecorder } from './record.ts';
import type { Scene } from './scene.ts';
import { bandOf, posView, residualView, type View } from './views.ts';

const HOP_SECONDS = 0.5;
export const WINDOW_SECONDS = 10;
const FIRST_SECONDS = 2.5;
const FEWEST_PATCHES = 3;
/** The belief at which the patches start to be told by their pulse, and at which it is sure. */
const [HINTED, SURE] = [0.05, 0.9];
/** The change in color, as a share of its level, that a movement by a face's side may explain. */
const STEEPEST = { face: 0.15, faceless: 0.5 };
/** Hz. Rates this near count as the same over a full window, and the rate is the spectrum's centroid over about as much. */
const NEAR_HZ = 0.12;
/** With no face to lose, a pulse that was so clear has stopped once so many seconds hold under this share of it. */
const [CLEAR_RATIO, RECENT_SECONDS, STOPPED_SHARE] = [30, 2.2, 0.3];
/** Seconds between looks for keyframes, and the longest interval whose multiples can be told apart. */
const KEYFRAMES = { every: 1, longest: 3.1 };

export interface Beat {
  readonly hz: number;
  readonly probability: number;
  /** Its power over all that could explain it, and what explains most. */
  readonly ratio: number;
  readonly obstacle: Obstacle;
  /** Its change in green, as a share of the level, zero to peak. */
  readonly amplitude: number;
  /** The one that shows this rate best. */
  readonly view: View;
  /** It was clear, and is gone from the last seconds. */
  readonly hasStopped: boolean;
}

export interface PulseState {
  /** For how long this skin has been watched, and when its wave ends, in true seconds. */
  readonly watched: number;
  readonly seconds: number;
  readonly face: Face | undefined;
  readonly scene: Scene;
  /** Sides of a face a second, RMS. */
  readonly speed: number;
  readonly keyframeHz: number | undefined;
  /** Undefined with no skin in view. */
  readonly beat?: Beat;
}

export class PulseTracker {
  /** Undefined for the first seconds. */
  state: PulseState | undefined;
  readonly pulsatility: PulsatilityMap;
  readonly recorder: SkinRecorder;
  private belief: Belief | undefined;
  private seconds = 0;
  private frames = 0;
  private dueSeconds = 0;
  private keyframes: { seconds: number; hz?: number } = { seconds: 0 };

  /** A thrifty one weighs less often once it is sure, or has long been unsure. */
  constructor(
    lattice: Lattice,
    private readonly isThrifty = false,
  ) {
    this.pulsatility = new PulsatilityMap(lattice);
    this.recorder = new SkinRecorder(lattice, this.pulsatility.shares);
  }

  /** `elapsed` is the true time since the last frame. At 0, the frame takes the last one's place. */
  push(sample: SkinSample, elapsed: number): void {
    const { recorder, pulsatility } = this;
    if (sample.change === 'new') {
      pulsatility.clear();
      this.belief = undefined;
      this.state = undefined;
      this.frames = 0;
      this.dueSeconds = FIRST_SECONDS;
      this.keyframes = { seconds: 0 };
    } else if (elapsed > 0) this.frames++;
    this.seconds += elapsed;
    recorder.take(sample, elapsed);
    const beat = this.state?.beat;
    if (beat && !sample.face && recorder.scene)
      pulsatility.observe(recorder.patches, recorder.scene.skin, beat.view, beat.hz, elapsed);
    if (recorder.seconds < this.dueSeconds || !recorder.scene) return;
    this.state = this.weigh(recorder.scene, sample.face);
    const isSure = (this.state.beat?.probability ?? 0) > SURE;
    const hops =
      !this.isThrifty || recorder.seconds < WINDOW_SECONDS / 2
        ? 1
        : isSure
          ? 4
          : recorder.seconds > WINDOW_SECONDS
            ? 3
            : 1;
    this.dueSeconds = Math.max(this.dueSeconds + hops * HOP_SECONDS, recorder.seconds);
    if (!sample.face && (this.state.beat?.probability ?? 0) > HINTED)
      pulsatility.learn(recorder.patches, recorder.scene.skin);
  }

  private findKeyframeHz(): number | undefined {
    const { seconds, frameDifference } = this.recorder;
    if (seconds - this.keyframes.seconds >= KEYFRAMES.every * (seconds > WINDOW_SECONDS ? 4 : 1)) {
      const fps = this.frames / seconds;
      const interval = findKeyframeInterval(Float32Array.from(frameDifference), KEYFRAMES.longest * fps);
      this.keyframes = { seconds, hz: interval && fps / interval };
    }
    return this.keyframes.hz;
  }

  private weigh(scene: Scene, face: Face | undefined): PulseState {
    const { recorder } = this;
    const record = recorder.last(WINDOW_SECONDS * RATE);
    const watched = recorder.seconds;
    const speed = RATE * Math.sqrt(record.movement.reduce((sum, steps) => sum + meanSquare(steps), 0));
    const hasSkin = scene.skin.length >= Math.min(FEWEST_PATCHES, this.pulsatility.shares.length);
    const keyframeHz = hasSkin ? this.findKeyframeHz() : undefined;
    const state = {
      watched,
      seconds: this.seconds - watched + recorder.length / RATE,
      face,
      scene,
      speed,
      keyframeHz,
    };
    if (!hasSkin) {
      this.belief = undefined;
      return state;
    }
    const { isColorless } = scene;
    const signals = bandOf(record, STEEPEST[face ? 'face' : 'faceless']);
    const transform = new RateTransform(record.skin[0].length);
    const confounds = new Confounds(signals, transform, {
      hasFace: Boolean(face),
      patches: scene.skin.length,
      isColorless,
      keyframeHz,
    });
    const views = (['skin', 'part'] as const)
      .flatMap((group) => [
        ...(isColorless ? [] : [posView(signals, group)]),
        residualView(signals, group, isColorless),
      ])
      .map((view) => ({ view, ...confounds.judge(view) }))
      .map((each) => ({ ...each, odds: pulseOdds(each.ratios) }));
    const before = watched > WINDOW_SECONDS + HOP_SECONDS / 2 ? this.belief : undefined;
    this.belief = advanceBelief(
      before,
      combineOdds(views.map(({ odds }) => odds)),
      Math.min(WINDOW_SECONDS, watched - (this.state?.watched ?? 0)),
      Boolean(face),
    );
    const { bin, middle, probability } = likeliest(
      this.belief,
      NEAR_HZ * Math.max(1, (0.67 * WINDOW_SECONDS) / watched),
    );
    const { view, power, ratios, obstacles } = views.reduce((a, b) => (b.odds[bin] > a.odds[bin] ? b : a));
    // The belief lags a rate that changes, so the rate is taken from this window alone.
    const hz = BIN_HZ * centroid(mix(views.map((each) => [1, each.ratios])), middle);
    const sampling = {
      rate: RATE,
      length: transform.length,
      present: new Float64Array(transform.length).fill(1),
    };
    const hasStopped =
      !face &&
      (ratios[bin] > CLEAR_RATIO || this.state?.beat?.hasStopped === true) &&
      recentShare(sampling, [view.wave], hz, RECENT_SECONDS) < STOPPED_SHARE;
    return {
      ...state,
      beat: {
        hz,
        probability,
        ratio: ratios[bin],
        obstacle: obstacles[bin],
        amplitude: Math.sqrt(power[bin]),
        view,
        hasStopped,
      },
    };
  }
}

/** By two steps of mean shift. */
function centroid(ratios: Float64Array, near: number): number {
  let middle = near;
  for (let step = 0; step < 2; step++) {
    const weights = ratios.map(
      (ratio, bin) => ratio * Math.exp(-0.5 * (((bin - middle) * BIN_HZ) / NEAR_HZ) ** 2),
    );
    middle =
      weights.reduce((sum, weight, bin) => sum + weight * bin, 0) /
        weights.reduce((sum, weight) => sum + weight) || middle;
  }
  return Math.max(SLOWEST, middle);
}
