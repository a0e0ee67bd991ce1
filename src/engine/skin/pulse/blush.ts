// The pulse wave that is painted: in time with the frames, and of a steady size.
import type { Band } from '../../signal/band.ts';
import { BandPass } from '../../signal/band-pass.ts';
import { detrend, smoothStep, sumsOf } from '../../signal/statistics.ts';
import { RATE } from './record.ts';
import type { Beat, PulseState } from './tracker.ts';

/** In a face, the wave shows before its rate is known: once it stands so far over all else, and is as large as a pulse is. */
const EARLY = { ratio: [2.5, 4.5], amplitude: [6e-4, 10e-4] } as const;
const [RISE_SECONDS, FALL_SECONDS, SIZE_SECONDS] = [0.25, 1.5, 1];
/** The filter is as narrow as the noise calls for: from this quality for a faint pulse, to that for a clear one. */
const [NARROWEST, WIDEST] = [3, 2];
/** In RMS. A jolt is held softly under this. */
const LARGEST = 3;
/** The wave leans toward red, since skin that swings as far toward green looks ill. */
const BIAS = 0.5;
const PADDING_BEATS = 3;

export const qualityFor = ({ ratio }: Beat): number =>
  NARROWEST + (WIDEST - NARROWEST) * smoothStep(ratio, 5, 40);

export const isInBand = ({ hz }: { hz: number }, { low, high }: Band): boolean => hz >= low && hz <= high;

/** The change in green, which swings by an RMS of about 1. */
const shaped = (value: number, power: number) =>
  LARGEST * Math.tanh(value / Math.sqrt(power + 1e-14) / LARGEST) - BIAS;

/** From 0 to 1. */
export function visibility({ beat, face, isLost }: PulseState): number {
  if (!beat || beat.hasStopped) return 0;
  if (beat.isLikely) return 1;
  return face && !isLost
    ? smoothStep(beat.ratio, ...EARLY.ratio) * smoothStep(beat.amplitude, ...EARLY.amplitude)
    : 0;
}

/** A frame's change in the wave, from the steps of the record's channels. */
export const stepOf = (steps: ArrayLike<number>, beat: Beat | undefined): number =>
  beat?.weights.reduce((sum, weight, at) => sum + weight * steps[at], 0) ?? 0;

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
    if (beat && !this.beat) this.catchUp(beat);
    this.beat = beat;
    if (beat && seconds > 0) this.take(beat, step, seconds);
    const isWanted = beat && !beat.hasStopped && isInBand(beat, band);
    const wanted = isWanted && state ? visibility(state) : 0;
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
  private catchUp(beat: Beat): void {
    this.filter = new BandPass();
    this.level = 0;
    this.power = beat.amplitude ** 2 / 2;
    for (const level of beat.wave) this.take(beat, level - this.level, 1 / RATE);
  }
}
