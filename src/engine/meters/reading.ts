import type { Doubt } from '../modal-analysis/doubts.ts';
import type { ModeSummary } from '../modal-analysis/finding.ts';

export type MeterKind = 'pulse' | 'breathing' | 'vibration';

/** A vibration's reading holds what its mode does. The others have a span only where the signal is there for part of a clip. */
export interface GivenReading extends Partial<Omit<ModeSummary, 'harmonicOf' | 'movesAsOne'>> {
  state: 'ok';
  hz: number;
  /** From 0 to 1. About the share of such readings that are right. */
  confidence: number;
  doubts: readonly Doubt[];
}

export type Reading = { state: 'measuring' } | { state: 'no-signal'; reason: string } | GivenReading;

export type Readings = Record<MeterKind, Reading>;

/** A reading at one moment, in true seconds from the first frame. */
export interface Rate {
  readonly seconds: number;
  readonly hz: number;
  readonly confidence: number;
}

export interface Series {
  readonly pulse: readonly Rate[];
  readonly breathing: readonly Rate[];
  readonly beats: readonly number[];
  /** One standard error of a beat's time. It needs five beats in a row. */
  readonly beatErrorSeconds?: number;
}

export const MEASURING: Reading = { state: 'measuring' };

export const TOO_SHORT = 'The video is too short to tell.';

export const isTooShort = (reading: Reading): boolean =>
  reading.state === 'no-signal' && reading.reason === TOO_SHORT;

export const noSignal = (reason: string): Reading => ({ state: 'no-signal', reason });
