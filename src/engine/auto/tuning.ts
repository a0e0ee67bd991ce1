// The settings that show a signal which the meters found.

import type { MeterKind } from '../meters/reading.ts';
import type { Doubt } from '../modal-analysis/doubts.ts';
import type { ModeKind } from '../modal-analysis/response/response.ts';
import { PRESETS } from '../settings/presets.ts';
import type { PresetName, Settings } from '../settings/schema.ts';
import { showsMotion } from '../settings/schema.ts';
import { bandInHz } from '../signal/band.ts';

/** A `movement` happens once. */
export const SIGNAL_KINDS = ['pulse', 'breathing', 'vibration', 'movement', 'light'] as const;

export interface Signal {
  readonly kind: (typeof SIGNAL_KINDS)[number];
  readonly hz: number;
  /** Zero to peak: pixels for a movement, and a share of the level for a color. */
  readonly amplitude: number;
  readonly confidence: number;
  readonly doubts: readonly Doubt[];
  /** How a vibration or a movement goes. A `sweep` speeds up. */
  readonly course?: ModeKind | 'slowing' | 'jolt' | 'sag';
  /** The range of a sweep. */
  readonly lowHz?: number;
  readonly highHz?: number;
  /** When it is there, in true seconds from the first frame. */
  readonly startSeconds?: number;
  readonly endSeconds?: number;
  /** Of the frame in which a movement was measured. */
  readonly diagonalPx?: number;
  /** It is large enough to see as it is. */
  readonly isPlain?: boolean;
  /** All of the picture moves, so the shake helper would take it for the camera. */
  readonly fillsFrame?: boolean;
  /** The pulse of someone lying down and seen whole, whose breathing shows far better. */
  readonly isOfSleeper?: boolean;
  /** It was found around a range that is too short to measure. It sets the picture, and its figures are not stated. */
  readonly isBorrowed?: boolean;
}

/** The frequency that a caption may state. */
export const statedHz = (signal: Signal | undefined): number | undefined =>
  signal?.kind === 'movement' || signal?.isBorrowed ? undefined : signal?.hz;

/** For each kind: where its settings come from, the band as a ratio, and the amplitude to show. */
const TUNINGS = {
  pulse: { preset: 'skin', width: 1.25, shown: 1, least: 80, most: 80 },
  breathing: { preset: 'chest', width: 1.6, shown: 6, least: 2, most: 300 },
  vibration: { preset: 'machine', width: 1.12, shown: 5, least: 2, most: 1000 },
  movement: { preset: 'machine', width: 8, shown: 6, least: 2, most: 300 },
  light: { preset: 'pulse', width: 1.15, shown: 0.15, least: 2, most: 100 },
} as const;

/** A movement is shown at this share of the frame's diagonal, if that is more. */
const SHOWN_SHARE = 0.01;

/** A filter settles in about one over its bandwidth, and lags until it has. */
const LEAST_BANDWIDTH_HZ = 0.5;
/** That bandwidth is at most so many times the frequency, which matters in a time-lapse. */
const WIDEST = 3;

/** Whether the method is of the signal's kind, and the band holds it. */
export function canShow(settings: Settings, fps: number, { kind, hz }: Signal): boolean {
  const { low, high } = bandInHz(settings, fps);
  // A Laplacian pyramid amplifies the color and the edges alike.
  const isOfKind =
    settings.method === 'laplacian' || showsMotion(settings) === (kind !== 'pulse' && kind !== 'light');
  return isOfKind && hz >= low && hz <= high;
}

export const bandAround = (hz: number, width: number) =>
  ({
    unit: 'hz',
    low: Number((hz / width).toPrecision(3)),
    high: Number((hz * width).toPrecision(3)),
  }) as const;

/** A narrow band would also draw out a decay or a random swell, so those get a wide one. */
export function bandFor({ kind, hz, course, lowHz = hz, highHz = hz }: Signal) {
  const middle = Math.sqrt(lowHz * highHz);
  const isWide = kind === 'vibration' && (course === 'decaying' || course === 'random');
  // The root of middle·(width − 1/width) = bandwidth.
  const half = kind === 'vibration' ? Math.min(LEAST_BANDWIDTH_HZ / middle, WIDEST) / 2 : 0;
  const width = Math.max(TUNINGS[isWide ? 'breathing' : kind].width, half + Math.hypot(half, 1));
  return bandAround(middle, Math.sqrt(highHz / lowHz) * width);
}

export const presetFor = ({ kind }: Signal) => TUNINGS[kind].preset;

/** The band, an amplification that makes the signal plain, and the helpers that would hide it turned off. */
export function settingsFor(signal: Signal): Settings {
  const { preset, least, most } = TUNINGS[signal.kind];
  const shown = Math.max(TUNINGS[signal.kind].shown, SHOWN_SHARE * (signal.diagonalPx ?? 0));
  return {
    ...PRESETS[preset],
    ...bandFor(signal),
    amplification: signal.isPlain ? 0 : Math.round(Math.max(least, Math.min(most, shown / signal.amplitude))),
    steadyLight: signal.kind !== 'light',
    stabilize: !signal.fillsFrame,
  };
}

/** The kind of signal that a preset is for. */
export function kindFor(preset: PresetName): MeterKind {
  if (preset === 'chest' || preset === 'breathing') return 'breathing';
  return preset === 'machine' || preset === 'vibration' ? 'vibration' : 'pulse';
}
