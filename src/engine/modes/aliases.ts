// Past half the frame rate, a frequency appears as a lower one. Two frame rates tell which it really is.
import { folded } from './artifacts.ts';

interface Clip {
  readonly fps: number;
  readonly frameCount: number;
  readonly modes: readonly { readonly hz: number; readonly wanderHz: number }[];
}

export interface TrueFrequency {
  /** Indexes of the modes in the two clips that it appears as. */
  readonly first: number;
  readonly second: number;
  readonly hz: number;
}

/** A machine's speed may differ by this share between two takes, and a camera's clock be off by as much. */
const SPEED_TOLERANCE = 0.003;

/** For each mode of the first clip, the frequencies up to `highestHz` that also fit a mode of the second. Lowest first. */
export function matchAliases(
  first: Clip,
  second: Clip,
  highestHz = 3 * Math.max(first.fps, second.fps),
): TrueFrequency[] {
  const resolutionHz = (first.fps / first.frameCount + second.fps / second.frameCount) / 2;
  return first.modes.flatMap((mode, index) => {
    const found: TrueFrequency[] = [];
    for (let zone = 0; (zone * first.fps) / 2 < highestHz; zone++) {
      const hz = Math.ceil(zone / 2) * first.fps + (zone % 2 ? -mode.hz : mode.hz);
      const misfits = second.modes.map(
        (other) => Math.abs(folded(hz, second.fps) - other.hz) - other.wanderHz,
      );
      const least = Math.min(...misfits);
      if (hz <= highestHz && least < resolutionHz + mode.wanderHz + SPEED_TOLERANCE * hz)
        found.push({ first: index, second: misfits.indexOf(least), hz });
    }
    return found;
  });
}
