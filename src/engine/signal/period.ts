// The period of signals that repeat together, whatever their waveform: YIN (de Cheveigné and Kawahara 2002).
import { fftPlan, nextPowerOfTwo } from './fft.ts';
import { peakOffset } from './peak.ts';

/** Lags to a sample, since a period is seldom a whole number of samples. */
const LAGS_A_SAMPLE = 2;
/** The period is the first dip that is this share as deep as the deepest, which may be a multiple of it. */
const FIRST_DIP = 0.8;
/** That may still be a multiple, so the fundamental is its first harmonic with this share of the strongest one's power. */
const LEAST_POWER = 0.25;

export interface Period {
  /** The fundamental, in cycles a sample. */
  readonly cycles: number;
  /** The mean square of what repeats, in one signal. */
  readonly power: number;
  /** Its share of all the change, and of the change that is not noise from one sample to the next. */
  readonly share: number;
  readonly clarity: number;
}

/** The summed periodogram, and d(τ): the mean of (x[t + τ] − x[t])², for lags up to `longest`. */
function differenceFunction(signals: readonly Float64Array[], longest: number) {
  const { length } = signals[0];
  const points = nextPowerOfTwo(length + longest + 1);
  const [padded, spectrum] = [new Float64Array(points), new Float64Array(2 * points)];
  const [power, squares] = [new Float64Array(LAGS_A_SAMPLE * points), new Float64Array(length + 2)];
  for (const signal of signals) {
    // A straight line between the ends is taken out, so that the padding adds no step.
    const slope = (signal[length - 1] - signal[0]) / (length - 1);
    for (let at = 0, sum = 0; at < length; at++) {
      padded[at] = signal[at] - signal[0] - slope * at;
      sum += padded[at] ** 2;
      squares[at + 1] += sum;
    }
    fftPlan(points).realTransform(spectrum, padded);
    for (let bin = 0; 2 * bin <= points; bin++)
      power[bin] += (bin % (points / 2) ? 2 : 1) * (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2);
  }
  // The autocorrelation is the cosine transform of the power (Wiener-Khinchin).
  const products = new Float64Array(2 * power.length);
  fftPlan(power.length).realTransform(products, power);
  const upTo = (place: number) => {
    const at = Math.floor(place);
    return squares[at] + (place - at) * (squares[at + 1] - squares[at]);
  };
  const difference = Float64Array.from({ length: LAGS_A_SAMPLE * longest + 1 }, (_, at) => {
    const lag = at / LAGS_A_SAMPLE;
    const energy = upTo(length - lag) + squares[length] - upTo(lag);
    return (energy - (2 * products[2 * at]) / points) / (length - lag) / signals.length;
  });
  return { difference, power, points };
}

/** Undefined if the signals are at no lag more alike than at the shorter ones. */
export function findPeriod(signals: readonly Float64Array[], fewestCycles: number): Period | undefined {
  const { difference, power, points } = differenceFunction(
    signals,
    Math.floor(signals[0].length / fewestCycles),
  );
  const dips: Period[] = [];
  for (let at = LAGS_A_SAMPLE, sum = 0; at < difference.length - 1; at++) {
    const [before, own, after] = [difference[at - 1], difference[at], difference[at + 1]];
    sum += own;
    const usual = sum / (at - LAGS_A_SAMPLE + 1);
    if (at < 2 * LAGS_A_SAMPLE || own > before || own > after || own >= usual) continue;
    dips.push({
      cycles: LAGS_A_SAMPLE / (at + (before - after) / (2 * (before - 2 * own + after))),
      power: (usual - own) / 2,
      share: 1 - own / usual,
      clarity: (usual - own) / (usual - Math.min(own, difference[LAGS_A_SAMPLE])),
    });
  }
  const deepest = Math.max(...dips.map(({ share }) => share));
  const dip = dips.find(({ share }) => share > FIRST_DIP * deepest);
  if (!dip) return undefined;
  const harmonics = [1, 2, 3, 4].map((order) => {
    const [from, to] = [-0.1, 0.1].map((away) => Math.round((order + away) * dip.cycles * points));
    const own = power.subarray(from, to + 1);
    return from + own.indexOf(Math.max(...own));
  });
  const strongest = Math.max(...harmonics.map((bin) => power[bin] ?? 0));
  const bin = harmonics.find((each) => power[each] >= LEAST_POWER * strongest) as number;
  return { ...dip, cycles: (bin + peakOffset(power[bin - 1], power[bin], power[bin + 1])) / points };
}
