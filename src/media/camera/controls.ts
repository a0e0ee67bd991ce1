import { ProblemError } from '../problem.ts';

/** Each lock's mode constraint, and the value that holds the camera where it is. */
const LOCKS = {
  exposure: { mode: 'exposureMode', value: 'exposureTime' },
  'white balance': { mode: 'whiteBalanceMode', value: 'colorTemperature' },
  focus: { mode: 'focusMode', value: 'focusDistance' },
} as const;

export type LockName = keyof typeof LOCKS;

type Values = Record<string, string | number | undefined>;

/** What the camera offers, and what it reports now. */
export interface ControlState {
  readonly locks: Partial<Record<LockName, boolean>>;
  readonly exposureMs?: { readonly value: number; readonly min: number; readonly max: number };
}

/** The browser counts exposure time in units of 100 µs. */
const UNITS_PER_MS = 10;

/** A camera keeps these settings after it closes, so whatever is changed here must be restored. */
export class CameraControls {
  private readonly original: Values;
  private readonly changed = new Set<LockName>();

  constructor(private readonly track: MediaStreamTrack) {
    this.original = this.values();
  }

  read(): ControlState {
    const offered = (this.track.getCapabilities?.() ?? {}) as Record<string, unknown>;
    const values = this.values();
    const locks: ControlState['locks'] = {};
    for (const [name, { mode }] of Object.entries(LOCKS)) {
      const modes = (offered[mode] ?? []) as string[];
      if (modes.includes('manual') && modes.includes('continuous'))
        locks[name as LockName] = values[mode] === 'manual';
    }
    const range = offered.exposureTime as { min: number; max: number } | undefined;
    if (!range || locks.exposure === undefined) return { locks };
    const [value, min, max] = [Number(values.exposureTime), range.min, range.max].map(
      (time) => time / UNITS_PER_MS,
    );
    return { locks, exposureMs: { value, min, max } };
  }

  async lock(name: LockName, locked: boolean): Promise<void> {
    const mode = locked ? 'manual' : 'continuous';
    await this.refresh();
    await this.apply(name, mode, this.values()[LOCKS[name].value]);
    if (this.values()[LOCKS[name].mode] !== mode) throw refusal(name);
  }

  async setExposure(ms: number): Promise<void> {
    const before = this.values().exposureTime;
    const wanted = ms * UNITS_PER_MS;
    await this.apply('exposure', 'manual', wanted);
    // Cameras round, on Windows up to a power of two, so only staying far off counts as a refusal.
    if (this.values().exposureTime === before && Math.abs(Math.log2(Number(before) / wanted)) > 1)
      throw refusal('exposure');
  }

  /** Undefined when there is nothing to restore, so that the caller can stop the track at once. */
  restore(): Promise<unknown> | undefined {
    if (this.changed.size === 0) return undefined;
    const advanced = [...this.changed].map((name) =>
      constraint(name, this.original[LOCKS[name].mode], this.original[LOCKS[name].value]),
    );
    this.changed.clear();
    return this.track.applyConstraints({ advanced }).catch(() => {});
  }

  /** Chromium reports the values from opening, until an `ImageCapture` call makes it ask the camera again. */
  private async refresh(): Promise<void> {
    try {
      await new ImageCapture(this.track).getPhotoCapabilities();
    } catch {
      // Other browsers have no such call, and no such fault.
    }
  }

  private values(): Values {
    return this.track.getSettings() as Values;
  }

  private async apply(name: LockName, mode: string, value: Values[string]): Promise<void> {
    this.changed.add(name);
    // Failure shows in the read-back, which is needed anyway: a refused setting can report success.
    // Chrome on Android keeps the brightness under a manual exposure only if the sensitivity is sent too.
    const { iso } = name === 'exposure' && mode === 'manual' ? this.values() : ({} as Values);
    await this.track
      .applyConstraints({ advanced: [{ ...constraint(name, mode, value), ...(iso ? { iso } : {}) }] })
      .catch(() => {});
  }
}

function constraint(name: LockName, mode: Values[string], value: Values[string]): MediaTrackConstraintSet {
  return { [LOCKS[name].mode]: mode, ...(mode === 'manual' && value ? { [LOCKS[name].value]: value } : {}) };
}

const refusal = (name: LockName) =>
  new ProblemError(
    `The camera did not take the ${name} setting. Set it in the camera’s own software, or with v4l2-ctl on Linux.`,
  );
