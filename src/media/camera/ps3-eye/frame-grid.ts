// Numbers the frames on the camera's even grid, however unevenly they reach the page.

/** The headers' clock is trusted once more than half of these last steps agree within a fiftieth. */
const STEPS = { kept: 15, least: 3, tolerance: 0.02 };
/** Some frame in this time arrives with no delay. */
const WINDOW_MS = 1000;

export class FrameGrid {
  private index = -1;
  private lastTicks = Number.NaN;
  private steps: number[] = [];
  /** The least lateness, in frames: of the last window, and of the present one so far. */
  private late = { before: Infinity, now: Infinity, sinceMs: Number.NaN };

  constructor(private readonly fps: number) {}

  /** A frame that never came leaves its number out. */
  place(ticks: number, arrivedMs: number): number {
    const step = (ticks - this.lastTicks) >>> 0;
    if (this.index >= 0) this.steps = [...this.steps.slice(1 - STEPS.kept), step];
    this.lastTicks = ticks;
    const usual = this.usualStep();
    this.index += usual ? Math.max(1, Math.round(step / usual)) : 1;
    const missing = this.missingByArrival(arrivedMs);
    if (!usual) this.index += missing;
    return this.index;
  }

  /** The clock's speed is not documented, so it only counts frames, and only if it proves even. */
  private usualStep(): number | undefined {
    const { steps } = this;
    const median = steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1];
    const alike = steps.filter((step) => Math.abs(step / median - 1) < STEPS.tolerance);
    return alike.length >= STEPS.least && 2 * alike.length > steps.length ? median : undefined;
  }

  /** A delay passes, but after a loss every frame seems late. This finds the gap up to two windows after it. */
  private missingByArrival(arrivedMs: number): number {
    const { before, sinceMs } = this.late;
    const now = Math.min(this.late.now, (arrivedMs * this.fps) / 1000 - this.index);
    this.late.now = now;
    if (arrivedMs - sinceMs < WINDOW_MS) return 0;
    const missing = Math.max(0, Math.round(now - before));
    this.late = { before: now - missing, now: Infinity, sinceMs: arrivedMs };
    return missing;
  }
}
