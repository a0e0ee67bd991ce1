// The beats in a pulse wave, and their rate. Both come from the wave's phase, by complex demodulation.
import { carrier, demodulate, gaussian } from '../../signal/analytic.ts';
import { BandPass } from '../../signal/band-pass.ts';
import { mean, quantile } from '../../signal/statistics.ts';
import { wrapped } from '../../signal/tone.ts';

/** The demodulator's deviation in time, in beats. Shorter lets noise slip cycles, and longer misses the swing of the rate with each breath. */
const SMOOTHING_BEATS = 1.2;
/** The phase evens out the beats' spacing, so a wide filter times each. It lies between the rate and its second harmonic, which sharpens a beat. */
const TIMING = { center: 1.4, quality: 0.45, reach: 0.3 };
/** A trough with under this share of the usual depth is no beat. */
const FLAT = 0.2;

/** For each sample: the wave's size, and its phase in cycles, which is whole at a crest. `cycles` is about its rate, in beats a sample. */
function phaseOf(wave: Float64Array, cycles: number): { sizes: Float64Array; phases: Float64Array } {
  const { re, im } = demodulate(
    wave,
    carrier(wave.length, cycles),
    gaussian(cycles / (2 * Math.PI * SMOOTHING_BEATS)),
  );
  let lead = 0;
  return {
    sizes: re.map((value, at) => Math.sqrt(value * value + im[at] * im[at])),
    phases: re.map((value, at) => {
      lead += wrapped(Math.atan2(im[at], value) - lead);
      return cycles * at + lead / (2 * Math.PI);
    }),
  };
}

/** Beats a sample, as a sensor would count them: the mean instantaneous frequency. A faint moment counts for less, since its phase may slip. */
export function meanRate(wave: Float64Array, cycles: number): number {
  const { sizes, phases } = phaseOf(wave, cycles);
  let [sum, total] = [0, 0];
  for (let at = 1; at < wave.length; at++) {
    sum += sizes[at] * (phases[at] - phases[at - 1]);
    total += sizes[at];
  }
  return sum / total || cycles;
}

/** Blood darkens the skin, so beats are the wave's troughs. They are in samples, and finer than one. */
export function findBeats(wave: Float64Array, cycles: number): number[] {
  const { phases } = phaseOf(wave, cycles);
  const wide = BandPass.bothWays(wave, TIMING.center * cycles, TIMING.quality);
  const reach = Math.round(TIMING.reach / cycles);
  const beats: { at: number; depth: number }[] = [];
  for (let near = reach + 1; near < wave.length - reach - 1; near++) {
    if (Math.round(phases[near]) <= Math.round(phases[near - 1])) continue;
    const around = wide.subarray(near - reach, near + reach + 1);
    const at = near - reach + around.indexOf(Math.min(...around));
    // The vertex of the parabola through the three lowest samples.
    const offset = (wide[at - 1] - wide[at + 1]) / (2 * (wide[at - 1] - 2 * wide[at] + wide[at + 1]));
    beats.push({ at: at + (Math.abs(offset) < 1 ? offset : 0), depth: Math.max(...around) - wide[at] });
  }
  const usual = quantile(
    beats.map(({ depth }) => depth),
    0.75,
  );
  return beats.filter(({ depth }) => depth > FLAT * usual).map(({ at }) => at);
}

/**
 * One standard error of a beat's time. An error σ in each time gives their second differences a variance of 6σ². The
 * heart's own variation counts too, but a camera's error is several times that.
 */
export function timingError(times: readonly number[]): number | undefined {
  const intervals = times.slice(1).map((time, at) => time - times[at]);
  const longest = 1.7 * quantile(intervals, 0.5);
  const changes = intervals.flatMap((own, at) =>
    Math.max(own, intervals[at - 1]) < longest ? (own - intervals[at - 1]) ** 2 : [],
  );
  return changes.length < 3 ? undefined : Math.sqrt(mean(changes) / 6);
}
