// Least-squares fits of a line, a parabola and a damped sine, with each parameter's standard error.
import { invert } from './least-squares.ts';
import { correlation, dot } from './statistics.ts';

export const CURVES = ['line', 'parabola', 'sine'] as const;
export type Curve = (typeof CURVES)[number];

export interface CurveFit {
  /**
   * With t counted from `start`. Line: y₀ + v·t. Parabola: y₀ + v·t + a·t²/2. Damped sine: y₀ + A·e^(−γt)·cos(ωt + φ),
   * as y₀, A, φ, ω and γ.
   */
  readonly parameters: readonly { readonly value: number; readonly error: number }[];
  readonly start: number;
  readonly count: number;
  /** Of the residuals. */
  readonly rms: number;
  at(time: number): number;
}

/** The value, and then its derivative by each parameter. */
type Model = (parameters: readonly number[], time: number) => number[];

const MODELS: Record<Curve, Model> = {
  line: ([level, speed], t) => [level + speed * t, 1, t],
  parabola: ([level, speed, pull], t) => [level + speed * t + (pull * t * t) / 2, 1, t, (t * t) / 2],
  sine: ([level, size, phase, omega, decay], t) => {
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => Math.exp(-decay * t) * wave(omega * t + phase));
    return [level + size * cos, 1, cos, -size * sin, -size * t * sin, -size * t * cos];
  },
};
const COUNTS = { line: 2, parabola: 3, sine: 5 };
const MOST_ROUNDS = 60;
/** A sine's first guess comes from so many samples, so that a long stretch is not tried at every frequency. */
const GUESS_SAMPLES = 1024;

/** The strongest line of the periodogram at the samples' own times, tried four times a cycle. */
function guessSine(times: Float64Array, values: Float64Array): number[] {
  const level = values.reduce((sum, value) => sum + value) / values.length;
  const span = times[times.length - 1];
  let best = [level, 0, 0, 0, 0];
  for (let step = 2; step < 2 * times.length; step++) {
    const omega = (step * Math.PI) / 2 / span;
    let [re, im] = [0, 0];
    for (let at = 0; at < times.length; at++) {
      re += (values[at] - level) * Math.cos(omega * times[at]);
      im -= (values[at] - level) * Math.sin(omega * times[at]);
    }
    const size = (2 * Math.hypot(re, im)) / times.length;
    if (size > best[1]) best = [level, size, Math.atan2(im, re), omega, 0];
  }
  return best;
}

/** Levenberg-Marquardt. */
function descend(model: Model, start: number[], times: Float64Array, values: Float64Array) {
  const evaluate = (parameters: number[]) => {
    const rows = Array.from(times, (time) => model(parameters, time));
    const residuals = values.map((value, at) => value - rows[at][0]);
    const columns = parameters.map((_, k) => Float64Array.from(rows, (row) => row[1 + k]));
    const normal = columns.map((a) => columns.map((b) => dot(a, b)));
    return { parameters, residuals, columns, normal, squares: dot(residuals, residuals) };
  };
  let best = evaluate(start);
  for (let round = 0, damping = 1e-6; round < MOST_ROUNDS && damping < 1e6; round++) {
    const { parameters, columns, residuals, normal, squares } = best;
    const gradient = Float64Array.from(columns, (column) => dot(column, residuals));
    const inverse = invert(normal.map((row, k) => row.with(k, row[k] * (1 + damping))));
    const next = evaluate(parameters.map((value, k) => value + dot(inverse[k], gradient)));
    damping *= next.squares < squares ? 0.1 : 30;
    if (next.squares < squares) best = next;
    if (Math.abs(next.squares - squares) <= 1e-10 * squares) break;
  }
  return best;
}

/** NaN is a gap. Undefined with too few samples to leave an error. */
export function fitCurve(
  curve: Curve,
  allTimes: Float64Array,
  allValues: Float64Array,
): CurveFit | undefined {
  const known = allTimes.filter((_, at) => Number.isFinite(allValues[at]));
  const [times, values] = [known.map((time) => time - known[0]), allValues.filter(Number.isFinite)];
  const [model, count] = [MODELS[curve], times.length];
  if (count < COUNTS[curve] + 2) return undefined;
  let length = curve === 'sine' ? Math.min(count, GUESS_SAMPLES) : count;
  const part = () => [times.subarray(0, length), values.subarray(0, length)] as const;
  let fit = descend(model, curve === 'sine' ? guessSine(...part()) : Array(COUNTS[curve]).fill(0), ...part());
  // Each fit keeps the phase over twice its own stretch.
  while (length < count) {
    length = Math.min(count, 2 * length);
    fit = descend(model, fit.parameters, ...part());
  }
  const { parameters, residuals, normal, squares } = fit;
  // Residuals that run together are fewer independent samples: n·(1 − ρ)/(1 + ρ), as for a first-order autoregression.
  const rho = Math.max(0, correlation(residuals.subarray(1), residuals.subarray(0, -1)));
  const variance = (squares / (count - parameters.length)) * Math.min(count, (1 + rho) / (1 - rho));
  const errors = invert(normal).map((row, k) => Math.sqrt(variance * row[k]));
  if (![...parameters, ...errors].every(Number.isFinite)) return undefined;
  return {
    parameters: parameters.map((value, k) => ({ value, error: errors[k] })),
    start: known[0],
    count,
    rms: Math.sqrt(squares / count),
    at: (time) => model(parameters, time - known[0])[0],
  };
}
