/** A frame counts as lost only if the frames after it stay late: a burst makes up for a pause. */
const LOOK_AHEAD = 6;
/** The share by which the file's rate may differ from the source's, which is better than a slipped frame now and then. */
const SLEW = 0.004;
/** Frames out of step before one is repeated or left out. It is over a half, so that jitter cannot do both by turns. */
const SLIP = 0.7;
/** A longer stall, such as a sleeping laptop's, is counted as this long. */
const LONGEST_STALL_SECONDS = 10;

/**
 * Lays a live source's frames on a file's constant rate, so that frequencies in the file stay true. A frame is
 * written again for each that was lost, and left out where the source has become faster than the file.
 */
export class Timeline<Frame> {
  private readonly queue: { frame: Frame; due: number }[] = [];
  private due = 0;
  private written = 0;
  private lastUs: number | undefined;

  constructor(private readonly fps: number) {}

  /** How far the writing lags the source. */
  get secondsBehind(): number {
    return (this.due - this.written) / this.fps;
  }

  push(frame: Frame, timestampUs: number): void {
    const seconds = (timestampUs - (this.lastUs ?? timestampUs)) / 1e6;
    const steps = seconds < 0 ? 1 : this.fps * Math.min(seconds, LONGEST_STALL_SECONDS);
    this.lastUs = timestampUs;
    this.due += steps;
    // A phase-locked loop, which draws the frames toward whole steps.
    this.due += Math.max(-SLEW * steps, Math.min(SLEW * steps, Math.round(this.due) - this.due));
    this.queue.push({ frame, due: this.due });
  }

  /** The oldest frame and how often to write it; undefined while more must be seen first. */
  shift(isEnding: boolean): { frame: Frame; copies: number } | undefined {
    const { queue } = this;
    if (queue.length < (isEnding ? 1 : LOOK_AHEAD)) return undefined;
    const lateness = queue.slice(1, LOOK_AHEAD).map(({ due }, ahead) => due - (this.written + 1 + ahead));
    const [least, most] = [Math.min, Math.max].map((end) => (lateness.length ? end(...lateness) : 0));
    const copies = most < -SLIP ? 0 : 1 + Math.max(0, Math.floor(least + 1 - SLIP));
    this.written += copies;
    return { frame: (queue.shift() as { frame: Frame }).frame, copies };
  }
}
