// A mode's course in time: one frequency, under an envelope that follows its growth, decay and wander.
import type { Series } from '../signal/series.ts';
import { quantile, stepsOf } from '../signal/statistics.ts';
import type { Phasor } from '../signal/tone.ts';
import { likeness, type Peak } from './peaks.ts';
import { power, toneAt, toneRemover, type Wave, weightsOf } from './wave.ts';

/** The share by which a machine's speed may stray and still be followed. */
const WANDER = 0.02;
/** Cycles over the stretch that an envelope may hold besides. */
const SLOW_CYCLES = 5;
const MOST_TERMS = 160;
/** A term of the envelope is kept when its power is this many times the noise. */
const TERM_RATIO = 9;
/** Of the whole envelope. A smaller term is as likely an error of measuring. */
const SMALLEST_TERM = 0.025;

/** A peak over one stretch: Σ terms[k]·cos(πk·t / seconds) · e^(2πi·hz·t), with t from `start`. */
export interface Course {
  readonly start: number;
  readonly seconds: number;
  readonly hz: number;
  readonly terms: readonly (readonly [k: number, re: number, im: number])[];
}

export function valueAt({ start, seconds, hz, terms }: Course, time: number): Phasor {
  const share = Math.max(0, Math.min(1, (time - start) / seconds));
  let [re, im] = [0, 0];
  for (const term of terms) {
    const weight = Math.cos(Math.PI * term[0] * share);
    re += weight * term[1];
    im += weight * term[2];
  }
  const angle = 2 * Math.PI * hz * (time - start);
  return [re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)];
}

/** The steps of the movement along each peak's shape. Steps, so that drift leaks nowhere. */
function modalSteps(series: Series, peaks: readonly Peak[]): Wave[] {
  const waves = peaks.map(() => ({
    re: new Float64Array(series.length - 1),
    im: new Float64Array(series.length - 1),
  }));
  for (let channel = 0; 2 * channel < (peaks[0]?.shape.length ?? 0); channel++) {
    let steps: Float64Array | undefined;
    for (const [index, { shape }] of peaks.entries()) {
      const a = shape[2 * channel];
      const b = shape[2 * channel + 1];
      if (a === 0 && b === 0) continue;
      steps ??= stepsOf(series.read(channel));
      const { re, im } = waves[index];
      for (let at = 0; at < re.length; at++) {
        re[at] += a * steps[at];
        im[at] -= b * steps[at];
      }
    }
  }
  return waves;
}

/** The frequency within half a bin at which the wave is strongest. */
function refine(wave: Wave, cycles: number): number {
  const taper = weightsOf(wave.re.length, (share) => Math.min(1, 6 * share, 6 - 6 * share));
  let best = cycles;
  for (let step = 0.25 / wave.re.length; step > 0.004 / wave.re.length; step /= 4) {
    const [a, b, c] = [best - step, best, best + step].map((each) => power(toneAt(wave, each, taper)));
    if (a + c < 2 * b) best += step * Math.max(-2, Math.min(2, (0.5 * (a - c)) / (a - 2 * b + c)));
  }
  return best;
}

/** The noise in one bin near a frequency. */
const noiseNear = (wave: Wave, cycles: number, reach: number): number =>
  quantile(
    [-9, -7, -5, -3, -1, 1, 3, 5, 7, 9].map((bins) =>
      power(toneAt(wave, cycles + Math.sign(bins) * reach + bins / wave.re.length)),
    ),
    0.4,
  );

/** Two peaks with one shape are two modes if two steady tones are all there is, and else one that wanders. */
function areTwoTones(wave: Wave, strong: number, weak: number, reach: number): boolean {
  const bin = 1 / wave.re.length;
  const withoutOther = toneRemover(wave.re.length, [strong, weak]);
  const refined = [strong, weak].map((cycles, kept) => refine(withoutOther(wave, kept), cycles));
  const rest = toneRemover(wave.re.length, refined)(wave);
  let left = 0;
  for (let cycles = strong - reach; cycles < strong + reach; cycles += bin / 2)
    left = Math.max(left, power(toneAt(rest, cycles)));
  return left < 0.1 * power(toneAt(wave, weak));
}

function fitEnvelope(wave: Wave, cycles: number, reach: number): Course['terms'] {
  const noise = noiseNear(wave, cycles, reach);
  const terms: [number, number, number][] = [];
  for (let k = 0; k <= Math.min(MOST_TERMS, 2 * reach * wave.re.length); k++) {
    const term = toneAt(
      wave,
      cycles,
      weightsOf(wave.re.length, (share) => (k ? 2 : 1) * Math.cos(Math.PI * k * share)),
    );
    if (k === 0 || power(term) > TERM_RATIO * 2 * noise) terms.push([k, ...term]);
  }
  const energy = terms.reduce((sum, [, re, im]) => sum + power([re, im]), 0);
  return terms.filter(([, re, im]) => power([re, im]) > SMALLEST_TERM ** 2 * energy);
}

/** Joins the peaks that are one wandering mode, and gives each mode's course, in units of its peak's shape. */
export function followPeaks(series: Series, slopes: Float64Array, peaks: readonly Peak[], start: number) {
  const waves = modalSteps(series, peaks);
  const cyclesOf = (index: number) => peaks[index].hz / series.rate;
  const reachOf = (index: number) => WANDER * cyclesOf(index) + SLOW_CYCLES / series.length;
  const kept: number[] = [];
  for (const [index, { shape }] of peaks.entries()) {
    const isSideband = (other: number) =>
      Math.abs(cyclesOf(index) - cyclesOf(other)) < reachOf(other) + WANDER * cyclesOf(other) &&
      likeness(slopes, shape, peaks[other].shape) > 0.6 &&
      !areTwoTones(waves[other], cyclesOf(other), cyclesOf(index), reachOf(other));
    if (!kept.some(isSideband)) kept.push(index);
  }
  // A real movement has each frequency twice, the second time negative.
  const mirrored = kept.map((index) => (cyclesOf(index) > 0.25 ? 1 : 0) - cyclesOf(index));
  const withoutOthers = toneRemover(series.length - 1, [...kept.map(cyclesOf), ...mirrored]);
  return kept.map((index, at) => {
    const own = cyclesOf(index);
    const wave = withoutOthers(waves[index], at);
    const gaps = kept.filter((other) => other !== index).map((other) => Math.abs(cyclesOf(other) - own));
    const cycles = refine(wave, own);
    const terms = fitEnvelope(
      wave,
      cycles,
      Math.min(reachOf(index), 0.6 * Math.min(...gaps, own, 1 - 2 * own)),
    );
    // A step lies halfway between its frames.
    const course: Course = {
      start: start + 0.5 / series.rate,
      seconds: series.seconds,
      hz: cycles * series.rate,
      terms,
    };
    return { peak: peaks[index], course };
  });
}
