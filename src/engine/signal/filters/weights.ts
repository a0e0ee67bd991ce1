import type { Band } from '../band.ts';
import { fftPlan, nextPowerOfTwo } from '../fft.ts';

/** The complex gain of each bin from `first` on. Other bins do not pass. */
export interface Weights {
  first: number;
  re: number[];
  im: number[];
}

export function idealWeights({ low, high }: Band, length: number): Weights {
  const nyquist = Math.floor(length / 2);
  const first = Math.min(nyquist, Math.max(1, Math.round(low)));
  const count = Math.max(0, Math.min(nyquist, Math.round(high)) - first + 1);
  return { first, re: new Array(count).fill(1), im: new Array(count).fill(0) };
}

const SKIRT_BINS = 3;
const REACH_BINS = 3;
/** A minimum-phase filter cannot be zero anywhere. A lower floor means more delay and less echo. */
const FLOOR = 0.002;

export function flatMagnitude({ low, high }: Band, bin: number): number {
  const start = Math.max(low, 1);
  const outside = Math.max(0, (start - bin) / Math.min(SKIRT_BINS, start), (bin - high) / SKIRT_BINS);
  return 0.5 + 0.5 * Math.cos(Math.PI * Math.min(1, outside));
}

/**
 * A minimum-phase band with raised-cosine skirts. Its impulse response dies out within the
 * history, so the gain is flat between bins, and little is left to replay when a sample leaves.
 */
export function flatWeights({ low, high }: Band, length: number): Weights {
  const magnitude = (bin: number) => Math.max(FLOOR, flatMagnitude({ low, high }, bin));
  const phaseAt = minimumPhase(length, magnitude);
  const first = Math.max(1, Math.ceil(low - REACH_BINS));
  const last = Math.min(Math.floor(length / 2), Math.floor(high + REACH_BINS));
  const weights: Weights = { first, re: [], im: [] };
  for (let bin = first; bin <= last; bin++) {
    weights.re.push(magnitude(bin) * Math.cos(phaseAt(bin)));
    weights.im.push(magnitude(bin) * Math.sin(phaseAt(bin)));
  }
  return weights;
}

/** The phase that goes with a magnitude, by folding its cepstrum onto positive times. */
function minimumPhase(length: number, magnitude: (bin: number) => number): (bin: number) => number {
  const size = nextPowerOfTwo(8 * length);
  const plan = fftPlan(size);
  const spectrum = new Float64Array(2 * size);
  const cepstrum = new Float64Array(2 * size);
  for (let at = 0; at < size; at++)
    spectrum[2 * at] = Math.log(magnitude((Math.min(at, size - at) * length) / size));
  plan.inverseTransform(cepstrum, spectrum);
  for (let at = 2; at < size; at++) cepstrum[at] *= 2;
  plan.transform(spectrum, cepstrum.fill(0, size + 2));
  return (bin) => {
    const position = (bin * size) / length;
    const at = Math.floor(position);
    return spectrum[2 * at + 1] + (position - at) * (spectrum[2 * at + 3] - spectrum[2 * at + 1]);
  };
}
