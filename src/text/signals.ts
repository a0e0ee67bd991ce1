// What Auto found, in words.
import type { Signal } from '../engine/auto/tuning.ts';
import { digits } from './format.ts';
import { formatFrequency, formatLength, type Units } from './units.ts';

/** Under this, a vibration is seen as a swing or a sway. */
const SLOW_HZ = 1;

export const NOT_MEDICAL =
  'Pulse and breathing are not medical measurements. This is no monitor: do not rely on it to watch over anyone.';

export function describeTransient(
  { course, amplitude, startSeconds = 0, endSeconds = 0 }: Signal,
  units: Units,
): string {
  const size = formatLength(amplitude, units);
  return course === 'jolt'
    ? `it jolts once, by ${size} at ${digits(startSeconds, 3)} s`
    : `it sags or drifts by ${size}, from ${digits(startSeconds, 2)} to ${digits(endSeconds, 2)} s`;
}

/** A noun phrase, with what the signal does after a colon. */
export function nameOf(signal: Signal, units: Units): string {
  const { kind, hz, course, lowHz = hz, highHz = hz } = signal;
  const [perMinute, frequency] = [`${Math.round(60 * hz)} a minute`, formatFrequency(hz, units)];
  const [low, high] = [lowHz, highHz].map((each) => formatFrequency(each, units));
  if (signal.isBorrowed)
    return `${kind === 'pulse' ? 'a pulse' : 'breathing'} from the clip around this range, which is too short for a rate`;
  if (kind === 'pulse') return `a pulse of ${perMinute}`;
  if (kind === 'breathing') return `breathing at ${perMinute}`;
  if (kind === 'light') return `a flicker at ${frequency}`;
  if (kind === 'movement') return `a movement: ${describeTransient(signal, units)}`;
  if (course === 'sweep') return `a vibration: it speeds up from ${low} to ${high}`;
  if (course === 'slowing') return `a vibration: it slows from ${high} to ${low}`;
  const rate = units.frequency === 'period' ? `with a period of ${frequency}` : `at ${frequency}`;
  if (course === 'decaying') return `a vibration ${rate}: it rings down`;
  return hz < SLOW_HZ ? `a slow movement: a vibration ${rate}` : `a vibration ${rate}`;
}
