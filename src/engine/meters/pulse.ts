// The pulse meter: the estimator's belief as a reading, with the wave, the beats and the rate over time.
import { quantile } from '../signal/statistics.ts';
import { findBeats, timingError } from '../skin/pulse/beats.ts';
import { RECENT_SECONDS } from '../skin/pulse/recent.ts';
import { RATE } from '../skin/pulse/record.ts';
import { type Beat, HOP_SECONDS, LIKELY, type PulseState, WINDOW_SECONDS } from '../skin/pulse/tracker.ts';
import { MEASURING, noSignal, type Rate, type Reading, TOO_SHORT } from './reading.ts';

const LEAST_SECONDS = 5.4;
const PATIENCE_SECONDS = 9;
/** A whole clip has a pulse if its beliefs average what a reading needs, or add up to so many sure seconds. */
const ENOUGH_SECONDS = 15;
/** The last seconds of a window are drawn from the next, in which the filters have settled there. */
const UNSETTLED_SECONDS = 2;
/** The belief at which a rate keeps a head's rocking from being taken for breathing. */
const HINTED = 0.18;
/** With no face, a clip's belief must also reach this once. Wood and codecs reach about 0.45. */
const FACELESS_BELIEF = 0.6;
const KEPT_SECONDS = 3600;
const [DIM_LUMA, SMALL_FACE_PX, RESTLESS_SPEED] = [60, 90, 0.15];

export interface PulseWave {
  /** True seconds from the first frame, and samples a second. */
  readonly startSeconds: number;
  readonly rate: number;
  /** The change in the skin's green, as a share of its level. NaN where no skin was seen. */
  readonly values: Float64Array;
  /** The times at which the skin holds most blood. */
  readonly beats: readonly number[];
  readonly beatErrorSeconds?: number;
}

/** What would help most, from what was measured. */
export function adviceFor({ scene, beat, face, speed, keyframeHz }: PulseState): string | undefined {
  if (scene.isDark) return 'Too dark. Add light.';
  if (scene.isFingertip) return 'Rest the fingertip lightly on the lens, and keep it still.';
  if (scene.isColorless)
    return 'The picture has no color, and a pulse shows mostly in color. Use a color camera, in daylight or white light.';
  if (!beat) return 'No skin in view.';
  if (beat.obstacle === 'movement' || speed > RESTLESS_SPEED) return 'Movement hides the pulse. Hold still.';
  if (beat.obstacle === 'light') return 'The color changes like light, not like blood. Try steadier light.';
  if (scene.luma < DIM_LUMA) return 'The skin is dimly lit. Add light from the front.';
  if (face && face.side < SMALL_FACE_PX) return 'The face is small. Come closer.';
  if (keyframeHz) return 'Compression hides the pulse. Use the original video, or a higher quality.';
}

/** Of the logistic regression that `npm run bench -- fit` repeats: on 1, the belief, and ln(1 + ratio). */
export const CONFIDENCE = [-1.3, 4.4, 0.7];

/** About the share of such readings that are within 5 a minute of a contact sensor. */
const confidenceOf = ({ probability, ratio }: Beat): number =>
  1 / (1 + Math.exp(-CONFIDENCE[0] - CONFIDENCE[1] * probability - CONFIDENCE[2] * Math.log1p(ratio)));

export class PulseMeter {
  /** The readings that were given, oldest first, each at the middle of its window. */
  private readonly rates: Rate[] = [];
  private state: PulseState | undefined;
  private lastWithSkin: PulseState | undefined;
  private givenState: PulseState | undefined;
  private asked = { count: 0, belief: 0, surest: 0, hasFace: false };
  private samples: number[] = [];
  private firstSample = 0;
  private beats: number[] = [];

  constructor(private readonly isLive: boolean) {}

  /** Takes the tracker's state after each frame. */
  take(state: PulseState | undefined): void {
    if (state === this.state) return;
    this.state = state;
    if (!state?.beat) return;
    const { beat, seconds, watched } = state;
    this.lastWithSkin = state;
    if (state.isLost && !beat.isLikely) {
      if (beat.hasStopped && this.givenState) this.endAt(seconds - RECENT_SECONDS - HOP_SECONDS);
      return;
    }
    const first = this.addWave(seconds, beat.wave);
    if (watched < LEAST_SECONDS) return;
    this.asked.count++;
    this.asked.belief += beat.probability;
    if (!beat.isLikely) return;
    this.asked.surest = Math.max(this.asked.surest, beat.probability);
    this.asked.hasFace ||= Boolean(state.face);
    const rate = {
      seconds: seconds - Math.min(watched, WINDOW_SECONDS) / 2,
      hz: beat.hz,
      confidence: confidenceOf(beat),
    };
    if (this.rates.push(rate) > 2 * KEPT_SECONDS) this.rates.shift();
    const isGoingOn =
      seconds - (this.givenState?.seconds ?? -Infinity) < WINDOW_SECONDS / 2 && watched > WINDOW_SECONDS;
    this.addBeats(
      findBeats(beat.wave, beat.hz / RATE).map((at) => (first + at) / RATE),
      isGoingOn ? seconds - WINDOW_SECONDS / 2 : first / RATE,
      beat.hz,
    );
    this.givenState = state;
  }

  get reading(): Reading {
    const { rates, isLive, asked } = this;
    const state = this.state ?? (isLive ? undefined : this.lastWithSkin);
    const last = rates.at(-1);
    if (isLive && last && state === this.givenState)
      return {
        state: 'ok',
        hz: last.hz,
        confidence: last.confidence,
        doubts: state?.face ? [] : ['no-person'],
      };
    if (!isLive && last && this.isEnough) {
      // The first windows are short, so they count only in a short clip.
      const full = rates.filter(({ seconds }) => seconds >= Math.min(WINDOW_SECONDS / 2, last.seconds - 0.5));
      const median = (key: keyof Rate) =>
        quantile(
          full.map((rate) => rate[key]),
          0.5,
        );
      return {
        state: 'ok',
        hz: median('hz'),
        confidence: median('confidence'),
        doubts: asked.hasFace ? [] : ['no-person'],
        startSeconds: Math.max(0, rates[0].seconds - WINDOW_SECONDS / 2),
        endSeconds: this.givenState?.seconds,
      };
    }
    if (state?.isLost && state.beat) return noSignal('The pulse was lost.');
    if (
      !state ||
      (state.beat &&
        (isLive
          ? state.inView < PATIENCE_SECONDS
          : state.seconds < LEAST_SECONDS + HOP_SECONDS && asked.count === 0))
    )
      return isLive ? MEASURING : noSignal(TOO_SHORT);
    return noSignal(
      adviceFor(state) ??
        (state.face
          ? 'No steady pulse. Hold still, in bright and even light.'
          : 'No face, and no pulse in what could be skin. Come closer, in bright light, or lay a fingertip over the lens.'),
    );
  }

  /** The rate that the skin's color hints at, even when it is too faint for a reading. */
  get hintedHz(): number | undefined {
    const { reading } = this;
    const beat = this.state?.beat;
    return reading.state === 'ok'
      ? reading.hz
      : beat && beat.ratio > 3 && beat.probability > HINTED
        ? beat.hz
        : undefined;
  }

  get wave(): PulseWave | undefined {
    const { samples, firstSample, beats } = this;
    if (!(this.isLive ? this.state : this.lastWithSkin)?.beat) return undefined;
    return {
      startSeconds: firstSample / RATE,
      rate: RATE,
      values: Float64Array.from(samples),
      beats,
      beatErrorSeconds: timingError(beats),
    };
  }

  /** The rates, with the first and the newest carried to the ends of their windows, so that a short clip is covered. */
  get series(): Rate[] {
    const { rates, givenState } = this;
    const [first, last] = [rates[0], rates.at(-1)];
    if (!last) return [];
    const carried = (rate: Rate, seconds: number) =>
      Array.from({ length: Math.floor(Math.abs(seconds) / HOP_SECONDS) }, (_, at) => ({
        ...rate,
        seconds: rate.seconds + Math.sign(seconds) * HOP_SECONDS * (at + 1),
      }));
    const ahead = givenState && givenState === this.state ? givenState.seconds - last.seconds : 0;
    return [
      ...carried(first, -Math.min(first.seconds, WINDOW_SECONDS / 2)).reverse(),
      ...rates,
      ...carried(last, ahead),
    ];
  }

  /** What was drawn from then on was only the filters' memory. */
  private endAt(seconds: number): void {
    this.samples.fill(Number.NaN, Math.max(0, Math.round(seconds * RATE) - this.firstSample));
    this.beats = this.beats.filter((time) => time < seconds);
  }

  private get isEnough(): boolean {
    const { asked, rates } = this;
    if (!asked.hasFace && asked.surest < FACELESS_BELIEF) return false;
    return (
      asked.belief >= LIKELY * asked.count ||
      rates.reduce((sum, { confidence }) => sum + confidence / 2, 0) > ENOUGH_SECONDS
    );
  }

  /** Returns the number of the window's first sample. */
  private addWave(endSeconds: number, wave: Float64Array): number {
    const { samples } = this;
    const first = Math.round(endSeconds * RATE) - wave.length + 1;
    if (samples.length === 0) this.firstSample = first;
    const from = Math.max(first, this.firstSample + Math.max(0, samples.length - UNSETTLED_SECONDS * RATE));
    while (this.firstSample + samples.length < from) samples.push(Number.NaN);
    samples.splice(from - this.firstSample, Infinity, ...wave.subarray(from - first));
    if (samples.length > 1.1 * KEPT_SECONDS * RATE)
      this.firstSample += samples.splice(0, samples.length - KEPT_SECONDS * RATE).length;
    return first;
  }

  /** The beats of a window replace those known so far from its first beat after `fromSeconds` on. */
  private addBeats(times: readonly number[], fromSeconds: number, hz: number): void {
    const fresh = times.filter((time) => time >= fromSeconds);
    const kept = this.beats.filter(
      (time) => time < (fresh[0] ?? Infinity) - 0.5 / hz && time > fromSeconds - KEPT_SECONDS,
    );
    this.beats = [...kept, ...fresh];
  }
}
