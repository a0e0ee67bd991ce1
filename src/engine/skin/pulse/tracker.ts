// The one pulse estimator. Twice a second it weighs the last seconds of the skin's record, and adds them to its belief.
import { findKeyframeInterval } from '../../modal-analysis/artifacts.ts';
import { meanSquare } from '../../signal/statistics.ts';
import type { Face } from '../face/search.ts';
import type { Lattice } from '../lattice.ts';
import type { SkinSample } from '../sampler.ts';
import { meanRate } from './beats.ts';
import { advanceBelief, type Belief, combineOdds, likeliest, pulseOdds } from './belief.ts';
import { Confounds, type Obstacle } from './confounds.ts';
import { PulsatilityMap } from './pulsatility.ts';
import { BIN_HZ, RateTransform } from './rates.ts';
import { hasStopped } from './recent.ts';
import { RATE, SkinRecorder } from './record.ts';
import type { Scene } from './scene.ts';
import { bandOf, combineViews, type Projection, posView, residualView, type View } from './views.ts';

export const HOP_SECONDS = 0.5;
export const WINDOW_SECONDS = 10;
const FIRST_SECONDS = 2.5;
const FEWEST_PATCHES = 3;
/** The belief at which the patches start to be told by their pulse. */
const HINTED = 0.05;
/** The belief that a reading and a whole blush need. The model is wary: most readings at this are right. */
export const LIKELY = 0.25;
/** A shorter window lumps more rates together, so it needs more belief in proportion. */
const FULL_SECONDS = 7.5;
/** Hysteresis, so that a reading does not blink: one that stays this near its rate needs only this share of the belief. */
const HOLD = { hz: 0.05, share: 0.6 };
/** Sides of a face a second, RMS. Past this the patches slide too far for the color to mean anything. */
const MOST_SPEED = 0.6;
/** The change in color, as a share of its level, that a movement by a face's side may explain. */
const STEEPEST = { face: 0.15, faceless: 0.5 };
/** Hz. Rates this near count as the same over a full window. */
const NEAR_HZ = 0.12;
/** Seconds between looks for keyframes, and the longest interval whose multiples can be told apart. */
const KEYFRAMES = { every: 1, longest: 3.1 };

/** The likeliest pulse. Its wave is that of all the views together. */
export interface Beat extends Projection {
  readonly hz: number;
  readonly probability: number;
  /** There is enough belief to show it. */
  readonly isLikely: boolean;
  /** Its power over all that could explain it, and what explains most. */
  readonly ratio: number;
  readonly obstacle: Obstacle;
  /** That ratio at every rate, for each view: all that the belief was told. */
  readonly evidence: readonly Float64Array[];
  /** Its change in green, as a share of the level, zero to peak. */
  readonly amplitude: number;
  /** It is gone from the last seconds. */
  readonly hasStopped: boolean;
}

export interface PulseState {
  /** For how long this skin has been watched, and when its wave ends, in true seconds. */
  readonly watched: number;
  readonly seconds: number;
  /** The same as `watched`, but it goes on where a pulse has stopped. */
  readonly inView: number;
  readonly face: Face | undefined;
  readonly scene: Scene;
  /** Sides of a face a second, RMS. */
  readonly speed: number;
  readonly keyframeHz: number | undefined;
  /** This skin's pulse stopped, and none has been found since. */
  readonly isLost: boolean;
  /** Undefined with no skin in view. */
  readonly beat?: Beat;
}

export class PulseTracker {
  /** Undefined for the first seconds. */
  state: PulseState | undefined;
  readonly pulsatility: PulsatilityMap;
  readonly recorder: SkinRecorder;
  private belief: Belief | undefined;
  private history: 'none' | 'found' | 'lost' = 'none';
  private seconds = 0;
  private sinceSeconds = 0;
  private frames = 0;
  private dueSeconds = 0;
  private keyframes: { seconds: number; hz?: number } = { seconds: 0 };

  constructor(lattice: Lattice) {
    this.pulsatility = new PulsatilityMap(lattice);
    this.recorder = new SkinRecorder(lattice, this.pulsatility.shares);
  }

  /** `elapsed` is the true time since the last frame. At 0, the frame takes the last one's place. */
  push(sample: SkinSample, elapsed: number): void {
    const { recorder, pulsatility } = this;
    if (sample.change === 'new') {
      pulsatility.clear();
      this.forget(0);
      this.history = 'none';
      this.state = undefined;
      this.frames = 0;
      this.dueSeconds = FIRST_SECONDS;
      this.keyframes = { seconds: 0 };
    } else if (elapsed > 0) this.frames++;
    this.seconds += elapsed;
    recorder.take(sample, elapsed);
    const beat = this.state?.beat;
    if (beat && !sample.face && recorder.scene)
      pulsatility.observe(recorder.patches, recorder.scene.skin, beat.weights, beat.hz, elapsed);
    if (recorder.seconds < this.dueSeconds || !recorder.scene) return;
    this.state = this.weigh(recorder.scene, sample.face);
    this.dueSeconds = Math.max(this.dueSeconds + HOP_SECONDS, recorder.seconds);
    if (this.state.beat?.isLikely) this.history = 'found';
    // One weighing may be a weak pulse's low moment.
    if (this.state.beat?.hasStopped && beat?.hasStopped) {
      this.forget(recorder.seconds);
      if (this.history === 'found') this.history = 'lost';
      this.state = { ...this.state, isLost: this.history === 'lost' };
      this.dueSeconds = recorder.seconds + FIRST_SECONDS;
    }
    if (!sample.face && (this.state.beat?.probability ?? 0) > HINTED)
      pulsatility.learn(recorder.patches, recorder.scene.skin);
  }

  /** What is weighed from now on holds nothing of what came before. */
  private forget(sinceSeconds: number): void {
    this.belief = undefined;
    this.sinceSeconds = sinceSeconds;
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
    const watched = recorder.seconds - this.sinceSeconds;
    const record = recorder.last(Math.round(Math.min(WINDOW_SECONDS, watched) * RATE));
    const speed = RATE * Math.sqrt(record.movement.reduce((sum, steps) => sum + meanSquare(steps), 0));
    const hasSkin = scene.skin.length >= Math.min(FEWEST_PATCHES, this.pulsatility.shares.length);
    const keyframeHz = hasSkin ? this.findKeyframeHz() : undefined;
    const state = {
      watched,
      inView: recorder.seconds,
      seconds: this.seconds - recorder.seconds + recorder.length / RATE,
      face,
      scene,
      speed,
      keyframeHz,
      isLost: this.history === 'lost',
    };
    if (!hasSkin) {
      this.belief = undefined;
      return state;
    }
    const { isColorless, isFingertip } = scene;
    const signals = bandOf(record, STEEPEST[face ? 'face' : 'faceless']);
    const transform = new RateTransform(record.skin[0].length);
    const confounds = new Confounds(signals, transform, {
      hasFace: Boolean(face),
      patches: scene.skin.length,
      speed,
      isColorless,
      isFingertip,
      keyframeHz,
    });
    const views = (['skin', 'part'] as const)
      .flatMap((group) => {
        const judged = (view: View, ceilings?: Float64Array) => ({
          view,
          ...confounds.judge(view, ceilings),
        });
        const green = judged(residualView(signals, group, isColorless));
        // A pulse is largest in green, so what POS alone shows is noise in red or blue. A codec can leave it in green alone.
        return isColorless ? [green] : [judged(posView(signals, group), green.ceilings), green];
      })
      .map((each) => ({ ...each, odds: pulseOdds(each.ratios) }));
    const before = watched > WINDOW_SECONDS + HOP_SECONDS / 2 ? this.belief : undefined;
    this.belief = advanceBelief(
      before,
      combineOdds(views.map(({ odds }) => odds)),
      before ? Math.min(WINDOW_SECONDS, watched - (this.state?.watched ?? 0)) : HOP_SECONDS,
      state.isLost ? 'lost' : face || isFingertip ? 'face' : 'faceless',
    );
    const { bin, middle, probability } = likeliest(
      this.belief,
      NEAR_HZ * Math.max(1, (0.67 * WINDOW_SECONDS) / watched),
    );
    const { power, ratios, obstacles } = views.reduce((a, b) => (b.odds[bin] > a.odds[bin] ? b : a));
    const combined = combineViews(views.map((each) => [each.ratios[bin], each.view]));
    // The belief lags a rate that changes, so the rate is taken from this window alone.
    const hz = RATE * meanRate(combined.leveled, (BIN_HZ * middle) / RATE);
    const isGone = hasStopped(record, combined.weights, hz);
    const last = this.state?.beat;
    const isHeld = last?.isLikely && Math.abs(hz - last.hz) < HOLD.hz;
    const needed = LIKELY * Math.max(1, FULL_SECONDS / watched) * (isHeld ? HOLD.share : 1);
    return {
      ...state,
      beat: {
        ...combined,
        hz,
        probability,
        isLikely: probability >= needed && speed <= MOST_SPEED && !isGone,
        ratio: ratios[bin],
        obstacle: obstacles[bin],
        evidence: views.map((each) => each.ratios),
        amplitude: Math.sqrt(power[bin]),
        hasStopped: isGone,
      },
    };
  }
}
