// Free decays after one tap or several. The logarithm of the analytic signal is regressed on time: its real part
// falls by ζω a sample, and its imaginary part grows by ω√(1 − ζ²) (the Hilbert transform method, Feldman 1994).
// A band-pass changes an exponential's size but not its exponent, once it has settled.

import { type ComplexSignal, carrier, demodulate, gaussian, magnitudes } from '../../signal/analytic.ts';
import { differenceGain } from '../../signal/periodogram.ts';
import { dot, quantile } from '../../signal/statistics.ts';
import { wrapped } from '../../signal/tone.ts';
import type { Response, Span } from './response.ts';

/** The filter's deviation as a share of the frequency. A wide one follows heavy damping, and a narrow one shuts out a neighbor. */
const WIDTHS = [0.25, 0.08, 0.025];
/** In the filter's deviations in time: from the envelope's half height until it has settled. */
const SETTLING = 2.7;
/** A tap counts if it reaches this share of the strongest, and is followed down to this share of its own start. */
const [WEAKEST_TAP, FAINTEST] = [0.2, 0.1];
const MOST_TAPS = 12;
/** The share of the decays' energy that the fit may miss: to be taken at once, and at all. */
const [GOOD_MISFIT, MOST_MISFIT] = [0.02, 0.12];
/** The share of all the energy that must lie in the taps. */
const LEAST_COVERAGE = 0.8;
/** The amplitude must fall by this factor at least, or the tone is steady. */
const LEAST_FALL = 1.3;
/** A gentle fall is believed if its square is this many times the misfit. A tone that stops, smeared by a narrow filter, reaches 28. */
const FALL_OVER_MISFIT = 32;
/** Nepers in one of the filter's deviations in time. A jolt that rings not at all gives the filter's own 2 or so. */
const FASTEST = 0.8;

interface Tap {
  /** Where the envelope is half way up, and the samples that are fitted. */
  readonly onset: number;
  readonly fitted: Span;
}

/** Strongest first. */
function findTaps(sizes: Float64Array, smear: number): { taps: Tap[]; coverage: number } {
  const left = sizes.slice();
  const noise = Math.min(quantile(sizes, 0.1), 0.05 * Math.max(...sizes));
  const taps: Tap[] = [];
  const last = Math.floor(sizes.length - 1.5 * smear);
  let [strongest, covered] = [0, 0];
  for (let count = 0; count < MOST_TAPS; count++) {
    const top = left.indexOf(Math.max(...left));
    strongest ||= sizes[top];
    if (!(left[top] > WEAKEST_TAP * strongest)) break;
    let onset = top;
    while (onset > 0 && left[onset - 1] > sizes[top] / 2) onset--;
    // It ends in the noise, or where the next tap lifts it.
    let [end, lowest] = [top, top];
    for (; end < sizes.length && left[end] > 0 && sizes[end] < 1.6 * sizes[lowest] + noise; end++)
      if (sizes[end] < sizes[lowest]) lowest = end;
    const isCut = end < sizes.length;
    const start = Math.ceil(onset + SETTLING * smear);
    let stop = start;
    const floor = Math.max(3 * noise, FAINTEST * sizes[top]);
    while (stop < Math.min(last, isCut ? lowest - smear / 2 : end) && sizes[stop] > floor) stop++;
    const own = left.subarray(Math.max(0, Math.floor(onset - 2 * smear)), isCut ? lowest + 1 : end);
    if (stop - start > Math.max(3, 2 * smear)) {
      taps.push({ onset, fitted: [start, stop] });
      covered += dot(own, own);
    }
    own.fill(0);
  }
  return { taps, coverage: covered / (dot(sizes, sizes) - (sizes.length * noise) ** 2 / sizes.length) };
}

/** The exponent s = −rate + i·turn that all the taps share, by least squares weighted with |z|². */
function fitExponent({ re, im }: ComplexSignal, sizes: Float64Array, taps: readonly Tap[]) {
  const lines = taps.map(({ fitted: [from, to] }) => {
    let phase = 0;
    const points = Array.from({ length: to - from }, (_, index) => {
      const at = from + index;
      phase += wrapped(Math.atan2(im[at], re[at]) - phase);
      return { at, weight: sizes[at] ** 2, log: Math.log(sizes[at]), phase };
    });
    const sum = (term: (point: (typeof points)[number]) => number) =>
      points.reduce((total, point) => total + point.weight * term(point), 0);
    const energy = sum(() => 1);
    const middle = sum(({ at }) => at) / energy;
    const [level, angle] = [sum(({ log }) => log) / energy, sum(({ phase }) => phase) / energy];
    const inertia = sum(({ at }) => (at - middle) ** 2);
    const [rate, turn] = [
      -sum(({ at, log }) => (at - middle) * log),
      sum(({ at, phase }) => (at - middle) * phase),
    ];
    return { sum, energy, middle, level, angle, inertia, rate: rate / inertia, turn: turn / inertia };
  });
  const total = (term: (line: (typeof lines)[number]) => number) =>
    lines.reduce((sum, line) => sum + term(line), 0);
  const inertia = total((line) => line.inertia);
  const rate = total((line) => line.inertia * line.rate) / inertia;
  const turn = total((line) => line.inertia * line.turn) / inertia;
  const residual = total(({ sum, middle, level, angle }) =>
    sum(
      ({ at, log, phase }) =>
        (log - level + rate * (at - middle)) ** 2 + (phase - angle - turn * (at - middle)) ** 2,
    ),
  );
  return {
    rate,
    turn,
    residual,
    inertia,
    misfit: residual / total(({ energy }) => energy),
    /** The strongest tap's fitted size. */
    sizeAt: (at: number) => Math.exp(lines[0].level - rate * (at - lines[0].middle)),
  };
}

function fitAtWidth(
  differences: Float64Array,
  near: number,
  width: number,
): (Response & { misfit: number }) | undefined {
  const { length } = differences;
  const deviation = Math.min(width * near, (1 - 2 * near) / 3.5);
  const smear = 1 / (2 * Math.PI * deviation);
  if (!(6 * smear < length)) return undefined;
  const envelope = demodulate(differences, carrier(length, near), gaussian(deviation));
  const sizes = magnitudes(envelope);
  const { taps, coverage } = findTaps(sizes, smear);
  if (taps.length === 0 || coverage < LEAST_COVERAGE) return undefined;
  const { rate, turn, residual, inertia, misfit, sizeAt } = fitExponent(envelope, sizes, taps);
  const [{ onset, fitted }] = taps;
  const fall = rate * (fitted[1] - fitted[0]);
  if (
    fall < Math.log(LEAST_FALL) ||
    rate * smear > FASTEST ||
    misfit > Math.min(MOST_MISFIT, fall ** 2 / FALL_OVER_MISFIT)
  )
    return undefined;

  // An exponential that starts at t₀, smoothed by a Gaussian, is itself times Φ((t − t₀)/smear − rate·smear).
  const risen = Math.min(0.95, sizes[onset] / sizeAt(onset));
  const start =
    onset === 0 ? 0 : Math.max(0, onset - smear * (rate * smear + Math.log(risen / (1 - risen)) / 1.7));
  const damped = 2 * Math.PI * near + turn;
  const natural = Math.hypot(damped, rate);
  const filterGain = Math.exp(((rate ** 2 - turn ** 2) * smear ** 2) / 2);
  // The filter leaves one independent complex sample in 2√π of its deviations. Less the fitted terms, they give
  // ν degrees of freedom, and Student's t has a variance of ν / (ν − 2).
  const samples = taps.reduce((sum, { fitted: [from, to] }) => sum + to - from, 0);
  const error = Math.sqrt(
    residual / (2 * inertia * Math.max(0.5, samples / (3.5 * smear) - 2 - taps.length / 2)),
  );
  return {
    kind: 'decaying',
    cycles: natural / (2 * Math.PI),
    amplitude: sizeAt(start) / filterGain / differenceGain(damped / (2 * Math.PI)),
    spans: taps.map((tap): Span => [tap.onset, tap.fitted[1]]).sort((a, b) => a[0] - b[0]),
    wander: 0,
    damping: { ratio: rate / natural, error: error / natural, cyclesError: error / (2 * Math.PI) },
    decay: [start, fitted[1]],
    ridge: new Float64Array(length).fill(near),
    envelope,
    bandwidth: 2 * deviation,
    misfit,
  };
}

/** Undefined unless free decays explain the signal near this frequency. */
export function fitDecay(differences: Float64Array, near: number): Response | undefined {
  let best: ReturnType<typeof fitAtWidth>;
  for (const width of WIDTHS) {
    // The filter must be centered on the mode, so the fit is repeated where it says that is.
    let fit = fitAtWidth(differences, near, width);
    for (let round = 0; fit && round < 2; round++)
      fit = fitAtWidth(differences, fit.cycles * Math.sqrt(1 - (fit.damping?.ratio ?? 0) ** 2), width);
    if (fit && fit.misfit < (best?.misfit ?? Infinity)) best = fit;
    if (best && best.misfit < GOOD_MISFIT) break;
  }
  return best;
}
