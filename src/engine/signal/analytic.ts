// Complex signals: analytic signals, their envelopes, and the tones in real signals. Frequencies are in cycles a sample.
import { fftPlan, nextPowerOfTwo } from './fft.ts';
import { TAPERS, tukeyWindow } from './periodogram.ts';
import type { Phasor } from './tone.ts';

export interface ComplexSignal {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export const zeros = (length: number): ComplexSignal => ({
  re: new Float64Array(length),
  im: new Float64Array(length),
});

export const magnitudes = ({ re, im }: ComplexSignal): Float64Array =>
  re.map((value, at) => Math.sqrt(value * value + im[at] * im[at]));

/** amplitude·e^(2πi·cycles·n) */
export function carrier(length: number, cycles: number, [re, im]: Phasor = [1, 0]): ComplexSignal {
  const wave = zeros(length);
  const [cos, sin] = [Math.cos(2 * Math.PI * cycles), Math.sin(2 * Math.PI * cycles)];
  for (let at = 0, a = re, b = im; at < length; at++) {
    wave.re[at] = a;
    wave.im[at] = b;
    const next = a * cos - b * sin;
    b = b * cos + a * sin;
    a = next;
  }
  return wave;
}

/** A carrier whose frequency changes from sample to sample. */
export function chirp(cycles: Float64Array): ComplexSignal {
  const wave = zeros(cycles.length);
  for (let at = 0, phase = 0; at < cycles.length; phase += 2 * Math.PI * cycles[at++]) {
    wave.re[at] = Math.cos(phase);
    wave.im[at] = Math.sin(phase);
  }
  return wave;
}

export const product = (a: ComplexSignal, b: ComplexSignal): ComplexSignal => ({
  re: a.re.map((value, at) => value * b.re[at] - a.im[at] * b.im[at]),
  im: a.re.map((value, at) => value * b.im[at] + a.im[at] * b.re[at]),
});

/**
 * Complex demodulation (Bloomfield 2000, chapter 7): the envelope z for which the signal is about Re(z·carrier).
 * `gain` is the low-pass filter's response at so many cycles a sample from the carrier.
 */
export function demodulate(
  signal: ArrayLike<number>,
  { re, im }: ComplexSignal,
  gain: (cycles: number) => number,
): ComplexSignal {
  const { length } = signal;
  const points = nextPowerOfTwo(1.3 * length);
  const [values, spectrum] = [new Float64Array(2 * points), new Float64Array(2 * points)];
  // The ends are mirrored into the padding, so that the envelope does not droop there.
  for (let at = 0; at < points; at++) {
    const from =
      at < length
        ? at
        : Math.max(0, Math.min(length - 1, 2 * at < length + points ? 2 * length - 1 - at : points - 1 - at));
    values[2 * at] = 2 * signal[from] * re[from];
    values[2 * at + 1] = -2 * signal[from] * im[from];
  }
  const plan = fftPlan(points);
  plan.transform(spectrum, values);
  for (let bin = 0; bin < points; bin++) {
    const factor = gain(Math.min(bin, points - bin) / points);
    spectrum[2 * bin] *= factor;
    spectrum[2 * bin + 1] *= factor;
  }
  plan.inverseTransform(values, spectrum);
  return { re: re.map((_, at) => values[2 * at]), im: re.map((_, at) => values[2 * at + 1]) };
}

/** Flat up to `cutoff`, and gone at one and a half times that. */
export const flatTop = (cutoff: number) => (cycles: number) =>
  cycles < cutoff ? 1 : cycles > 1.5 * cutoff ? 0 : Math.cos(Math.PI * (cycles / cutoff - 1)) ** 2;

/** It rings least in time. */
export const gaussian = (deviation: number) => (cycles: number) =>
  cycles > 6 * deviation ? 0 : Math.exp(-0.5 * (cycles / deviation) ** 2);

export interface Tone {
  readonly cycles: number;
  /** The signal is Re(phasor·e^(2πi·cycles·n)). */
  readonly phasor: Phasor;
  /** The tapered sum of squares that it explains. */
  readonly energy: number;
}

/** The least-squares tone of a real signal, and a level beside it, at a known frequency. */
export function toneAt(
  signal: ArrayLike<number>,
  cycles: number,
  window = tukeyWindow(signal.length, TAPERS.short),
): Tone {
  const [stepCos, stepSin] = [Math.cos(2 * Math.PI * cycles), Math.sin(2 * Math.PI * cycles)];
  let [total, level, c, s, cc, cs, byCos, bySin] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let at = 0, cos = 1, sin = 0; at < signal.length; at++) {
    const weight = window[at];
    const value = weight * signal[at];
    total += weight;
    level += value;
    c += weight * cos;
    s += weight * sin;
    cc += weight * cos * cos;
    cs += weight * cos * sin;
    byCos += value * cos;
    bySin += value * sin;
    const next = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = next;
  }
  // The normal equations, with the level eliminated and a little ridge for half the sample rate.
  const [aa, ab, bb] = [
    cc - (c * c) / total + 1e-9 * total,
    cs - (c * s) / total,
    total - cc - (s * s) / total + 1e-9 * total,
  ];
  const [a, b] = [byCos - (c * level) / total, bySin - (s * level) / total];
  const [re, minusIm] = [(bb * a - ab * b) / (aa * bb - ab * ab), (aa * b - ab * a) / (aa * bb - ab * ab)];
  return { cycles, phasor: [re, -minusIm], energy: re * a + minusIm * b };
}

/** The best tone within about half a cycle over the signal, by parabolas through ever closer frequencies. */
export function fitTone(signal: ArrayLike<number>, near: number): Tone {
  const window = tukeyWindow(signal.length, TAPERS.short);
  let best = toneAt(signal, near, window);
  for (let step = 0.3 / signal.length; step > 0.01 / signal.length; step /= 4) {
    const [a, c] = [-step, step].map((away) => toneAt(signal, best.cycles + away, window).energy);
    const offset = a + c < 2 * best.energy ? (0.5 * (a - c)) / (a - 2 * best.energy + c) : Math.sign(c - a);
    best = toneAt(signal, best.cycles + step * Math.max(-1.5, Math.min(1.5, offset)), window);
  }
  return best;
}

export function withoutTone(signal: ArrayLike<number>, { cycles, phasor }: Tone): Float64Array {
  return carrier(signal.length, cycles, phasor).re.map((value, at) => signal[at] - value);
}
