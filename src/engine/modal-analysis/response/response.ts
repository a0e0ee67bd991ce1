// How one mode moves in time. The files beside this one each fit one kind of response to a modal coordinate,
// which they take as its first differences. Frequencies are in cycles a sample, and times in samples.
import { type ComplexSignal, chirp, magnitudes, product } from '../../signal/analytic.ts';
import { differenceGain } from '../../signal/periodogram.ts';
import { mean, quantile } from '../../signal/statistics.ts';

export type ModeKind = 'steady' | 'decaying' | 'random' | 'sweep';

export type Span = readonly [from: number, to: number];

/** The differences are about Re(envelope·carrier), where the carrier's frequency follows the ridge. */
export interface Demodulated {
  readonly ridge: Float64Array;
  readonly envelope: ComplexSignal;
  /** The highest frequency in the envelope. */
  readonly bandwidth: number;
}

export interface Response extends Demodulated {
  readonly kind: ModeKind;
  readonly cycles: number;
  /** Zero to peak, in the coordinate's unit. */
  readonly amplitude: number;
  /** When it is there. */
  readonly spans: readonly Span[];
  /** How far the frequency strays, RMS. */
  readonly wander: number;
  /** The damping ratio, with one standard error of it and of the frequency. */
  readonly damping?: { readonly ratio: number; readonly error: number; readonly cyclesError: number };
  /** The strongest free decay: its amplitude is `amplitude`·e^(−2π·ratio·cycles·(n − start)). */
  readonly decay?: Span;
}

export const analyticSignal = ({ ridge, envelope }: Demodulated): ComplexSignal =>
  product(envelope, chirp(ridge));

/** The frequency at each sample: the ridge's, and the rate at which the envelope turns. */
function instantaneousCycles({ ridge, envelope: { re, im } }: Demodulated): Float64Array {
  return ridge.map((cycles, at) => {
    const [a, b] = at + 1 < re.length ? [at, at + 1] : [at - 1, at];
    return cycles + Math.atan2(im[b] * re[a] - re[b] * im[a], re[b] * re[a] + im[b] * im[a]) / (2 * Math.PI);
  });
}

/** The amplitude of the coordinate itself at each sample. */
export const amplitudesOf = ({ ridge, envelope }: Demodulated): Float64Array =>
  magnitudes(envelope).map((size, at) => size / differenceGain(ridge[at]));

/** The runs of samples that pass, with gaps of under `bridged` samples closed. */
function spansWhere(length: number, passes: (at: number) => boolean, bridged = 0): Span[] {
  const spans: [number, number][] = [];
  for (let at = 0; at < length; at++) {
    if (!passes(at)) continue;
    const last = spans.at(-1);
    if (last && at - last[1] <= bridged) last[1] = at + 1;
    else spans.push([at, at + 1]);
  }
  return spans;
}

/** A tone counts as sounding at over this share of its full amplitude, and as fully on at over half. */
const SOUNDING = 0.3;

/** Takes a demodulated signal as a steady tone. `unevenness` is the coefficient of variation of its amplitude while it sounds. */
export function asSteady(demodulated: Demodulated, noiseVariance = 0): Response & { unevenness: number } {
  const amplitudes = amplitudesOf(demodulated);
  const frequencies = instantaneousCycles(demodulated);
  const top = quantile(amplitudes, 0.97);
  const sounding = amplitudes.filter((size) => size > SOUNDING * top);
  const amplitude = quantile(sounding, 0.5) ?? 0;
  const weights = amplitudes.map((size) => (size > amplitude / 2 ? size * size : 0));
  const average = (values: Float64Array) =>
    mean(values.map((value, at) => weights[at] * value)) / mean(weights);
  // The median, since a dropped frame that left no gap in the timestamps is a jump in phase.
  const cycles =
    quantile(
      frequencies.filter((_, at) => weights[at] > 0),
      0.5,
    ) ?? frequencies[0];
  // The median deviation, so that the ramps of a tone that starts and stops do not count.
  const deviation =
    1.48 *
    quantile(
      sounding.map((size) => Math.abs(size - amplitude)),
      0.5,
    );
  return {
    ...demodulated,
    kind: 'steady',
    cycles,
    amplitude,
    spans: spansWhere(amplitudes.length, (at) => weights[at] > 0, amplitudes.length / 20),
    wander: Math.sqrt(average(frequencies.map((each) => (each - cycles) ** 2))),
    unevenness:
      Math.sqrt(Math.max(0, deviation ** 2 - noiseVariance / differenceGain(cycles) ** 2 / 2)) / amplitude,
  };
}
