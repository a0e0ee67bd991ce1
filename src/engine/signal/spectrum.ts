// Spectra of evenly sampled signals.

import { fftPlan, nextPowerOfTwo } from './fft.ts';
import { peakOffset } from './peak.ts';
import type { Series } from './series.ts';
import { quantile } from './statistics.ts';

export interface Spectrum {
  readonly binHz: number;
  /** Zero to peak, in the signal's unit. */
  readonly amplitudes: Float64Array;
}

/** Transforms signals of one series. It works on their differences, so that drift does not leak. */
export class Transform {
  readonly binHz: number;
  readonly bins: number;
  /** Bins to one cycle over the series: the width of an independent bin. */
  readonly spread: number;
  private readonly window: Float64Array;
  private readonly gains: Float64Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor({ length, rate }: Pick<Series, 'length' | 'rate'>, highestHz = Infinity, padding = 1.5) {
    const points = nextPowerOfTwo(padding * length);
    this.binHz = rate / points;
    this.bins = Math.min(points / 2, Math.ceil(highestHz / this.binHz)) + 1;
    this.spread = points / length;
    this.window = Float64Array.from(
      { length },
      (_, at) => (2 / length) * (1 - Math.cos((2 * Math.PI * at) / length)),
    );
    this.gains = Float64Array.from(
      { length: this.bins },
      (_, bin) => bin && 0.5 / Math.sin((Math.PI * bin) / points),
    );
    this.input = new Float64Array(points);
    this.output = new Float64Array(2 * points);
  }

  /** Real and imaginary part of each bin, in the signal's unit. Phases are good only for comparing. */
  complex(values: Float64Array): Float32Array {
    const { input, output, window, gains } = this;
    const drift = (values[values.length - 1] - values[0]) / values.length;
    for (let at = 1; at < values.length; at++) input[at] = window[at] * (values[at] - values[at - 1] - drift);
    fftPlan(input.length).realTransform(output, input);
    const result = new Float32Array(2 * this.bins);
    for (let at = 0; at < result.length; at++) result[at] = gains[at >> 1] * output[at];
    return result;
  }

  power(values: Float64Array): Float64Array {
    const parts = this.complex(values);
    return this.gains.map((_, bin) => parts[2 * bin] ** 2 + parts[2 * bin + 1] ** 2);
  }

  spectrum(power: Float64Array): Spectrum {
    return { binHz: this.binHz, amplitudes: power.map(Math.sqrt) };
  }

  /** The frequency of a peak, between bins. It is symmetric among the differences, so it is found there. */
  peakHz(power: Float64Array, near: number): number {
    const level = (bin: number) => power[bin] / this.gains[bin] ** 2;
    let bin = near;
    while (bin < near + this.spread && level(bin + 1) > level(bin)) bin++;
    return (bin + peakOffset(level(bin - 1), level(bin), level(bin + 1))) * this.binHz;
  }

  /**
   * The noise under a bin: the median of its neighbors. Those above it are scaled as if the noise
   * fell with the square of frequency, so that the slow end of a random walk is never a peak.
   */
  floor(power: Float64Array, bin: number): number {
    const near: number[] = [];
    for (let cycles = 2; cycles <= 18; cycles++) {
      const [below, above] = [bin - Math.round(cycles * this.spread), bin + Math.round(cycles * this.spread)];
      if (below >= this.spread) near.push(power[below]);
      if (above < power.length) near.push(power[above] * (above / bin) ** 2);
    }
    return near.length > 3 ? quantile(near, 0.5) : Infinity;
  }
}
