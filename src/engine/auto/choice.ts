// Auto's choice among the signals that were found. It holds to what it chose until that is gone, or another is clearly better.
import type { Readings } from '../meters/reading.ts';
import { PRESETS } from '../settings/presets.ts';
import type { Settings } from '../settings/schema.ts';
import { rankOf } from './signals.ts';
import { type Signal, settingsFor } from './tuning.ts';

export interface Survey {
  readonly signals: readonly Signal[];
  readonly readings: Pick<Readings, 'pulse'>;
  readonly hasPerson: boolean;
  readonly isLive: boolean;
}

/** A signal that has been gone this long gives way to another. */
const PATIENCE_SECONDS = 10;
/** Another takes over once it has ranked this much higher for this long. */
const [CLEARLY, BETTER_SECONDS] = [0.1, 1.5];
/** A sleeper's pulse waits this long for the breathing. */
const BREATH_SECONDS = 8;
/** A movement slower than this could be a person's, so the pulse meter is heard first. */
const BODY_HZ = 4.5;
/** The band moves once the signal is this far from its middle. */
const TOLERANCE = { vibration: 0.04, breathing: 0.25, pulse: 0.05, light: 0.04, movement: 0.5 };

/** A pulse wanders, and `flush` follows it by itself. */
export const autoSettings = (signal: Signal): Settings =>
  signal.kind === 'pulse' ? PRESETS.skin : settingsFor(signal);

/** A flicker is shown only on request. */
export const bestOf = (signals: readonly Signal[]): Signal | undefined =>
  signals.find(({ kind }) => kind !== 'light');

export class Chooser {
  chosen: Signal | undefined;
  private seenSeconds = 0;
  private sleeperSeconds: number | undefined;
  private outrankedSeconds: number | undefined;

  /** No other kind takes over while the one that the user `wants` is there. */
  constructor(private readonly wants?: Signal['kind']) {}

  /** `seconds` is the time now, from any origin. */
  consider({ signals, readings, hasPerson, isLive }: Survey, seconds: number): void {
    const { chosen } = this;
    const same = signals.find(({ kind }) => kind === chosen?.kind);
    const wanted = signals.find(({ kind }) => kind === this.wants);
    const best = bestOf(signals);
    if (!isLive || (wanted && chosen?.kind !== wanted.kind)) {
      this.take(wanted ?? best, seconds);
      return;
    }
    const change = chosen && same ? Math.abs(same.hz / chosen.hz - 1) : Infinity;
    // Another frequency is taken only if it is near, or if the one in hand is gone: two peaks may take turns to lead.
    const isNear = same && (same.kind !== 'vibration' || change < 0.12 || same.course !== 'steady');
    if (isNear) this.seenSeconds = seconds;
    const isOutranked = !wanted && same && best && rankOf(best) > rankOf(same) + CLEARLY;
    this.outrankedSeconds = isOutranked ? (this.outrankedSeconds ?? seconds) : undefined;
    if (best?.isOfSleeper) this.sleeperSeconds ??= seconds;
    const isWaiting = best?.isOfSleeper
      ? seconds - (this.sleeperSeconds ?? 0) < BREATH_SECONDS
      : readings.pulse.state === 'measuring' && best && (hasPerson || best.hz < BODY_HZ);
    const isFree =
      !chosen ||
      seconds - this.seenSeconds > PATIENCE_SECONDS ||
      seconds - (this.outrankedSeconds ?? seconds) >= BETTER_SECONDS;
    if (isFree && best && !isWaiting) this.take(wanted ?? best, seconds);
    else if (isNear && (change > TOLERANCE[same.kind] || same.isPlain !== chosen?.isPlain))
      this.chosen = same;
  }

  private take(signal: Signal | undefined, seconds: number): void {
    this.chosen = signal;
    this.seenSeconds = seconds;
    this.outrankedSeconds = undefined;
  }
}
