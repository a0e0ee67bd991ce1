// The amplitude and phase of one known frequency.

/** Amplitude and phase of a tone: the signal is Re(phasor · e^(iωt)), from the series' start. */
export type Phasor = readonly [re: number, im: number];

export const size = ([re, im]: Phasor): number => Math.hypot(re, im);
export const angle = ([re, im]: Phasor): number => Math.atan2(im, re);
export const times = (a: Phasor, b: Phasor): Phasor => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const conjugate = (a: Phasor): Phasor => [a[0], -a[1]];
export const polar = (size: number, angle: number): Phasor => [
  size * Math.cos(angle),
  size * Math.sin(angle),
];
export const inverse = (a: Phasor): Phasor => polar(1 / size(a), -angle(a));
/** The part of `a` that is in phase with `b`, times the size of `b`. */
export const along = (a: Phasor, b: Phasor): number => a[0] * b[0] + a[1] * b[1];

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
