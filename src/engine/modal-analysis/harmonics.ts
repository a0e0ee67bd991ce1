import { folded } from './artifacts.ts';

const HIGHEST_ORDER = 8;
/** Past half the frame rate, any frequency is some order of any other, so few are tried. */
const HIGHEST_FOLDED_ORDER = 4;
/** In bins of the spectrum, for each order. */
const TOLERANCE = 0.15;

interface Tone {
  readonly hz: number;
  readonly wanderHz: number;
  readonly amplitudePx: number;
}

/** The lowest of the modes of which this one is a multiple. A base is always lower, so there are no circles. */
export function harmonicOf<Mode extends Tone>(
  own: Mode,
  modes: readonly Mode[],
  fps: number,
  binHz: number,
): { base: Mode; order: number } | undefined {
  for (const base of modes.filter(({ hz }) => hz < own.hz).sort((a, b) => a.hz - b.hz)) {
    for (let order = 2; order <= HIGHEST_ORDER; order++) {
      const mayFold = order <= HIGHEST_FOLDED_ORDER && own.amplitudePx < base.amplitudePx / 3;
      const hz = mayFold ? folded(order * base.hz, fps) : order * base.hz;
      if (Math.abs(hz - own.hz) < order * (TOLERANCE * binHz + 0.5 * base.wanderHz)) return { base, order };
    }
  }
}
