// Hands copies of the frames to another worker: the meters, or a recording.
import { Clock, RESTART } from '../engine/signal/clock.ts';
import { copyOf, type Picture, recycle } from '../media/picture.ts';

export interface ForwardedFrame {
  readonly pictures: Picture[];
  /** The source's steps since the last frame that the forwarder passed: over 1 after a loss, 0 in a burst. */
  readonly steps: number;
  /** Steps a second. */
  readonly fps: number;
}

/** A longer stall, such as a sleeping laptop's, is counted as this long. */
const LONGEST_STALL_US = 10e6;

const buffersOf = (pictures: readonly Picture[]) => pictures.map(({ data }) => data.buffer);

export class FrameForwarder {
  private readonly clock = new Clock();
  private heldBytes = 0;
  private steps = 0;
  private lastUs = 0;

  /** Frames are left out while the far side holds more than `mostBytes`. */
  constructor(
    private readonly port: MessagePort,
    private readonly mostBytes: number,
  ) {
    port.onmessage = ({ data }: MessageEvent<Picture[]>) => {
      for (const picture of data) {
        this.heldBytes -= picture.data.length;
        recycle(picture.data);
      }
    };
  }

  offer(frame: readonly Picture[]): void {
    const { timestampUs } = frame[0];
    const steps = this.clock.tick(timestampUs);
    // A stall restarts the clock, but its frames are lost all the same.
    const stalled = (this.clock.fps * Math.min(timestampUs - this.lastUs, LONGEST_STALL_US)) / 1e6;
    this.steps += steps === RESTART ? Math.max(1, Math.round(stalled)) : steps;
    this.lastUs = timestampUs;
    if (this.heldBytes > this.mostBytes) return;
    const pictures = frame.map(copyOf);
    for (const { data } of pictures) this.heldBytes += data.length;
    this.port.postMessage(
      { pictures, steps: this.steps, fps: this.clock.fps } satisfies ForwardedFrame,
      buffersOf(pictures),
    );
    this.steps = 0;
  }

  close(): void {
    this.port.close();
  }
}

/** The far side returns each frame when it is done with it. */
export function returnFrame(port: MessagePort, { pictures }: ForwardedFrame): void {
  port.postMessage(pictures, buffersOf(pictures));
}
