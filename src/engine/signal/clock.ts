/** Returned by `tick` when the frame does not continue the ones before it. */
export const RESTART = -1;

const WINDOW = 256;
/** A change of rate is lasting once nearly all of this many intervals show it. */
const RUN = 20;
/** How much of a frame's lateness is held against the next. The rest moves the grid. */
const MEMORY = 0.8;
/** The published rate ignores smaller changes, since each one retunes the filters. */
const RATE_TOLERANCE = 0.003;
const LONGEST_GAP_US = 1e6;
const LONGEST_GAP_PERIODS = 8;

/**
 * Lays frames on an even grid, from their timestamps alone. Jitter is smoothed away, a gap is
 * reported as several steps, and a lasting change of rate moves the grid.
 */
export class Clock {
  /** Grid steps a second; 0 until two frames have come. */
  fps = 0;
  private readonly intervals = new Float64Array(WINDOW);
  private readonly sorted = new Float64Array(WINDOW);
  private count = 0;
  private sinceEstimate = 0;
  private lastUs = Number.NaN;
  private periodUs = 0;
  private lateUs = 0;

  /** Steps since the last frame: 1 as a rule, more after a gap, 0 for a frame that shares a step. */
  tick(timestampUs: number): number {
    const intervalUs = timestampUs - this.lastUs;
    this.lastUs = timestampUs;
    const tooLong =
      this.count > 0 && intervalUs > Math.max(LONGEST_GAP_US, LONGEST_GAP_PERIODS * this.periodUs);
    if (!(intervalUs >= 0) || tooLong) {
      this.count = 0;
      this.lateUs = 0;
      return RESTART;
    }
    if (intervalUs === 0) return 0;

    this.remember(intervalUs);
    const dueUs = intervalUs + this.lateUs;
    const steps = Math.max(0, Math.round(dueUs / this.periodUs));
    this.lateUs = MEMORY * (dueUs - steps * this.periodUs);
    return steps;
  }

  /** Makes the next frame a first one. */
  reset(): void {
    this.lastUs = Number.NaN;
  }

  /** Takes `timestampUs` as the time of the last frame, across a cut. */
  jumpTo(timestampUs: number): void {
    this.lastUs = timestampUs;
  }

  private remember(intervalUs: number): void {
    if (this.count === WINDOW) this.keepNewest(WINDOW - 1);
    this.intervals[this.count++] = intervalUs;
    if (this.count > RUN && this.rateChanged()) this.keepNewest(RUN - 2);
    if (this.count > 2 * RUN && ++this.sinceEstimate < 8) return;

    this.sinceEstimate = 0;
    this.periodUs = this.fitPeriod(this.fitPeriod(this.typicalInterval()));
    const fps = 1e6 / this.periodUs;
    if (Math.abs(fps - this.fps) > RATE_TOLERANCE * fps) this.fps = fps;
  }

  private keepNewest(count: number): void {
    this.intervals.copyWithin(0, this.count - count, this.count);
    this.count = count;
  }

  private rateChanged(): boolean {
    let longer = 0;
    let shorter = 0;
    for (let at = this.count - RUN; at < this.count; at++) {
      if (this.intervals[at] > 1.1 * this.periodUs) longer++;
      if (this.intervals[at] < 0.9 * this.periodUs) shorter++;
    }
    return Math.max(longer, shorter) >= RUN - 1;
  }

  /** The mean of the intervals near the median, which leaves out gaps and bursts. */
  private typicalInterval(): number {
    const { intervals, count, sorted } = this;
    sorted.set(intervals);
    let typical = sorted.fill(Infinity, count).sort()[(count - 1) >> 1];
    for (let round = 0; round < 2; round++) {
      let sum = 0;
      let near = 0;
      for (let at = 0; at < count; at++) {
        if (Math.abs(intervals[at] - typical) > 0.5 * typical) continue;
        sum += intervals[at];
        near++;
      }
      if (near > 0) typical = sum / near;
    }
    return typical;
  }

  /** Numbers the frames on a grid of about this period, and returns the slope of time over number. */
  private fitPeriod(guessUs: number): number {
    let step = 0;
    let timeUs = 0;
    let lateUs = 0;
    let sumStep = 0;
    let sumTime = 0;
    let sumSquare = 0;
    let sumProduct = 0;
    for (let at = 0; at < this.count; at++) {
      const dueUs = this.intervals[at] + lateUs;
      const steps = Math.max(0, Math.round(dueUs / guessUs));
      lateUs = MEMORY * (dueUs - steps * guessUs);
      step += steps;
      timeUs += this.intervals[at];
      sumStep += step;
      sumTime += timeUs;
      sumSquare += step * step;
      sumProduct += step * timeUs;
    }
    const points = this.count + 1;
    return (points * sumProduct - sumStep * sumTime) / (points * sumSquare - sumStep * sumStep) || guessUs;
  }
}
