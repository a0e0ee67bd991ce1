// The picture's brightness over time, for the plots and the map.
import { findFlicker, lightDifferences } from '../modal-analysis/artifacts.ts';
import type { MotionRecord, Sampling } from '../record/record.ts';
import { toneAt } from '../signal/analytic.ts';
import { differenceGain, differencesOf, TAPERS, tukeyWindow } from '../signal/periodogram.ts';
import { sumsOf } from '../signal/statistics.ts';
import type { Phasor } from '../signal/tone.ts';

export interface LightFindings {
  /** As a share of its level. */
  readonly wave: Sampling & { readonly values: Float64Array };
  /** The pulse's rate, or else the flicker's, and each tile's tone there as a share of its brightness. */
  readonly hz?: number;
  readonly tones: readonly Phasor[];
}

export function lightOf(record: MotionRecord, slowdown: number, pulseHz: number | undefined): LightFindings {
  const { startSeconds, rate, length, brightness } = record;
  const cycles = pulseHz ? pulseHz / slowdown / rate : findFlicker(record)?.cycles;
  const window = tukeyWindow(length - 1, TAPERS.short);
  const toneOf = (values: Float32Array, at: number): Phasor => {
    const scale = differenceGain(at) * Math.max(16, values.find((value) => !Number.isNaN(value)) ?? 0);
    const [re, im] = toneAt(differencesOf(values), at, window).phasor;
    return [re / scale, im / scale];
  };
  return {
    wave: { startSeconds, rate, length: length - 1, values: sumsOf(lightDifferences(record)) },
    hz: cycles && cycles * rate * slowdown,
    tones: cycles ? brightness.map((values) => toneOf(values, cycles)) : [],
  };
}
