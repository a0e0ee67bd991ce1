// Band-pass filtering of a whole series at once, with no lag and no fading at its ends.
import type { Settings } from '../settings/schema.ts';
import { bandInBins } from './band.ts';
import { fftPlan, nextPowerOfTwo } from './fft.ts';
import { butterworthPower } from './filters/butterworth.ts';
import { flatMagnitude, idealWeights } from './filters/weights.ts';
import { dot, mean } from './statistics.ts';

/** A filter's gain at so many cycles a sample. */
export type FrequencyResponse = (cycles: number) => number;

/** The predictor's cost is its order times the series' length. */
const HIGHEST_ORDER = 256;

/** That of the settings' filter. A Butterworth filter runs forward and backward, which squares its gain. */
export function responseOf(settings: Settings, fps: number): FrequencyResponse {
  const { filter, history } = settings;
  const band = bandInBins(settings, fps);
  if (filter === 'butterworth') return butterworthPower(band.low / history, band.high / history);
  if (filter === 'fft') return (cycles) => flatMagnitude(band, cycles * history);
  const { first, re } = idealWeights(band, history);
  return (cycles) => re[Math.round(cycles * history) - first] ?? 0;
}

/** Autoregressive coefficients by Burg's method: x[t] ≈ Σ a[k]·x[t − 1 − k]. The predictor is always stable. */
function burg(series: Float64Array, order: number): number[] {
  let [forward, backward] = [series.slice(1), series.slice(0, -1)];
  let coefficients: number[] = [];
  while (coefficients.length < order) {
    const reflection =
      (2 * dot(forward, backward)) / (dot(forward, forward) + dot(backward, backward) + 1e-30);
    coefficients = [
      ...coefficients.map((a, at, all) => a - reflection * all[all.length - 1 - at]),
      reflection,
    ];
    for (let at = 0; at < forward.length; at++) {
      const error = forward[at];
      forward[at] -= reflection * backward[at];
      backward[at] -= reflection * error;
    }
    [forward, backward] = [forward.subarray(1), backward.subarray(0, -1)];
  }
  return coefficients;
}

/** `count` more samples by linear prediction. They fade out, so that the two ends meet at zero. */
function extrapolate(series: Float64Array, coefficients: readonly number[], count: number): Float64Array {
  const all = new Float64Array(series.length + count);
  all.set(series);
  for (let at = series.length; at < all.length; at++)
    for (let lag = 0; lag < coefficients.length; lag++) all[at] += coefficients[lag] * all[at - 1 - lag];
  return all.slice(series.length).map((value, at) => value * Math.cos((Math.PI / 2) * (at / count) ** 2));
}

/** The series is carried on past both ends by linear prediction, so that the filter has settled at each. */
export function filterZeroPhase(series: Float64Array, response: FrequencyResponse): Float64Array {
  const { length } = series;
  const time = series.map((_, at) => at - (length - 1) / 2);
  const [level, slope] = [mean(series), dot(series, time) / dot(time, time)];
  const detrended = series.map((value, at) => value - level - slope * time[at]);
  const coefficients = burg(detrended, Math.min(HIGHEST_ORDER, Math.floor(length / 3)));

  const points = nextPowerOfTwo(2 * length);
  const room = (points - length) >> 1;
  const padded = new Float64Array(points);
  padded.set(detrended);
  padded.set(extrapolate(detrended, coefficients, room), length);
  padded.set(extrapolate(detrended.toReversed(), coefficients, room).reverse(), points - room);

  const plan = fftPlan(points);
  const [spectrum, filtered] = [new Float64Array(2 * points), new Float64Array(2 * points)];
  plan.realTransform(spectrum, padded);
  for (let at = 0; at < points + 2; at++) spectrum[at] *= response((at >> 1) / points);
  plan.completeSpectrum(spectrum);
  plan.inverseTransform(filtered, spectrum);
  return series.map((_, at) => filtered[2 * at]);
}
