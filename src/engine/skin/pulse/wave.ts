// The pulse wave that is painted: in time with the frames, and of a steady size.
import type { Band } from '../../signal/band.ts';
import { BandPass } from '../../signal/band-pass.ts';
import { detrend, smoothStep, sumsOf } from '../../signal/statistics.ts';
import { toRgb } from '../hue.ts';
import type { SkinSample } from '../sampler.ts';
import type { Beat, PulseState } from './tracker.ts';

/** The belief at which the wave starts to show, and at which it is whole. */
const SHOWING = [0.1, 0.35] as const;
const [RISE_SECONDS, FALL_SECONDS, SIZE_SECONDS] = [0.25, 1.5, 2];
/** The filter is as narrow as the noise calls for: from this quality for a faint pulse, to that for a clear one. */
const [NARROWEST, WIDEST] = [3, 1.1];
const LARGEST = 2.2;
/** The wave leans toward red, since skin that swings as far toward green looks ill. */
const BIAS = 0.5;
/** A change in one frame of over this share is no pulse. */
const JUMP = 0.01;
const PADDING_BEATS = 3;

export const qualityFor = ({ view, bin }: Beat): number =>
  NARROWEST + (WIDEST - NARROWEST) * smoothStep(view.ratios[bin], 5, 40);

export const isInBand = ({ hz }: Beat, { low, high }: Band): boolean => hz >= low && hz <= high;

/** The change in green, which swings by an RMS of about 1. */
const shaped = (value: number, power: number) =>
  LARGEST * Math.tanh(value / Math.sqrt(power + 1e-14) / LARGEST) - BIAS;

/** The change of the skin's color from each frame to the next. */
export class SkinSteps {
  private last: Float64Array | undefined;

  next(
    { colors, change }: Pick<SkinSample, 'change'> & { colors: ArrayLike<number> },
    beat: Beat | undefined,
  ): number {
    this.last ??= Float64Array.from(colors);
    const { last } = this;
    let step = 0;
    for (const [weight, { index, level }] of beat && change === 'moved' ? beat.view.skin : []) {
      const at = 3 * index;
      const rgb = toRgb(
        16 + colors[at] - last[at],
        128 + colors[at + 1] - last[at + 1],
        128 + colors[at + 2] - last[at + 2],
      );
      for (let channel = 0; channel < 3; channel++)
        step += (weight * (beat as Beat).view.weights[channel] * rgb[channel]) / level[channel];
    }
    last.set(colors);
    return Math.abs(step) > JUMP ? 0 : step;
  }
}

/** The wave of steps that are all known. `cycles` is the pulse's rate, in beats a frame. */
export function wholeWave(steps: Float64Array, cycles: number, quality: number): Float64Array {
  // Whole beats are repeated past both ends, so that the filter has settled there.
  const pad = Math.round(Math.min(PADDING_BEATS, Math.floor(steps.length * cycles)) / cycles);
  const padded = Float64Array.from([
    ...steps.subarray(0, pad),
    ...steps,
    ...steps.subarray(steps.length - pad),
  ]);
  const wave = BandPass.bothWays(sumsOf(padded), cycles, 0.7 * quality).slice(pad, pad + steps.length);
  const squares = wave.map((value) => value * value);
  const excess = detrend(squares, 2 / cycles);
  return wave.map((value, at) => shaped(value, squares[at] - excess[at]));
}

/** The wave of steps as they come. It is 0 while there is no pulse in the band. */
export class LiveWave {
  private filter = new BandPass();
  private beat: Beat | undefined;
  private level = 0;
  private power = 0;
  private shown = 0;
  private value = 0;

  /** With no `seconds`, the frame takes the last one's place. */
  next(step: number, state: PulseState | undefined, band: Band, seconds: number): number {
    const beat = state?.beat;
    if (!state) this.shown = 0;
    if (beat && !this.beat) this.catchUp(beat, state.rate);
    this.beat = beat;
    if (beat && seconds > 0) this.take(beat, step, seconds);
    const isWanted = beat && !beat.hasStopped && isInBand(beat, band);
    const wanted = isWanted ? smoothStep(beat.probability, ...SHOWING) : 0;
    this.shown +=
      (wanted - this.shown) *
      Math.min(1, seconds / (wanted > this.shown || !isWanted ? RISE_SECONDS : FALL_SECONDS));
    return this.shown * shaped(this.value, this.power);
  }

  private take(beat: Beat, step: number, seconds: number): void {
    this.level += step;
    this.value = this.filter.step(this.level, beat.hz * seconds, qualityFor(beat));
    this.power += (this.value ** 2 - this.power) * Math.min(1, seconds / SIZE_SECONDS);
  }

  /** Runs the filter over the seconds that the tracker has seen. */
  private catchUp(beat: Beat, rate: number): void {
    this.filter = new BandPass();
    this.level = 0;
    this.power = beat.view.power[beat.bin] / 2;
    for (const step of beat.view.steps) this.take(beat, step, 1 / rate);
  }
}
