/** A frame counts as lost only if the frames after it stay late: a burst makes up for a pause. */
const LOOK_AHEAD = 6;
/** Two clocks' published rates differ by up to this for one source. */
const RATE_CHANGE = 0.006;

interface Timed {
  readonly steps: number;
  readonly fps: number;
}

/**
 * Lays a live source's frames on a file's constant rate, so that frequencies in the file stay true. A frame is
 * written again for each that was lost, and left out where the source has become faster than the file.
 */
export class Timeline<Frame extends Timed> {
  private readonly queue: { frame: Frame; due: number }[] = [];
  private due = -1;
  private written = 0;

  constructor(private readonly fps: number) {}

  /** How far the writing lags the source. */
  get secondsBehind(): number {
    return (this.due - this.written) / this.fps;
  }

  push(frame: Frame): void {
    const ratio = frame.fps > 0 ? this.fps / frame.fps : 1;
    this.due += this.due < 0 ? 1 : frame.steps * (Math.abs(ratio - 1) > RATE_CHANGE ? ratio : 1);
    this.queue.push({ frame, due: this.due });
  }

  /** The oldest frame and how often to write it; undefined while more must be seen first. */
  shift(isEnding: boolean): { frame: Frame; copies: number } | undefined {
    const { queue } = this;
    if (queue.length < (isEnding ? 1 : LOOK_AHEAD)) return undefined;
    const lateness = queue.slice(1, LOOK_AHEAD).map(({ due }, ahead) => due - (this.written + 1 + ahead));
    const [least, most] = [Math.min, Math.max].map((end) =>
      lateness.length ? Math.round(end(...lateness)) : 0,
    );
    const copies = most < 0 ? 0 : 1 + Math.max(0, least);
    this.written += copies;
    return { frame: (queue.shift() as { frame: Frame }).frame, copies };
  }
}
