// A place's displacement at the frames' own times, whichever tracker measured it.
import { quantile } from '../signal/statistics.ts';
import type { Path } from './path.ts';

export interface Trajectory {
  /** Playing time from the first frame. */
  readonly seconds: Float64Array;
  /** Pixels rightward and downward. NaN where it was lost. */
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export const timesOf = ({ startSeconds, rate, length }: Pick<Path, 'startSeconds' | 'rate' | 'length'>) =>
  Float64Array.from({ length }, (_, at) => startSeconds + at / rate);

/** The paths of segments that follow one another. */
export function trajectoryOf(paths: readonly Path[]): Trajectory {
  const join = (values: (path: Path) => ArrayLike<number>) =>
    Float64Array.from(paths.flatMap((path) => Array.from(values(path))));
  return { seconds: join(timesOf), x: join(({ x }) => x), y: join(({ y }) => y) };
}

/** Waves on an even grid at their usual rate, by linear interpolation. */
export function resampleEvenly(
  seconds: Float64Array,
  waves: readonly Float64Array[],
): { rate: number; waves: Float64Array[] } {
  const last = seconds.length - 1;
  const span = seconds[last] - seconds[0];
  if (!(span > 0)) return { rate: 1, waves: [...waves] };
  const usual = quantile(
    seconds.subarray(1).map((time, at) => time - seconds[at]),
    0.5,
  );
  // Interpolation dulls fast movement, so times that were only rounded or jittered are taken as even.
  if (seconds.every((time, at) => Math.abs(time - seconds[0] - (at * span) / last) < span / last / 2))
    return { rate: last / span, waves: [...waves] };
  const steps = Math.min(4 * last, Math.round(span / usual));
  const resample = (wave: Float64Array) => {
    let from = 0;
    return Float64Array.from({ length: steps + 1 }, (_, step) => {
      const time = seconds[0] + (step * span) / steps;
      while (from < last - 1 && seconds[from + 1] <= time) from++;
      const share = (time - seconds[from]) / (seconds[from + 1] - seconds[from]) || 0;
      return wave[from] + share * (wave[from + 1] - wave[from]);
    });
  };
  return { rate: steps / span, waves: waves.map(resample) };
}
