// What is plotted of one place. Waves are evenly sampled, NaN marks a gap, and frequencies are in cycles a sample.
import { flatTop } from '../signal/analytic.ts';
import { fftPlan, nextPowerOfTwo } from '../signal/fft.ts';
import { LeastSquares } from '../signal/least-squares.ts';
import {
  differenceGain,
  differencesOf,
  NOISE_BANDWIDTH,
  Periodogram,
  type Spectrum,
  TAPERS,
} from '../signal/periodogram.ts';
import { spectrogramOf } from '../signal/spectrogram.ts';
import { mean, movingAverage, noiseOf, quantile } from '../signal/statistics.ts';
import { orbitRadius } from '../signal/tone.ts';

/** With this much zero padding, a tone between two bins reads under 1% low. */
const PADDING = 6;
/** The equivalent noise bandwidth, in independent bins. */
const HANN_BANDWIDTH = 1.5;
const MOST_POINTS = 1 << 18;
/** The mean of four independent bins of noise exceeds its level so many times once in 400,000. */
const OVER_NOISE = 6;

/**
 * The first or second derivative, per sample, by multiplying the spectrum by (iω)ⁿ. Central differences would
 * read a fast tone low. Noise grows with frequency, so all above `cutoff` is faded out.
 */
export function differentiate(wave: Float64Array, order: 1 | 2, cutoff: number): Float64Array {
  const differences = differencesOf(wave);
  const { length } = differences;
  if (length < 2) return wave.map(() => Number.NaN);
  const points = nextPowerOfTwo(2 * length);
  const [values, spectrum] = [new Float64Array(2 * points), new Float64Array(2 * points)];
  // The ends are mirrored into the padding, so that they do not ring.
  for (let at = 0; at < points; at++)
    values[2 * at] =
      differences[
        at < length
          ? at
          : Math.max(
              0,
              Math.min(length - 1, 2 * at < length + points ? 2 * length - 1 - at : points - 1 - at),
            )
      ];
  const plan = fftPlan(points);
  plan.transform(spectrum, values);
  const lowPass = flatTop(Math.min(cutoff, 0.5));
  for (let bin = 0; bin < points; bin++) {
    const cycles = (2 * bin < points ? bin : bin - points) / points;
    const omega = 2 * Math.PI * cycles;
    // A difference is the velocity half a sample later, times sinc.
    const gain =
      lowPass(Math.abs(cycles)) * (bin ? Math.abs(omega) / differenceGain(cycles) : 1) * omega ** (order - 1);
    const turn = (order - 1) * (Math.PI / 2) - omega / 2;
    const [re, im] = [spectrum[2 * bin], spectrum[2 * bin + 1]];
    spectrum[2 * bin] = gain * (re * Math.cos(turn) - im * Math.sin(turn));
    spectrum[2 * bin + 1] = gain * (re * Math.sin(turn) + im * Math.cos(turn));
  }
  plan.inverseTransform(values, spectrum);
  return wave.map((value, at) => (Number.isNaN(value) ? value : values[2 * at]));
}

/**
 * The first or second derivative of a parabola through the known samples within `reach` of each (Savitzky and Golay
 * 1964). It suits a movement that does not repeat, and keeps to uneven times and gaps.
 */
export function localDerivative(
  seconds: Float64Array,
  wave: Float64Array,
  order: 1 | 2,
  reach: number,
): Float64Array {
  return wave.map((value, at) => {
    let [from, to] = [at, at];
    // Beside a gap or an end, the window leans away from it.
    for (let turn = 0; turn < 2 * reach && to - from < 2 * reach; turn++) {
      if (Number.isFinite(wave[from - 1])) from--;
      if (Number.isFinite(wave[to + 1]) && to - from < 2 * reach) to++;
    }
    if (Number.isNaN(value) || to - from < 2) return Number.NaN;
    const [fit, span] = [new LeastSquares(3), seconds[to] - seconds[from]];
    for (let other = from; other <= to; other++) {
      const time = (seconds[other] - seconds[at]) / span;
      fit.add([1, time, time * time, wave[other] - value]);
    }
    return (order * fit.solve()[0][order]) / span ** order;
  });
}

/** Zero to peak along the direction that moves most, as a mode's amplitude is. `waves` are x and y, or one alone. */
export function amplitudeSpectrum(
  waves: readonly Float64Array[],
  rate: number,
  taper = TAPERS.hann,
): Spectrum {
  const length = waves[0].length - 1;
  if (length < 4) return { binHz: 1, amplitudes: new Float64Array() };
  const periodogram = new Periodogram(length, taper, Math.max(1, Math.min(PADDING, MOST_POINTS / length)));
  const [x, y = new Float32Array(x.length)] = waves.map((wave) =>
    periodogram.complexSpectrum(differencesOf(wave)),
  );
  const power = Float64Array.from(
    { length: periodogram.bins },
    (_, bin) => orbitRadius([x[2 * bin], x[2 * bin + 1]], [y[2 * bin], y[2 * bin + 1]]) ** 2,
  );
  return periodogram.spectrum(power, rate);
}

/**
 * The overall RMS velocity within a band, per sample and of x and y together, by Parseval's theorem. The tracker's
 * noise is about white, and would be most of it, so only what stands over that floor is summed.
 */
export function rmsVelocity(waves: readonly Float64Array[], low: number, high: number): number {
  const length = waves[0].length - 1;
  if (length < 4) return Number.NaN;
  const periodogram = new Periodogram(length);
  const { points, spread } = periodogram;
  let sum = 0;
  for (const wave of waves) {
    const power = periodogram
      .spectrum(periodogram.power(differencesOf(wave)), 1)
      .amplitudes.map((size) => size ** 2);
    // A tone leaves most bins to the noise, and a knock most moments.
    const floor = Math.min(
      quantile(power, 0.5) / Math.LN2,
      (4 * NOISE_BANDWIDTH * noiseOf(differencesOf(wave)) ** 2) / length,
    );
    for (const [bin, around] of movingAverage(power, 4 * spread).entries())
      if (around > OVER_NOISE * floor && bin >= low * points && bin <= high * points)
        sum += (power[bin] - floor) * ((2 * Math.PI * bin) / points) ** 2;
  }
  return Math.sqrt(Math.max(0, sum) / (NOISE_BANDWIDTH * spread) / 2);
}

/**
 * The amplitude of the sine that has the power which stands over the noise within `reach` of a frequency, with one
 * standard error. It needs no model of the movement, so two clips are measured alike.
 */
export function bandAmplitude(
  waves: readonly Float64Array[],
  cycles: number,
  reach: number,
): { px: number; errorPx: number } {
  const length = waves[0].length - 1;
  const { binHz, amplitudes } = amplitudeSpectrum(waves, 1);
  // A Hann window spreads a line over two independent bins to each side.
  const half = Math.max(reach, 2 / length);
  const powersAt = (from: number, to: number) =>
    amplitudes
      .filter(
        (_, bin) => bin > 0 && Math.abs(bin * binHz - cycles) >= from && Math.abs(bin * binHz - cycles) < to,
      )
      .map((px) => px * px);
  const floor = quantile(powersAt(half, half + Math.max(2 * half, 8 / length)), 0.5) / Math.LN2 || 0;
  const cells = (2 * half * length) / HANN_BANDWIDTH;
  const power = Math.max(0, (mean(powersAt(0, half)) - floor) * cells) || 0;
  // The power's variance is 2·P·N for a sine in noise N, and 2·n·N² for n cells of noise less their estimated floor.
  const deviation = Math.sqrt(2 * power * floor + 2 * cells * floor ** 2);
  return { px: Math.sqrt(power), errorPx: Math.sqrt(power + deviation) - Math.sqrt(power) };
}

/** The velocity's power over time and frequency. The window grows with the root of the length, so that both axes gain detail. */
export function velocitySpectrogram(waves: readonly Float64Array[]) {
  const length = waves[0].length - 1;
  const window = Math.min(length, 1024, 2 * Math.round(Math.sqrt(3 * length)));
  const [first, ...others] = waves.map((wave) => spectrogramOf(differencesOf(wave), window));
  const columns = first.columns.map((column, at) =>
    column.map((power, bin) => others.reduce((sum, other) => sum + other.columns[at][bin], power)),
  );
  return { columns, hop: first.hop, window };
}
