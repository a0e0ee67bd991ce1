import { folded } from './artifacts.ts';
import type { Mode } from './mode.ts';

const HIGHEST_ORDER = 8;
/** Past half the frame rate, any frequency is some order of any other, so few are tried. */
const HIGHEST_FOLDED_ORDER = 4;
/** In bins of the spectrum, for each order. */
const TOLERANCE = 0.15;

type Tone = Pick<Mode, 'hz' | 'wanderHz' | 'amplitudePx'>;

/** The lowest of the modes of which this one is a multiple. */
export function harmonicOf(
  own: Tone,
  modes: readonly Tone[],
  fps: number,
  binHz: number,
): Mode['harmonicOf'] {
  for (const base of modes.toSorted((a, b) => a.hz - b.hz)) {
    for (let order = 2; base !== own && order <= HIGHEST_ORDER; order++) {
      const mayFold = order <= HIGHEST_FOLDED_ORDER && own.amplitudePx < base.amplitudePx / 3;
      const hz = mayFold ? folded(order * base.hz, fps) : order * base.hz;
      if (Math.abs(hz - own.hz) < order * (TOLERANCE * binHz + 0.3 * base.wanderHz))
        return { mode: modes.indexOf(base), order };
    }
  }
}
