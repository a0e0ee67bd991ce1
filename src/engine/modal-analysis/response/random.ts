// A resonance under random excitation. Its spectrum S(f) = A / ((1 − r²)² + (2ζr)²) + noise, with r = f/fₙ, is fitted
// to the periodogram by Whittle's likelihood, as in the Bayesian FFT method (Au 2011).
import { carrier, demodulate, gaussian } from '../../signal/analytic.ts';
import { invert } from '../../signal/least-squares.ts';
import { minimize } from '../../signal/minimize.ts';
import { differenceGain, NOISE_BANDWIDTH, Periodogram } from '../../signal/periodogram.ts';
import { quantile } from '../../signal/statistics.ts';
import type { Response } from './response.ts';

/** The band that is fitted, as a share of the frequency on each side, and at least in cycles over the signal. */
const [BAND, LEAST_CYCLES] = [0.3, 6];
/** A broader hump is as likely the outline of some jolts, or of a hand's tremor. */
const MOST_DAMPING = 0.12;
/** Cycles over the signal, from the peak to its half power. A narrower peak cannot be told from a tone. */
const NARROWEST = 0.7;
/** The peak over the noise under it. */
const LEAST_RATIO = 6;

/** A bin this far over the model is another mode's, and counts only by its logarithm. */
const OUTLIER = 5;
/** The amplitude is summed over so many half-power widths on each side, and the tails are added from the model. */
const CORE = 4;

export function fitRandom(differences: Float64Array, near: number): Response | undefined {
  const { length } = differences;
  const periodogram = new Periodogram(length);
  const { points, spread } = periodogram;
  const power = periodogram.power(differences);
  const reach = Math.max(BAND * near, LEAST_CYCLES / length);
  const first = Math.ceil(Math.max(spread, (near - reach) * points));
  const band = power.subarray(first, Math.floor((near + reach) * points));
  const top = Math.max(...band);
  // The velocity's spectrum, as a share of its peak.
  const shape = (bin: number, cycles: number, ratio: number) => {
    const r = (first + bin) / points / cycles;
    return (2 * ratio * r) ** 2 / ((1 - r * r) ** 2 + (2 * ratio * r) ** 2);
  };
  const [cycles, ratio, peak, noise] = minimize(
    (logs) => {
      const [own, damping, height, floor] = logs.map(Math.exp);
      let sum = 0;
      for (let bin = 0; bin < band.length; bin++) {
        const expected = height * shape(bin, own, damping) + floor + 1e-9 * top;
        const over = band[bin] / expected;
        sum += Math.log(expected) + (over < OUTLIER ? over : OUTLIER * (1 + Math.log(over / OUTLIER)));
      }
      return damping * own * length < NARROWEST / 3 ? Infinity : sum;
    },
    [near, Math.max(0.02, 1 / (near * length)), top / 3, quantile(band, 0.2)].map(Math.log),
    [0.01, 0.5, 0.5, 0.5],
  ).map(Math.exp);
  if (ratio * cycles * length < NARROWEST) return undefined;
  if (!(ratio < MOST_DAMPING && peak > LEAST_RATIO * noise && Math.abs(cycles - near) < reach / 2))
    return undefined;
  const core = Math.max(CORE * ratio * cycles, 2 / length);
  const inCore = band.filter((_, bin) => Math.abs((first + bin) / points - cycles) < core);
  const energy = inCore.reduce((sum, value) => sum + value - noise, 0) / (NOISE_BANDWIDTH * spread);
  const tails = Math.PI / 2 / Math.atan(core / (ratio * cycles));
  // The inverse of the Fisher information, Σ ∇ln S·∇ln Sᵀ over the independent bins. It holds the bandwidth factors
  // of Au 2014: a narrow band, whose floor is unknown too, tells much less of a broad peak.
  const fisher = [0, 1, 2, 3].map(() => [0, 0, 0, 0]);
  for (const bin of band.keys()) {
    const own = peak * shape(bin, cycles, ratio);
    const slopes = [shape(bin, 1.001 * cycles, ratio), shape(bin, cycles, 1.001 * ratio)].map(
      (moved) => 1000 * (peak * moved - own),
    );
    const gradient = [...slopes, own, peak].map((slope) => slope / (own + noise));
    for (const [j, row] of fisher.entries())
      for (const k of row.keys()) row[k] += (gradient[j] * gradient[k]) / (NOISE_BANDWIDTH * spread);
  }
  const [cyclesShare, ratioShare] = invert(fisher).map((row, at) => Math.sqrt(row[at]));
  const deviation = Math.min(Math.max(5 * ratio * cycles, 2 / length), cycles / 3, (1 - 2 * cycles) / 3);
  return {
    kind: 'random',
    cycles,
    amplitude: Math.sqrt(tails * energy) / differenceGain(cycles),
    spans: [[0, length]],
    wander: 0,
    // The ratio's error is log-normal, so this is half the way to the upper end of two of them.
    damping: { ratio, error: (ratio * Math.expm1(2 * ratioShare)) / 2, cyclesError: cycles * cyclesShare },
    ridge: new Float64Array(length).fill(cycles),
    envelope: demodulate(differences, carrier(length, cycles), gaussian(deviation)),
    bandwidth: 2 * deviation,
  };
}
