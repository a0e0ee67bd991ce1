// Spectra, peaks and tones of evenly sampled signals.
import { fftPlan, nextPowerOfTwo } from './fft.ts';
import type { Series } from './series.ts';

/** Amplitude and phase of a tone: the signal is Re(phasor · e^(iωt)), from the series' start. */
export type Phasor = readonly [re: number, im: number];

export const size = ([re, im]: Phasor): number => Math.hypot(re, im);
export const angle = ([re, im]: Phasor): number => Math.atan2(im, re);
/** The part of `a` that is in phase with `b`, times the size of `b`. */
export const along = (a: Phasor, b: Phasor): number => a[0] * b[0] + a[1] * b[1];

export function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(share * values.length))];
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum / values.length;
}

/** Σ weight · signal */
export function mix(terms: readonly (readonly [weight: number, signal: Float64Array])[]): Float64Array {
  const result = new Float64Array(terms[0][1].length);
  for (const [weight, signal] of terms)
    for (let at = 0; at < result.length; at++) result[at] += weight * signal[at];
  return result;
}

/** The signal less its running mean over `samples`. */
export function detrend(values: Float64Array, samples: number): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let at = 0; at < values.length; at++) sums[at + 1] = sums[at] + values[at];
  const reach = Math.max(1, Math.round(samples / 2));
  return values.map((value, at) => {
    const [from, to] = [Math.max(0, at - reach), Math.min(values.length, at + reach + 1)];
    return value - (sums[to] - sums[from]) / (to - from);
  });
}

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

  constructor({ length, rate }: Series, highestHz = Infinity, padding = 1.5) {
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
    const level = (bin: number) => Math.log(power[bin] / this.gains[bin] ** 2 + 1e-30);
    let bin = near;
    while (bin < near + this.spread && level(bin + 1) > level(bin)) bin++;
    const [before, here, after] = [bin - 1, bin, bin + 1].map(level);
    const offset = (0.5 * (before - after)) / (before - 2 * here + after) || 0;
    return (bin + Math.max(-0.5, Math.min(0.5, offset))) * this.binHz;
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

/** Fits tones of one frequency, by least squares over the real samples from `first` on. */
export function toneFitter(
  { rate, length, present }: Series,
  hz: number,
  first = 0,
): (values: Float64Array) => Phasor {
  const weights = present.map((isReal, at) =>
    at < first ? 0 : isReal * Math.sin((Math.PI * (at - first + 0.5)) / (length - first)),
  );
  const dot = (a: Float64Array, b: Float64Array) => {
    let sum = 0;
    for (let at = first; at < length; at++) sum += weights[at] * a[at] * b[at];
    return sum;
  };
  // Each wave loses its part along the ones before it, so that a level and a drift count for nothing.
  const basis: Float64Array[] = [];
  const turn = (2 * Math.PI * hz) / rate;
  for (const shape of [
    () => 1,
    (at: number) => at,
    (at: number) => Math.cos(turn * at),
    (at: number) => -Math.sin(turn * at),
  ]) {
    let wave: Float64Array = weights.map((_, at) => shape(at));
    for (const earlier of basis.slice(0, 2))
      wave = mix([
        [1, wave],
        [-dot(wave, earlier) / dot(earlier, earlier), earlier],
      ]);
    basis.push(wave);
  }
  const [, , cos, sin] = basis;
  const ridge = 1e-4 * (dot(cos, cos) + dot(sin, sin)) + 1e-12;
  const [cc, cs, ss] = [dot(cos, cos) + ridge, dot(cos, sin), dot(sin, sin) + ridge];
  return (values) => {
    const [c, s] = [dot(cos, values), dot(sin, values)];
    return [(ss * c - cs * s) / (cc * ss - cs * cs), (cc * s - cs * c) / (cc * ss - cs * cs)];
  };
}

/** How much of a tone's amplitude is still there in the last `seconds`. */
export function recentShare(series: Series, signals: Float64Array[], hz: number, seconds: number): number {
  const first = Math.max(0, series.length - Math.round(seconds * series.rate));
  const amplitude = (from: number) => Math.hypot(...signals.map(toneFitter(series, hz, from)).map(size));
  return amplitude(first) / amplitude(0);
}
