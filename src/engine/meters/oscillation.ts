// The breathing and vibration meters: the strongest steady movement in a range of frequencies.

import type { Band } from '../signal/band.ts';
import { recentShare } from '../signal/tone.ts';
import { LEAST_RATIO, type MotionSpectra, type Peak } from './motion-spectra.ts';
import { findMovingRegions, type MovingRegion } from './moving-regions.ts';
import { confidenceOf, MEASURING, noSignal, type Reading, TOO_SHORT } from './reading.ts';

const RULES = {
  breathing: {
    band: { low: 0.09, high: 1.06 },
    leastSeconds: 6,
    patienceSeconds: 30,
    none: 'No steady breathing movement. Keep the chest in view and the camera still.',
  },
  vibration: {
    band: { low: 1, high: Infinity },
    leastSeconds: 0,
    patienceSeconds: 3,
    none: 'No steady vibration stands out from the noise.',
  },
} satisfies Record<string, { band: Band; leastSeconds: number; patienceSeconds: number; none: string }>;

const LEAST_SAMPLES = 64;
const PATIENCE_SAMPLES = 400;
/** Under this, a video codec's own rhythms are as large as the movement. */
const SMALLEST_PX = 0.001;
/** A movement counts as stopped when its last cycles have under this share of its amplitude. */
const STOPPED_SHARE = 0.15;

export interface Movement {
  readonly reading: Reading;
  readonly movingRegions: readonly MovingRegion[];
}

export interface OscillationOptions {
  /** The footage has ended: there is no more to wait for, and a signal that died away still counts. */
  readonly isWhole: boolean;
  /** A frequency that belongs to something else. */
  readonly avoidHz?: number;
}

export function readOscillation(
  kind: keyof typeof RULES,
  spectra: MotionSpectra | undefined,
  { isWhole, avoidHz }: OscillationOptions,
): Movement {
  const { band, leastSeconds, patienceSeconds, none } = RULES[kind];
  if (!spectra || spectra.series.length < LEAST_SAMPLES || spectra.series.seconds < leastSeconds) {
    return { reading: isWhole ? noSignal(TOO_SHORT) : MEASURING, movingRegions: [] };
  }
  const { series } = spectra;
  const isOther = ({ hz }: Peak) => Math.abs(hz - (avoidHz ?? Infinity)) < 1 / series.seconds;
  for (const peak of spectra
    .peaks(band)
    .filter((each) => !isOther(each))
    .slice(0, 3)) {
    const movingRegions = findMovingRegions(spectra, peak);
    const { x, y, amplitudePx } = movingRegions[0];
    if (amplitudePx < SMALLEST_PX) continue;
    if (!isWhole && recentShare(series, [x, y], peak.hz, Math.max(2, 2 / peak.hz)) < STOPPED_SHARE) continue;
    const reading = { state: 'ok', hz: peak.hz, confidence: confidenceOf(peak.ratio, LEAST_RATIO) } as const;
    return { reading: kind === 'vibration' ? { ...reading, amplitudePx } : reading, movingRegions };
  }
  const isEarly = !isWhole && series.seconds < patienceSeconds && series.length < PATIENCE_SAMPLES;
  return { reading: isEarly ? MEASURING : noSignal(none), movingRegions: [] };
}
