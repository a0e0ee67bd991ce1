// A mode's modal coordinate over one segment, thinned to what its envelope needs.
import type { Sampling } from '../record/record.ts';
import { differenceGain } from '../signal/periodogram.ts';
import { angle, type Phasor, size, wrapped } from '../signal/tone.ts';
import type { Demodulated } from './response/response.ts';

/** Knots to a cycle of the envelope's highest frequency, so that straight lines between them are close enough. */
const KNOTS_A_CYCLE = 12;

/** The displacement is Re(shape·envelope·e^(i·phase)). Times are playing times. */
export interface Course {
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** At knots that are evenly spaced from start to end. */
  readonly phase: Float64Array;
  readonly re: Float32Array;
  readonly im: Float32Array;
}

export function courseOf(
  { ridge, envelope, bandwidth }: Demodulated,
  unit: number,
  { startSeconds, rate }: Sampling,
): Course {
  const last = ridge.length - 1;
  const knots = 1 + Math.max(1, Math.min(last, Math.ceil(KNOTS_A_CYCLE * bandwidth * last)));
  const phases = new Float64Array(ridge.length);
  for (let at = 1; at <= last; at++) phases[at] = phases[at - 1] + 2 * Math.PI * ridge[at - 1];
  const sample = (value: (at: number) => number) =>
    Array.from({ length: knots }, (_, knot) => {
      const place = (knot * last) / (knots - 1);
      const at = Math.min(last - 1, Math.floor(place));
      return value(at) + (place - at) * (value(at + 1) - value(at));
    });
  const scale = (at: number) => 1 / (unit * differenceGain(ridge[at]));
  // A difference lies half way between its frames, and leads the displacement by a quarter cycle.
  return {
    startSeconds: startSeconds + 0.5 / rate,
    endSeconds: startSeconds + (last + 0.5) / rate,
    phase: Float64Array.from(sample((at) => phases[at] - Math.PI / 2)),
    re: Float32Array.from(sample((at) => scale(at) * envelope.re[at])),
    im: Float32Array.from(sample((at) => scale(at) * envelope.im[at])),
  };
}

export const scaledCourse = (course: Course, [re, im]: Phasor): Course => ({
  ...course,
  re: course.re.map((value, at) => re * value - im * course.im[at]),
  im: course.re.map((value, at) => im * value + re * course.im[at]),
});

/** Past its ends a course keeps its last amplitude and frequency. */
function valueAt({ startSeconds, endSeconds, phase, re, im }: Course, seconds: number): Phasor {
  const place = ((seconds - startSeconds) / (endSeconds - startSeconds)) * (phase.length - 1);
  const at = Math.max(0, Math.min(phase.length - 2, Math.floor(place)));
  const share = Math.max(0, Math.min(1, place - at));
  const angle = phase[at] + (place - at) * (phase[at + 1] - phase[at]);
  const [a, b] = [re[at] + share * (re[at + 1] - re[at]), im[at] + share * (im[at + 1] - im[at])];
  return [a * Math.cos(angle) - b * Math.sin(angle), a * Math.sin(angle) + b * Math.cos(angle)];
}

/** What a mode's shape is multiplied by. It is 0 in a segment where the mode was not found, and carries on past the clip's ends. */
export function phasorAt(courses: readonly Course[], seconds: number, clipSeconds: number): Phasor {
  const within = Math.max(0, Math.min(clipSeconds, seconds));
  // Where segments overlap, the one whose edge is further away knows better.
  const depth = ({ startSeconds, endSeconds }: Course) =>
    Math.min(within - startSeconds, endSeconds - within) / (endSeconds - startSeconds);
  const course = courses.reduce((a, b) => (depth(b) > depth(a) ? b : a));
  return depth(course) < -0.03 ? [0, 0] : valueAt(course, seconds);
}

/** Of a mode's stated amplitude. */
const ABSENT = 0.2;

/** The mean frequency over a span of playing time, from the turns of the phasor. Undefined where the mode is absent. */
export function meanHz(
  courses: readonly Course[],
  from: number,
  to: number,
  near: number,
  clipSeconds: number,
): number | undefined {
  const steps = Math.ceil(8 * near * (to - from));
  const phasors = Array.from({ length: steps + 1 }, (_, at) =>
    phasorAt(courses, from + (at * (to - from)) / steps, clipSeconds),
  );
  if (phasors.some((each) => size(each) < ABSENT)) return undefined;
  return (
    phasors.slice(1).reduce((sum, each, at) => sum + wrapped(angle(each) - angle(phasors[at])), 0) /
    (2 * Math.PI * (to - from))
  );
}
