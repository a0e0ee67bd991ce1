// Auto's choice among the signals that were found. It waits for a better one, and then holds to what it chose.
import type { Reading } from '../meters/reading.ts';
import { PRESETS } from '../settings/presets.ts';
import type { Settings } from '../settings/schema.ts';
import { type Signal, settingsFor } from './tuning.ts';

export interface Survey {
  readonly signals: readonly Signal[];
  readonly readings: { readonly pulse: Reading; readonly breathing: Reading };
  readonly faces: readonly unknown[];
  readonly isWhole: boolean;
}

/** A signal that has been gone this long gives way to another. */
const PATIENCE_SECONDS = 10;
/** A sleeper's pulse waits this long for the breathing. */
const BREATH_SECONDS = 8;
/** A movement slower than this could be a person's, so the pulse meter is heard first. */
const BODY_HZ = 4.5;
/** The band moves once the signal is this far from its middle. */
const TOLERANCE = { vibration: 0.04, breathing: 0.25, pulse: 0.05, light: 0.04 };

/** A pulse wanders, and `flush` follows it by itself. */
export const autoSettings = (signal: Signal): Settings =>
  signal.kind === 'pulse' ? PRESETS.skin : settingsFor(signal);

export class Chooser {
  chosen: Signal | undefined;
  private seenSeconds = 0;
  private sleeperSeconds: number | undefined;

  /** `seconds` is the time now, from any origin. */
  consider({ signals, readings, faces, isWhole }: Survey, seconds: number): void {
    const { chosen } = this;
    const same = signals.find(({ kind }) => kind === chosen?.kind);
    const isSteady = chosen && same && Math.abs(same.hz / chosen.hz - 1) < TOLERANCE[same.kind];
    // Another frequency is taken only if it is near, or if the one in hand is gone: two peaks may take turns to lead.
    const isNear = chosen && same && (same.kind !== 'vibration' || Math.abs(same.hz / chosen.hz - 1) < 0.12);
    if (isNear) this.seenSeconds = seconds;
    if (isSteady && !isWhole) return;
    const best = signals.find(({ kind }) => kind !== 'light');
    const isFree = !chosen || seconds - this.seenSeconds > PATIENCE_SECONDS;
    if (best?.isOfSleeper) this.sleeperSeconds ??= seconds;
    const isWaiting = best?.isOfSleeper
      ? seconds - (this.sleeperSeconds ?? 0) < BREATH_SECONDS
      : readings.pulse.state === 'measuring' && best && (faces.length > 0 || best.hz < BODY_HZ);
    if (isNear || (same && isWhole)) this.take(same, seconds);
    else if (isWhole || (isFree && best && !isWaiting)) this.take(best, seconds);
  }

  take(signal: Signal | undefined, seconds: number): void {
    this.chosen = signal;
    this.seenSeconds = seconds;
  }
}
