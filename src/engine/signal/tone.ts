// The amplitude and phase of one known frequency.

import { mix } from './statistics.ts';

/** Amplitude and phase of a tone: the signal is Re(phasor · e^(iωt)), from the series' start. */
export type Phasor = readonly [re: number, im: number];

export const size = ([re, im]: Phasor): number => Math.hypot(re, im);
export const angle = ([re, im]: Phasor): number => Math.atan2(im, re);
/** The part of `a` that is in phase with `b`, times the size of `b`. */
export const along = (a: Phasor, b: Phasor): number => a[0] * b[0] + a[1] * b[1];

interface Sampling {
  readonly rate: number;
  readonly length: number;
  /** 1 for a real sample, and 0 for a gap. */
  readonly present: Float64Array;
}

/** Fits tones of one frequency, by least squares over the real samples from `first` on. */
export function toneFitter(
  { rate, length, present }: Sampling,
  hz: number,
  first = 0,
): (values: Float64Array) => Phasor {
  const weights = present.map((isReal, at) =>
    at < first ? 0 : isReal * Math.sin((Math.PI * (at - first + 0.5)) / (length - first)),
  );
  const dot = (a: Float64Array, b: Float64Array) => {
    let sum = 0;
    for (let at = first; at < length; at++) sum += weights[at] * a[at] * b[at];
    return sum;
  };
  // Each wave loses its part along the ones before it, so that a level and a drift count for nothing.
  const basis: Float64Array[] = [];
  const turn = (2 * Math.PI * hz) / rate;
  for (const shape of [
    () => 1,
    (at: number) => at,
    (at: number) => Math.cos(turn * at),
    (at: number) => -Math.sin(turn * at),
  ]) {
    let wave: Float64Array = weights.map((_, at) => shape(at));
    for (const earlier of basis.slice(0, 2))
      wave = mix([
        [1, wave],
        [-dot(wave, earlier) / dot(earlier, earlier), earlier],
      ]);
    basis.push(wave);
  }
  const [, , cos, sin] = basis;
  const ridge = 1e-4 * (dot(cos, cos) + dot(sin, sin)) + 1e-12;
  const [cc, cs, ss] = [dot(cos, cos) + ridge, dot(cos, sin), dot(sin, sin) + ridge];
  return (values) => {
    const [c, s] = [dot(cos, values), dot(sin, values)];
    return [(ss * c - cs * s) / (cc * ss - cs * cs), (cc * s - cs * c) / (cc * ss - cs * cs)];
  };
}

/** How much of a tone's amplitude is still there in the last `seconds`. */
export function recentShare(series: Sampling, signals: Float64Array[], hz: number, seconds: number): number {
  const first = Math.max(0, series.length - Math.round(seconds * series.rate));
  const amplitude = (from: number) => Math.hypot(...signals.map(toneFitter(series, hz, from)).map(size));
  return amplitude(first) / amplitude(0);
}

/** The long half-axis of the ellipse that two tones trace. */
export function orbitRadius(x: Phasor, y: Phasor): number {
  const xx = along(x, x);
  const yy = along(y, y);
  return Math.sqrt((xx + yy) / 2 + Math.sqrt((xx - yy) ** 2 / 4 + along(x, y) ** 2));
}

/** An angle brought to −π…π. */
export const wrapped = (radians: number): number =>
  radians - 2 * Math.PI * Math.round(radians / (2 * Math.PI));

/** The direction in which a movement is largest, pointing right or down, and its tone that way. */
export function longAxis(x: Phasor, y: Phasor): { direction: number; tone: Phasor } {
  const axis = Math.atan2(2 * along(x, y), size(x) ** 2 - size(y) ** 2) / 2;
  const direction = axis < -Math.PI / 4 ? axis + Math.PI : axis;
  const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
  return { direction, tone: [cos * x[0] + sin * y[0], cos * x[1] + sin * y[1]] };
}
