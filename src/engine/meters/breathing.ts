// The breathing meter: a steady peak if there is one, and else the breaths one by one.
import type { Movement } from './oscillation.ts';
import { confidenceOf } from './reading.ts';
import type { Swings } from './swings.ts';

/** Slower swings are too like drift to be counted: they need a steady peak. */
const BAND = { low: 0.17, high: 1.06 };
/** Turns of the chest that make a rate. Any wandering thing makes a few by chance, so it takes more with no face, or in a small part. */
const LEAST_TURNS = { withFace: 5, withoutFace: 8 };
/** A movement counts if it is this share of all there is, or if so many parts agree on its rate. */
const [LARGE_SHARE, LEAST_AGREEING] = [0.04, 3];
const SMALLEST_PX = 0.003;
/** With no face, a movement must be this smooth. A random walk has about 0.08, and a chest 0.03. */
const MOST_ROUGHNESS = 0.055;

export interface BreathOptions {
  readonly isWhole: boolean;
  readonly hasFace: boolean;
  readonly pulseHz: number | undefined;
}

export function countBreaths(
  swings: readonly Swings[],
  { isWhole, hasFace, pulseHz = Infinity }: BreathOptions,
): Movement | undefined {
  const least = LEAST_TURNS[hasFace ? 'withFace' : 'withoutFace'];
  const fit = swings.filter(
    ({ hz, turns, isLocal, roughness, secondsSinceTurn, moving }) =>
      hz >= BAND.low &&
      hz <= BAND.high &&
      Math.abs(hz / pulseHz - 1) > 0.12 &&
      turns >= (isLocal ? LEAST_TURNS.withoutFace : least) &&
      moving.amplitudePx > SMALLEST_PX &&
      (hasFace || roughness < MOST_ROUGHNESS) &&
      (isWhole || secondsSinceTurn * hz < 1.3),
  );
  const [best] = fit
    .filter(
      ({ hz, share }) =>
        share > LARGE_SHARE ||
        fit.filter((other) => Math.abs(other.hz / hz - 1) < 0.08).length >= LEAST_AGREEING,
    )
    .sort((a, b) => b.turns * b.share ** 0.1 - a.turns * a.share ** 0.1);
  return (
    best && {
      reading: { state: 'ok', hz: best.hz, confidence: confidenceOf(best.turns, least) },
      movingRegions: [best.moving],
    }
  );
}
