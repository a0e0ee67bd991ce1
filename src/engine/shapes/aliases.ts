// Past half the frame rate, a frequency appears as a lower one. Two frame rates tell which it really is.

import { folded } from '../modal-analysis/artifacts.ts';
import type { ModeSummary } from '../modal-analysis/finding.ts';

interface Clip {
  readonly fps: number;
  readonly frameCount: number;
  readonly modes: readonly Line[];
}

type Line = Pick<ModeSummary, 'hz' | 'wanderHz'> & Partial<Pick<ModeSummary, 'amplitudePx' | 'region'>>;

export interface TrueFrequency {
  /** Indexes of the modes in the two clips that it appears as. */
  readonly first: number;
  readonly second: number;
  readonly hz: number;
}

/** A machine's speed may differ by this share between two takes, and a camera's clock be off by as much. */
const SPEED_TOLERANCE = 0.003;

/** Another exposure blurs a movement by another share, and the camera may have been moved a little, as a share of the frame. */
const [MOST_RATIO, MOST_GAP] = [5, 0.2];

/** Whether two modes are alike in their place, and in their size beside the strongest of their clips. */
function couldBeSame(a: Line, first: Clip, b: Line, second: Clip): boolean {
  const shareOf = ({ amplitudePx = 1 }: Line, { modes }: Clip) =>
    amplitudePx / Math.max(...modes.map((each) => each.amplitudePx ?? 1));
  const [p, q] = [a.region, b.region];
  const gap =
    p && q
      ? Math.max(p.x - q.x - q.width, q.x - p.x - p.width, p.y - q.y - q.height, q.y - p.y - p.height)
      : 0;
  return gap < MOST_GAP && Math.abs(Math.log(shareOf(a, first) / shareOf(b, second))) < Math.log(MOST_RATIO);
}

/** Where one rate is a multiple of the other, the slower clip can be worked out from the faster. */
export function isMultipleRate(a: number, b: number): boolean {
  const ratio = Math.max(a, b) / Math.min(a, b);
  return Math.abs(ratio / Math.round(ratio) - 1) < 0.005;
}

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
      const misfits = second.modes.map((other) =>
        couldBeSame(mode, first, other, second)
          ? Math.abs(folded(hz, second.fps) - other.hz) - other.wanderHz
          : Infinity,
      );
      const least = Math.min(...misfits);
      if (hz <= highestHz && least < resolutionHz + mode.wanderHz + SPEED_TOLERANCE * hz)
        found.push({ first: index, second: misfits.indexOf(least), hz });
    }
    return found;
  });
}
