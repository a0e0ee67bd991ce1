// The settings that show a signal which the meters found.

import type { MeterKind } from '../meters/reading.ts';
import { PRESETS } from '../settings/presets.ts';
import type { PresetName, Settings } from '../settings/schema.ts';
import { bandInHz } from '../signal/band.ts';

export interface Signal {
  readonly kind: MeterKind | 'light';
  readonly hz: number;
  /** Zero to peak: pixels for a movement, and a share of the level for a color. */
  readonly amplitude: number;
  /** All of the picture moves, so the shake helper would take it for the camera. */
  readonly fillsFrame?: boolean;
  /** The pulse of someone lying down and seen whole, whose breathing shows far better. */
  readonly isOfSleeper?: boolean;
}

/** For each kind: where its settings come from, the band as a ratio, and the amplitude to show. */
const TUNINGS = {
  pulse: { preset: 'skin', width: 1.25, shown: 1, least: 80, most: 80 },
  breathing: { preset: 'chest', width: 1.6, shown: 6, least: 5, most: 300 },
  vibration: { preset: 'machine', width: 1.12, shown: 5, least: 4, most: 1000 },
  light: { preset: 'pulse', width: 1.15, shown: 0.15, least: 2, most: 100 },
} as const;

/** Under this, a narrow band would take too long to settle. */
const SLOW_HZ = 1;

export const showsMotion = ({ method }: Pick<Settings, 'method'>): boolean =>
  method === 'motion' || method === 'phase' || method === 'warp';

/** Whether the method is of the signal's kind, and the band holds it. */
export function canShow(settings: Settings, fps: number, { kind, hz }: Signal): boolean {
  const { low, high } = bandInHz(settings, fps);
  return showsMotion(settings) === (kind === 'breathing' || kind === 'vibration') && hz >= low && hz <= high;
}

export const bandAround = (hz: number, width: number) =>
  ({
    unit: 'hz',
    low: Number((hz / width).toPrecision(3)),
    high: Number((hz * width).toPrecision(3)),
  }) as const;

export const bandFor = ({ kind, hz }: Signal) =>
  bandAround(hz, kind === 'vibration' && hz < SLOW_HZ ? TUNINGS.breathing.width : TUNINGS[kind].width);

export const presetFor = ({ kind }: Signal) => TUNINGS[kind].preset;

/** The band, an amplification that makes the signal plain, and the helpers that would hide it turned off. */
export function settingsFor(signal: Signal): Settings {
  const { preset, shown, least, most } = TUNINGS[signal.kind];
  return {
    ...PRESETS[preset],
    ...bandFor(signal),
    amplification: Math.round(Math.max(least, Math.min(most, shown / signal.amplitude))),
    steadyLight: signal.kind !== 'light',
    stabilize: !signal.fillsFrame,
  };
}

/** The kind of signal that a preset is for. */
export function kindFor(preset: PresetName): MeterKind {
  if (preset === 'chest' || preset === 'breathing') return 'breathing';
  return preset === 'machine' || preset === 'vibration' ? 'vibration' : 'pulse';
}
