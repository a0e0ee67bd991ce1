// A tone whose frequency changes: the ridge of its spectrogram is followed, and the signal is demodulated along it.
import { carrier, chirp, demodulate, flatTop, magnitudes } from '../../signal/analytic.ts';
import { noiseAround } from '../../signal/cfar.ts';
import { peakOffset } from '../../signal/peak.ts';
import { type Spectrogram, spectrogramOf } from '../../signal/spectrogram.ts';
import { dot, mean } from '../../signal/statistics.ts';
import { amplitudesOf, asSteady, type Response } from './response.ts';
import { MOST_UNEVENNESS } from './steady.ts';

/** Windows, as shares of the signal. A faster sweep needs a shorter one. */
const WINDOWS = [1 / 6, 1 / 14, 1 / 32];
const SHORTEST_WINDOW = 24;
/** A column belongs to the ridge if it stands this far over its noise, and over this share of the top's power. */
const [LEAST_RATIO, FAINTEST] = [8, 1e-5];
/** Columns in a row that may fail, which is one window. */
const LONGEST_GAP = 4;
/** Independent bins by which the ridge may leave its course from one column to the next. */
const BEND = 1.5;
/** A sweep spans this share of its frequency or more. Its whole path is at most so many spans: up and down again. */
const [LEAST_RANGE, MOST_TRAVEL] = [0.05, 2.5];
/** Of the energy within the ridge's range, this share must lie on the ridge itself. */
const LEAST_CONCENTRATION = 0.75;
/** The main lobe of a window is this many bins wide. No one tone's ridge spans more. */
const FAR_BINS = 4;

interface RidgePoint {
  readonly at: number;
  readonly cycles: number;
  readonly power: number;
}

function followRidge({ columns, periodogram, hop }: Spectrogram, near: number): RidgePoint[] {
  const { spread, points, bins, length } = periodogram;
  const peakNear = (column: number, expected: number) => {
    const power = columns[column];
    const first = Math.max(Math.ceil(1.5 * spread), Math.round(expected - BEND * spread));
    let bin = first;
    for (let at = first; at <= Math.min(bins - 2, expected + BEND * spread); at++)
      if (power[at] > power[bin]) bin = at;
    const isPeak = power[bin] >= power[bin - 1] && power[bin] >= power[bin + 1];
    const isClear =
      isPeak && power[bin] > LEAST_RATIO * noiseAround((at) => power[at], bins, bin, spread, 1.5);
    const cycles = (bin + peakOffset(power[bin - 1], power[bin], power[bin + 1])) / points;
    return isClear ? { at: column * hop + (length - 1) / 2, cycles, power: power[bin] } : undefined;
  };
  const own = Math.round(near * points);
  const first = columns.reduce((best, power, at) => (power[own] > columns[best][own] ? at : best), 0);
  const top = peakNear(first, own);
  if (!top) return [];
  const [before, after] = [-1, 1].map((way) => {
    const found: RidgePoint[] = [];
    let [last, slope, gap] = [top, 0, 1];
    for (let column = first + way; columns[column] && gap <= LONGEST_GAP; column += way, gap++) {
      const next = peakNear(column, (last.cycles + slope * gap) * points);
      if (!next || next.power < FAINTEST * top.power) continue;
      slope += ((next.cycles - last.cycles) / gap - slope) / 2;
      found.push(next);
      [last, gap] = [next, 0];
    }
    return found;
  });
  return [...before.reverse(), top, ...after];
}

/** Straight between the points, and on along the same slope for the half window past each end. */
function interpolate(points: readonly RidgePoint[], length: number, window: number): Float64Array {
  let next = 1;
  return Float64Array.from({ length }, (_, sample) => {
    const at = Math.max(
      points[0].at - window / 2,
      Math.min(points[points.length - 1].at + window / 2, sample),
    );
    while (next < points.length - 1 && points[next].at < at) next++;
    const [a, b] = [points[next - 1], points[next]];
    return Math.max(
      1 / length,
      Math.min(0.499, a.cycles + ((b.cycles - a.cycles) * (at - a.at)) / (b.at - a.at)),
    );
  });
}

/** A resonance turns the phase by half a cycle, which dents the ridge. The drive's own frequency is that of a line through more of it. */
export function courseAt(ridge: Float64Array, at: number, from: number, to: number): number {
  const reach = Math.min(Math.floor((to - from) / 6), at - from, to - 1 - at);
  return mean(ridge.subarray(at - reach, at + reach + 1));
}

/** Whether frequencies in the order of time go somewhere, rather than to and fro. */
export function isSweep(frequencies: readonly number[]): boolean {
  const [low, high] = [Math.min(...frequencies), Math.max(...frequencies)];
  const travel = frequencies.reduce((sum, own, at) => sum + Math.abs(own - (frequencies[at - 1] ?? own)), 0);
  return high - low > LEAST_RANGE * high && travel < MOST_TRAVEL * (high - low);
}

/** A sweep, or a steady tone that wanders widely. Undefined if no ridge holds the signal. */
export function fitRidge(differences: Float64Array, near: number): Response | undefined {
  const { length } = differences;
  const [best] = WINDOWS.map((share) => Math.round(share * length))
    .filter((window) => window >= SHORTEST_WINDOW && window * near > 2)
    .map((window) => {
      const points = followRidge(spectrogramOf(differences, window), near);
      // A window that is too long smears the ridge, and one that is too short sinks it in noise.
      return { window, points, energy: window ** 1.3 * points.reduce((sum, { power }) => sum + power, 0) };
    })
    .filter(({ points }) => points.length >= 2 * LONGEST_GAP)
    .sort((a, b) => b.energy - a.energy);
  if (!best) return undefined;
  const { window, points } = best;
  const ridge = interpolate(points, length, window);
  const [from, to] = [points[0].at - window / 2, points[points.length - 1].at + window / 2].map((at) =>
    Math.max(0, Math.min(length, Math.round(at))),
  );
  const frequencies = points.map(({ cycles }) => cycles);
  const [low, high] = [Math.min(...frequencies), Math.max(...frequencies)];
  // Every other column, so that the jitter of a flat ridge does not add up.
  const sweeps = isSweep(frequencies.filter((_, at) => at % 2 === 0));
  const energyOf = (wave: ReturnType<typeof chirp>, cutoff: number) => {
    const sizes = magnitudes(demodulate(differences, wave, flatTop(cutoff))).subarray(from, to);
    return dot(sizes, sizes);
  };
  const wave = chirp(ridge);
  const narrow = Math.max(1 / length, Math.min((high - low) / 8, 1.2 / window));
  const within = Math.min(high - low + 1 / length, 0.6 * low, 4 / window);
  if (energyOf(wave, narrow) < LEAST_CONCENTRATION * energyOf(wave, within)) return undefined;
  // A sharp resonance holds most of a sweep's energy at one frequency, so a ridge that goes far is exempt.
  const goesFar = sweeps && (high - low) * window > FAR_BINS;
  if (!goesFar && energyOf(carrier(length, near), narrow) > LEAST_CONCENTRATION * energyOf(wave, narrow))
    return undefined;

  const bandwidth = Math.min(1.2 / window, 0.6 * low);
  const envelope = demodulate(differences, wave, flatTop(bandwidth));
  for (const part of [envelope.re, envelope.im]) part.fill(0, 0, from).fill(0, to);
  const demodulated = { ridge, envelope, bandwidth };
  const steady = asSteady(demodulated);
  if (!sweeps) return steady.unevenness < MOST_UNEVENNESS ? steady : undefined;
  const amplitudes = amplitudesOf(demodulated);
  const inner = amplitudes.subarray(Math.round(points[0].at), Math.round(points[points.length - 1].at) + 1);
  const top = amplitudes.indexOf(Math.max(...inner));
  return {
    ...demodulated,
    kind: 'sweep',
    cycles: courseAt(ridge, top, from, to),
    amplitude: amplitudes[top],
    spans: [[from, to]],
    wander: steady.wander,
  };
}
