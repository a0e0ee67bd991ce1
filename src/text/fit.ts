// A curve that is fitted to a stretch of a track, and its parameters in words.
import { type Curve, fitCurve } from '../engine/signal/curve-fit.ts';
import { digits } from './format.ts';

export const CURVE_NAMES: Record<Curve, string> = { line: 'Line', parabola: 'Parabola', sine: 'Damped sine' };

export const FITTED_WAVES = ['x', 'y', 'turn'] as const;

export interface FitChoice {
  readonly curve: Curve;
  readonly wave: (typeof FITTED_WAVES)[number];
  /** The stretch, in playing time. Left out, all of the track. */
  readonly start?: number;
  readonly end?: number;
}

export interface DescribedFit {
  /** At the wave's own times. NaN outside the stretch. */
  readonly values: Float64Array;
  readonly rows: readonly (readonly [name: string, text: string])[];
}

/** The error to two digits, and the value to the same place. */
export function withError(value: number, error: number): string {
  const places = Math.max(
    0,
    Math.min(12, 1 - Math.floor(Math.log10(Math.max(error, 1e-6 * Math.abs(value), 1e-12)))),
  );
  return `${value.toFixed(places)} ± ${error.toFixed(places)}`;
}

/** `seconds` are playing time, and `wave` is in `unit`. Undefined if the stretch has too few points. */
export function describeFit(
  { curve, start = -Infinity, end = Infinity }: FitChoice,
  seconds: Float64Array,
  slowdown: number,
  wave: Float64Array,
  unit: string,
): DescribedFit | undefined {
  const isIn = (at: number) => seconds[at] >= start && seconds[at] <= end;
  const times = seconds.map((time) => time / slowdown);
  const fit = fitCurve(
    curve,
    times,
    wave.map((value, at) => (isIn(at) ? value : Number.NaN)),
  );
  if (!fit) return undefined;
  const last = times.findLast((_, at) => isIn(at) && Number.isFinite(wave[at])) as number;
  const write = ({ value, error }: { value: number; error: number }, per = '') =>
    unit === 'mm' && Math.abs(value) >= 1000
      ? `${withError(value / 1000, error / 1000)} m${per}`
      : `${withError(value, error)} ${unit}${per}`;
  const [level, second, third, omega, decay] = fit.parameters;
  const sineRows = () => {
    const period = (2 * Math.PI) / Math.abs(omega.value);
    const share = omega.error / Math.abs(omega.value);
    // ζ = γ / ω₀, where ω₀² = ω² + γ².
    const percent = 100 / Math.hypot(omega.value, decay.value);
    const phase = Math.sign(omega.value) * (third.value + (second.value < 0 ? Math.PI : 0));
    return [
      ['Period', `${withError(period, share * period)} s`],
      ['Frequency', `${withError(1 / period, share / period)} Hz`],
      ['Damping ratio', `${withError(percent * decay.value, percent * decay.error)}%`],
      ['Decay rate', `${withError(decay.value, decay.error)} /s`],
      ['First amplitude', write({ ...second, value: Math.abs(second.value) })],
      ['Phase', `${withError(Math.atan2(Math.sin(phase), Math.cos(phase)), third.error)} rad`],
      ['Rest', write(level)],
    ] as const;
  };
  const rows = {
    line: () =>
      [
        ['Velocity', write(second, '/s')],
        ['First place', write(level)],
      ] as const,
    parabola: () =>
      [
        ['Acceleration', write(third, '/s²')],
        ['First velocity', write(second, '/s')],
        ['First place', write(level)],
      ] as const,
    sine: sineRows,
  }[curve]();
  return {
    values: times.map((time) => (time >= fit.start && time <= last ? fit.at(time) : Number.NaN)),
    rows: [
      ...rows,
      ['Stretch', `${digits(fit.start, 4)} to ${digits(last, 4)} s, ${fit.count} points`],
      ['Residual', `${digits(fit.rms, 2)} ${unit} RMS`],
    ],
  };
}
