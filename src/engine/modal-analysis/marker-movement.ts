// What a marker's track says: its own oscillation, its movement at a given frequency, and its place in the user's axes.
import type { Region, Size } from '../image/frame.ts';
import { toneAt } from '../signal/analytic.ts';
import { differencesOf } from '../signal/periodogram.ts';
import { angle, longAxis, orbitRadius, type Phasor, wrapped } from '../signal/tone.ts';
import type { MarkerTrack } from '../tracking/marker-track.ts';
import type { Point } from '../tracking/search.ts';
import { bandAmplitude } from './kinematics.ts';
import type { Movement } from './tile-shape.ts';
import { resampleEvenly, type Trajectory } from './trajectory.ts';
import { movementIn, strongestResponse } from './wave-tone.ts';

/** A gap counts as stillness in a spectrum, so an amplitude reads low by about the share that is lost. */
export const MOST_LOST = 0.05;
/** Standard errors that an amplitude must reach to have a direction and a phase. */
const CLEAR = 4;

export interface Tone extends Movement {
  readonly hz: number;
  readonly amplitudePx: number;
}

export interface MarkerMovement extends Omit<MarkerTrack, 'x' | 'y'> {
  /** Its box in the frame that it was put on. */
  readonly region: Region;
  readonly frame: Size;
  readonly trajectory: Trajectory;
  /** The playing time that the trajectory's times count from, and seconds of playing time to a true second. */
  readonly originSeconds: number;
  readonly slowdown: number;
  /** It has so few gaps that an amplitude or a spectrum holds. */
  readonly isWhole: boolean;
  /** The one axis that is known, where the other is not. */
  readonly aloneAxis: 'x' | 'y' | undefined;
  readonly tone?: Tone;
}

const evenOf = ({ seconds, x, y }: Trajectory) => resampleEvenly(seconds, [x, y]);

export function movementOf(
  { x, y, ...track }: MarkerTrack & Pick<MarkerMovement, 'region'>,
  {
    seconds,
    originSeconds,
    slowdown,
    frame,
  }: Pick<MarkerMovement, 'originSeconds' | 'slowdown' | 'frame'> & Pick<Trajectory, 'seconds'>,
): MarkerMovement {
  const trajectory = { seconds, x, y };
  const lost = x.filter((value, at) => Number.isNaN(value) && Number.isNaN(y[at])).length;
  const known = (['x', 'y'] as const).filter((axis) => trajectory[axis].some(Number.isFinite));
  const isWhole = lost <= MOST_LOST * x.length;
  const { rate, waves } = evenOf(trajectory);
  const response = isWhole ? strongestResponse(waves) : undefined;
  return {
    ...track,
    frame,
    trajectory,
    originSeconds,
    slowdown,
    isWhole,
    aloneAxis: known.length === 1 ? known[0] : undefined,
    tone: response && { hz: response.cycles * rate * slowdown, ...movementIn(waves, response) },
  };
}

export interface Axes {
  /** From the origin along x, in fractions of the frame. Left out, each marker starts at zero, and x is rightward. */
  readonly axes?: { readonly x1: number; readonly y1: number; readonly x2: number; readonly y2: number };
  readonly isYUp?: boolean;
}

/** With y upward, a turn counts counterclockwise. */
export function inAxes(movement: MarkerMovement, { axes, isYUp }: Axes): MarkerMovement {
  if (!axes && !isYUp) return movement;
  const { frame, home, trajectory, tone, degrees } = movement;
  const tilt = axes ? Math.atan2((axes.y2 - axes.y1) * frame.height, (axes.x2 - axes.x1) * frame.width) : 0;
  // A marker that knows one axis alone cannot be turned.
  const [cos, sin] = movement.aloneAxis ? [1, 0] : [Math.cos(tilt), Math.sin(tilt)];
  const up = isYUp ? -1 : 1;
  const turned = ({ x, y }: Point) => ({
    x: cos * x + (sin && sin * y),
    y: up * (cos * y - (sin && sin * x)),
  });
  const start = axes
    ? { x: home.x - axes.x1 * frame.width, y: home.y - axes.y1 * frame.height }
    : { x: 0, y: 0 };
  const along = (axis: 'x' | 'y') =>
    trajectory.x.map((x, at) => turned({ x: start.x + x, y: start.y + trajectory.y[at] })[axis]);
  const phasor = ({ x, y }: Movement, axis: 'x' | 'y'): Phasor => [
    turned({ x: x[0], y: y[0] })[axis],
    turned({ x: x[1], y: y[1] })[axis],
  ];
  return {
    ...movement,
    trajectory: { ...trajectory, x: along('x'), y: along('y') },
    degrees: degrees.map((own) => up * own),
    tone: tone && { ...tone, x: phasor(tone, 'x'), y: phasor(tone, 'y') },
  };
}

export interface MovementAt {
  readonly amplitudePx: number;
  /** Radians from x toward y, and the lead along that direction over the first marker that has one. Undefined in the noise. */
  readonly direction?: number;
  readonly phase?: number;
}

/** Each marker's regression on the wave of the one that moves most at this frequency. Undefined where its track is not whole. */
export function atOneFrequency(markers: readonly MarkerMovement[], hz: number): (MovementAt | undefined)[] {
  const evens = markers.map((own) => (own.isWhole ? evenOf(own.trajectory) : undefined));
  const cycles = hz / ((evens.find(Boolean)?.rate ?? 1) * markers[0].slowdown);
  const sizeOf = (waves: readonly Float64Array[]) => {
    const [x, y] = waves.map((wave) => toneAt(differencesOf(wave), cycles).phasor);
    return orbitRadius(x, y);
  };
  const [lead] = evens.flatMap((even) => (even ? [even.waves] : [])).sort((a, b) => sizeOf(b) - sizeOf(a));
  const response = lead && strongestResponse(lead, cycles);
  let zero: number | undefined;
  return evens.map((even) => {
    if (!even || !response) return undefined;
    const { x, y, amplitudePx } = movementIn(even.waves, response);
    const { px, errorPx } = bandAmplitude(even.waves, response.cycles, 2 * response.wander);
    if (!(px > CLEAR * errorPx)) return { amplitudePx };
    const { direction, tone } = longAxis(x, y);
    zero ??= angle(tone);
    return { amplitudePx, direction, phase: wrapped(angle(tone) - zero) };
  });
}
