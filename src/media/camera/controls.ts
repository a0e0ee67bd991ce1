import { ProblemError } from '../problem.ts';

/** Each lock's mode constraint, and the values that hold the camera where it is. */
const LOCKS = {
  // Chrome on Android keeps the brightness under a manual exposure only if the sensitivity is sent too.
  exposure: { mode: 'exposureMode', held: ['exposureTime', 'iso'] },
  'white balance': { mode: 'whiteBalanceMode', held: ['colorTemperature'] },
  // Chrome on Windows locks the focus only when it is given a distance, and 0 is one.
  focus: { mode: 'focusMode', held: ['focusDistance'] },
} as const;

export type LockName = keyof typeof LOCKS;
export type GainName = 'gain' | 'red' | 'blue';

type Values = Record<string, string | number | undefined>;

interface Range {
  readonly min: number;
  readonly max: number;
}

/** What the camera offers, and what it reports now. */
export interface ControlState {
  readonly locks: Partial<Record<LockName, boolean>>;
  readonly exposureMs?: Range & { readonly value: number };
  readonly gains?: Record<GainName, Range & { readonly value: number }>;
}

export interface Controls {
  read(): ControlState;
  lock(name: LockName, locked: boolean): Promise<unknown>;
  setExposure(ms: number): Promise<unknown>;
  setGain?(name: GainName, gain: number): Promise<unknown>;
}

/** The browser counts exposure time in units of 100 µs. */
const UNITS_PER_MS = 10;

/** A camera keeps these settings after it closes, so whatever is changed here must be restored. */
export class CameraControls implements Controls {
  private readonly original: Values;
  /** The mode that each was last given. */
  private readonly changed = new Map<LockName, Values[string]>();

  constructor(private readonly track: MediaStreamTrack) {
    this.original = this.values();
  }

  read(): ControlState {
    const offered = this.offered();
    const locks: ControlState['locks'] = {};
    for (const name of Object.keys(LOCKS) as LockName[]) {
      const modes = (offered[LOCKS[name].mode] ?? []) as string[];
      if (modes.includes('manual') && modes.includes('continuous')) locks[name] = this.isLocked(name);
    }
    const range = offered.exposureTime as Range | undefined;
    if (!range || locks.exposure === undefined) return { locks };
    const [value, min, max] = [Number(this.values().exposureTime), range.min, range.max].map(
      (time) => time / UNITS_PER_MS,
    );
    return { locks, exposureMs: { value, min, max } };
  }

  async lock(name: LockName, locked: boolean): Promise<void> {
    await this.refresh(name);
    await this.apply(name, locked ? 'manual' : 'continuous', this.values());
    if (this.isLocked(name) !== locked) throw refusal(name);
  }

  async setExposure(ms: number): Promise<void> {
    await this.refresh('exposure');
    const before = this.values().exposureTime;
    const wanted = ms * UNITS_PER_MS;
    await this.apply('exposure', 'manual', { ...this.values(), exposureTime: wanted });
    // Cameras round, on Windows up to a power of two, so only staying far off counts as a refusal.
    if (this.values().exposureTime === before && Math.abs(Math.log2(Number(before) / wanted)) > 1)
      throw refusal('exposure');
  }

  /** Undefined when there is nothing to restore, so that the caller can stop the track at once. */
  restore(): Promise<unknown> | undefined {
    if (this.changed.size === 0) return undefined;
    const advanced = [...this.changed.keys()].map((name) =>
      this.constraint(name, this.original[LOCKS[name].mode], this.original),
    );
    this.changed.clear();
    return this.track.applyConstraints({ advanced }).catch(() => {});
  }

  /** Chrome on Android reads a manual exposure back as `none`, and a locked white balance as `continuous`. */
  private isLocked(name: LockName): boolean {
    const isUnreported = name === 'white balance' && /Android/.test(navigator.userAgent);
    const mode = isUnreported ? this.changed.get(name) : this.values()[LOCKS[name].mode];
    return mode === 'manual' || mode === 'none';
  }

  /** Chromium reports the values from opening, until a constraint makes it ask the camera again. */
  private refresh(name: LockName): Promise<void> {
    return this.apply(name, this.isLocked(name) ? 'manual' : 'continuous', {});
  }

  private values(): Values {
    return this.track.getSettings() as Values;
  }

  private offered(): Record<string, unknown> {
    return (this.track.getCapabilities?.() ?? {}) as Record<string, unknown>;
  }

  private async apply(name: LockName, mode: string, values: Values): Promise<void> {
    this.changed.set(name, mode);
    // Failure shows in the read-back, which is needed anyway: a refused setting can report success.
    await this.track.applyConstraints({ advanced: [this.constraint(name, mode, values)] }).catch(() => {});
  }

  /** One value outside its range would make the browser ignore all the others. */
  private constraint(name: LockName, mode: Values[string], values: Values): MediaTrackConstraintSet {
    const held = LOCKS[name].held.filter((key) => {
      const { min = 0, max = Infinity } = (this.offered()[key] ?? {}) as Partial<Range>;
      return mode === 'manual' && Number(values[key]) >= min && Number(values[key]) <= max;
    });
    return { [LOCKS[name].mode]: mode, ...Object.fromEntries(held.map((key) => [key, values[key]])) };
  }
}

const refusal = (name: LockName) =>
  new ProblemError(
    `The camera did not take the ${name} setting. Set it in the camera’s own software, or with v4l2-ctl on Linux.`,
  );
