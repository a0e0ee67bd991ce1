// The pulse meter: the tracker's belief as a reading, and the rate over time.

import { BandPass } from '../signal/band-pass.ts';
import { detrend, mean, quantile, sumsOf } from '../signal/statistics.ts';
import type { PulseState } from '../skin/pulse/tracker.ts';
import { WINDOW_SECONDS } from '../skin/pulse/tracker.ts';
import type { Rate } from './reading.ts';
import { MEASURING, noSignal, type Reading, TOO_SHORT } from './reading.ts';

const LEAST_SECONDS = 5.8;
const PATIENCE_SECONDS = 9;
/** The belief that a reading needs, and that one just given needs to stay. */
const [TO_GIVE, TO_KEEP] = [0.2, 0.04];
const KEEP_SECONDS = 3;
const SAME_HZ = 0.08;
/** Of a whole clip's readings, this share must have been given, or this many. */
const [WHOLE_SHARE, ENOUGH] = [0.25, 40];
/** An hour of them. */
const MOST_RATES = 7200;
const [DIM_LUMA, SMALL_FACE_PX, RESTLESS_SPEED] = [60, 90, 0.12];

export interface PulseWave {
  readonly startSeconds: number;
  /** Samples a second. */
  readonly rate: number;
  /** The change in the skin's green, as a share of its level. */
  readonly values: Float64Array;
  /** The samples at which the skin holds most blood. */
  readonly beats: readonly number[];
}

/** What would help most, from what was measured. */
function adviceFor({ scene, beat, face, rate }: PulseState): string {
  if (scene.isDark) return 'Too dark. Add light.';
  if (!beat) return 'No skin in view.';
  const obstacle = beat.view.obstacles[beat.bin];
  const speed = rate * scene.movement.reduce((sum, steps) => sum + mean(steps.map(Math.abs)), 0);
  if (obstacle === 'movement' || speed > RESTLESS_SPEED) return 'Movement hides the pulse. Hold still.';
  if (obstacle === 'light') return 'The color changes like light, not like blood. Try steadier light.';
  if (mean(scene.skin.map(([, { color }]) => color[0])) < DIM_LUMA)
    return 'The skin is dimly lit. Add light from the front.';
  if (face && face.side < SMALL_FACE_PX) return 'The face is small. Come closer.';
  if (scene.keyframeHz) return 'Compression hides the pulse. Use the original video, or a higher quality.';
  return face
    ? 'No steady pulse. Hold still, in bright and even light.'
    : 'No face, and no pulse in what could be skin. Come closer, in bright light.';
}

export class PulseMeter {
  /** The readings that were given, oldest first. */
  rates: Rate[] = [];
  private state: PulseState | undefined;
  private lastWithSkin: PulseState | undefined;
  private asked = 0;
  private sureAt = -Infinity;

  constructor(private readonly isWhole: boolean) {}

  clear(): void {
    this.rates = [];
    this.asked = 0;
    this.state = undefined;
    this.lastWithSkin = undefined;
  }

  /** Takes the tracker's state after each frame. */
  take(state: PulseState | undefined): void {
    if (state === this.state) return;
    this.state = state;
    if (!state?.beat) return;
    const { beat, seconds, watched } = state;
    this.lastWithSkin = state;
    if (watched < LEAST_SECONDS) return;
    this.asked++;
    if (beat.probability > TO_GIVE) this.sureAt = seconds;
    const isHeld =
      seconds - this.sureAt < KEEP_SECONDS && Math.abs(beat.hz - (this.rates.at(-1)?.hz ?? 0)) < SAME_HZ;
    if (beat.hasStopped || beat.probability < (isHeld ? TO_KEEP : TO_GIVE)) return;
    const confidence = 0.5 + 0.49 * beat.probability * Math.min(1, beat.view.ratios[beat.bin] / 60) ** 0.3;
    if (this.rates.push({ seconds, hz: beat.hz, confidence }) > MOST_RATES) this.rates.shift();
  }

  get reading(): Reading {
    const { rates, isWhole } = this;
    const state = this.state ?? (isWhole ? this.lastWithSkin : undefined);
    const last = rates.at(-1);
    if (isWhole && last && rates.length >= Math.min(ENOUGH, WHOLE_SHARE * this.asked)) {
      const median = (key: keyof Rate) =>
        quantile(
          rates.map((rate) => rate[key]),
          0.5,
        );
      return {
        state: 'ok',
        hz: median('hz'),
        confidence: median('confidence'),
        doubts: [],
        startSeconds: Math.max(0, rates[0].seconds - WINDOW_SECONDS),
        endSeconds: last.seconds,
      };
    }
    if (!isWhole && last && last.seconds === state?.seconds)
      return { state: 'ok', hz: last.hz, confidence: last.confidence, doubts: [] };
    if (!state || (state.beat && (isWhole ? this.asked === 0 : state.watched < PATIENCE_SECONDS)))
      return isWhole ? noSignal(TOO_SHORT) : last && state ? noSignal('The pulse was lost.') : MEASURING;
    return noSignal(state.beat?.hasStopped ? 'The pulse was lost.' : adviceFor(state));
  }

  /** The rate that the skin's color hints at, even when it is too faint for a reading. */
  get hintedHz(): number | undefined {
    const { reading } = this;
    const beat = this.state?.beat;
    return reading.state === 'ok' ? reading.hz : beat && beat.view.ratios[beat.bin] > 3 ? beat.hz : undefined;
  }

  get wave(): PulseWave | undefined {
    const state = this.isWhole ? this.lastWithSkin : this.state;
    if (!state?.beat) return undefined;
    const { rate, beat } = state;

    const level = detrend(sumsOf(beat.view.steps), 2 * rate);
    const [values, smooth] = [0.6, 2].map((quality) => BandPass.bothWays(level, beat.hz / rate, quality));
    const beats =
      this.reading.state === 'ok'
        ? [...smooth.keys()].filter((at) => smooth[at] < smooth[at - 1] && smooth[at] <= smooth[at + 1])
        : [];
    const startSeconds = state.seconds - values.length / rate;
    return { startSeconds, rate, values, beats: beats.map((at) => startSeconds + at / rate) };
  }
}
