// Breathing that is too uneven or too brief to be a mode, from the breaths one by one.

import type { Region } from '../image/frame.ts';
import { meanHz } from '../modal-analysis/course.ts';
import { type CountedCycles, countCycles, FEW_TURNS } from '../modal-analysis/cycle-counting.ts';
import type { FoundMode } from '../modal-analysis/finding.ts';
import { confidenceOf } from '../modal-analysis/mode-list.ts';
import { type MotionRecord, sliceOf } from '../record/record.ts';
import type { Rate } from './reading.ts';

/** Hz. */
export const BREATHING_BAND = { low: 0.09, high: 1.06 };
/** Slower swings are too like drift to be counted: they need a steady peak. */
const SLOWEST_COUNTED = 0.17;
/** True seconds. Breaths are counted over a long window, and over a short one if something broke into that. */
export const WINDOWS = { least: 6, short: 10, long: 30 };
/** Turns of the chest that make a rate. Any wandering thing makes a few by chance, so it takes more with no face, or in a small part. */
const LEAST_TURNS = { withFace: 5, withoutFace: 8 };
/** A movement counts if it is this share of all there is, or if so many parts agree on its rate. */
const [LARGE_SHARE, LEAST_AGREEING] = [0.04, 3];
/** With no face, a movement must be this smooth. A random walk has about 0.08, and a chest 0.03. */
const MOST_ROUGHNESS = 0.055;
/** A sway is counted only if it carries at least this share of the velocity's variance. */
const SWAY_SHARE = 0.25;

/** Hands and heads sway at the rate of breathing, so one at the threshold is an even chance. */
export const breathConfidence = (margin: number): number => confidenceOf(margin, 0.5);

export interface BreathOptions {
  readonly slowdown: number;
  /** The last breath must be recent. */
  readonly isLive: boolean;
  readonly face: Region | undefined;
  /** The heart rocks the head, at a rate that breathing could have. */
  readonly pulseHz: number | undefined;
}

export interface Counted extends CountedCycles {
  readonly confidence: number;
  /** Of its window, in true time. */
  readonly startSeconds: number;
  readonly endSeconds: number;
}

function chooseBreaths(
  cycles: readonly CountedCycles[],
  { isLive, face, pulseHz = Infinity }: BreathOptions,
) {
  const least = LEAST_TURNS[face ? 'withFace' : 'withoutFace'];
  const fit = cycles.filter(
    ({ hz, turns, isLocal, roughness, secondsSinceTurn }) =>
      hz >= SLOWEST_COUNTED &&
      hz <= BREATHING_BAND.high &&
      Math.abs(hz / pulseHz - 1) > 0.12 &&
      turns >= (isLocal ? LEAST_TURNS.withoutFace : least) &&
      (face || roughness < MOST_ROUGHNESS) &&
      (!isLive || secondsSinceTurn * hz < 1.3),
  );
  const [best] = fit
    .filter(
      ({ hz, share }) =>
        share > LARGE_SHARE ||
        fit.filter((other) => Math.abs(other.hz / hz - 1) < 0.08).length >= LEAST_AGREEING,
    )
    .sort((a, b) => b.turns * b.share ** 0.1 - a.turns * a.share ** 0.1);
  return best && { ...best, confidence: breathConfidence(best.turns / least) };
}

/** The breaths in the window that ends at a sample, and any sway of the whole scene, which has too few swings for a spectrum. */
export function countBreaths(
  record: MotionRecord,
  end: number,
  options: BreathOptions,
): { breaths?: Counted; sway?: Counted } {
  const { slowdown, face } = options;
  const rate = slowdown * record.rate;
  const timeOf = (sample: number) => (record.startSeconds + sample / record.rate) / slowdown;
  let sway: Counted | undefined;
  for (const seconds of end / rate > WINDOWS.short + 2 ? [WINDOWS.long, WINDOWS.short] : [WINDOWS.long]) {
    const start = Math.max(0, end - Math.round(seconds * rate));
    if (end - start < WINDOWS.least * rate) break;
    const cycles = countCycles(sliceOf(record, start, end), slowdown, face);
    const span = { startSeconds: Math.max(0, timeOf(start)), endSeconds: timeOf(end - 1) };
    const breaths = chooseBreaths(cycles, options);
    if (breaths) {
      // A turn is due every half cycle, so any longer wait is a pause.
      const pause = Math.max(0, breaths.secondsSinceTurn - 1 / breaths.hz);
      return { breaths: { ...breaths, ...span, endSeconds: span.endSeconds - pause }, sway };
    }
    const whole = cycles.find(
      ({ share, isLocal, turns }) => !isLocal && share > SWAY_SHARE && turns <= FEW_TURNS,
    );
    if (whole && start === 0) sway = { ...whole, ...span, confidence: confidenceOf(1) };
  }
  return { sway };
}

/** The rate over time: of the counted breaths, or else of the mode that is the chest's. */
export function breathingRates(
  counted: readonly Counted[],
  chest: FoundMode | undefined,
  seconds: number,
  slowdown: number,
): Rate[] {
  if (!chest || counted.length > (0.5 * seconds) / WINDOWS.short)
    return counted.map(({ startSeconds, endSeconds, hz, confidence }) => ({
      seconds: (startSeconds + endSeconds) / 2,
      hz,
      confidence,
    }));
  const { startSeconds, endSeconds, hz } = chest.summary;
  const confidence = breathConfidence(chest.margin);
  const rates: Rate[] = [];
  for (let from = startSeconds; from + WINDOWS.short <= endSeconds; from += WINDOWS.short / 2) {
    const own = meanHz(
      chest.courses,
      slowdown * from,
      slowdown * (from + WINDOWS.short),
      hz / slowdown,
      slowdown * seconds,
    );
    if (own) rates.push({ seconds: from + WINDOWS.short / 2, hz: slowdown * own, confidence });
  }
  return rates;
}
