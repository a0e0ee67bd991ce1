// The pulse wave of the present frame, in time with it, and of a steady size.

import type { Band } from '../../signal/band.ts';
import { BandPass } from '../../signal/band-pass.ts';
import { smoothStep } from '../../signal/statistics.ts';
import { toRgb } from '../hue.ts';
import type { SkinSample } from '../sampler.ts';
import type { PulseState } from './tracker.ts';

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

export class LiveWave {
  private filter = new BandPass();
  private last: Float64Array | undefined;
  private beat: PulseState['beat'];
  private level = 0;
  private power = 0;
  private shown = 0;
  private value = 0;

  /** The change in green, which swings by an RMS of 1 while there is a pulse in the band, and else 0. */
  get now(): number {
    return this.shown * (LARGEST * Math.tanh(this.value / Math.sqrt(this.power + 1e-14) / LARGEST) - BIAS);
  }

  /** With no `seconds`, the frame takes the last one's place. */
  advance({ colors, change }: SkinSample, state: PulseState | undefined, band: Band, seconds: number): void {
    const beat = state?.beat;
    if (change === 'new') this.shown = 0;
    if (beat && !this.beat) this.catchUp(beat, state.rate);
    this.beat = beat;
    if (beat && seconds > 0) {
      this.take(beat, change === 'moved' ? this.stepTo(colors, beat) : 0, seconds);
    }
    const isWanted = beat && !beat.hasStopped && beat.hz >= band.low && beat.hz <= band.high;
    const wanted = isWanted ? smoothStep(beat.probability, ...SHOWING) : 0;
    this.shown +=
      (wanted - this.shown) *
      Math.min(1, seconds / (wanted > this.shown || !isWanted ? RISE_SECONDS : FALL_SECONDS));
    this.last ??= new Float64Array(colors.length);
    this.last.set(colors);
  }

  private stepTo(colors: Float64Array, { view }: NonNullable<PulseState['beat']>): number {
    const last = this.last ?? colors;
    let step = 0;
    for (const [weight, { index, level }] of view.skin) {
      const at = 3 * index;
      const change = toRgb(
        16 + colors[at] - last[at],
        128 + colors[at + 1] - last[at + 1],
        128 + colors[at + 2] - last[at + 2],
      );
      for (let channel = 0; channel < 3; channel++)
        step += (weight * view.weights[channel] * change[channel]) / level[channel];
    }
    return Math.abs(step) > JUMP ? 0 : step;
  }

  private take({ hz, bin, view }: NonNullable<PulseState['beat']>, step: number, seconds: number): void {
    const quality = NARROWEST + (WIDEST - NARROWEST) * smoothStep(view.ratios[bin], 5, 40);
    this.level += step;
    this.value = this.filter.step(this.level, hz * seconds, quality);
    this.power += (this.value ** 2 - this.power) * Math.min(1, seconds / SIZE_SECONDS);
  }

  /** Runs the filter over the seconds that the tracker has seen. */
  private catchUp(beat: NonNullable<PulseState['beat']>, rate: number): void {
    this.filter = new BandPass();
    this.level = 0;
    this.power = beat.view.power[beat.bin] / 2;
    for (const step of beat.view.steps) this.take(beat, step, 1 / rate);
  }
}
