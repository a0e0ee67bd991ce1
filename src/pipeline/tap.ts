// A tap hands copies of the frames to another worker: the meters, or a recording.
import { Clock } from '../engine/clock.ts';
import { copyOf, type Picture, recycle } from '../media/picture.ts';

export interface TapFrame {
  readonly pictures: Picture[];
  /** The source's steps since the last frame that the tap passed: over 1 after a loss, 0 in a burst. */
  readonly steps: number;
  /** Steps a second. */
  readonly fps: number;
}

const buffersOf = (pictures: readonly Picture[]) => pictures.map(({ data }) => data.buffer);

export class Tap {
  private readonly clock = new Clock();
  private heldBytes = 0;
  private steps = 0;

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
    this.steps += Math.abs(this.clock.tick(frame[0].timestampUs));
    if (this.heldBytes > this.mostBytes) return;
    const pictures = frame.map(copyOf);
    for (const { data } of pictures) this.heldBytes += data.length;
    this.port.postMessage(
      { pictures, steps: this.steps, fps: this.clock.fps } satisfies TapFrame,
      buffersOf(pictures),
    );
    this.steps = 0;
  }

  close(): void {
    this.port.close();
  }
}

/** The far side returns each frame when it is done with it. */
export function returnFrame(port: MessagePort, { pictures }: TapFrame): void {
  port.postMessage(pictures, buffersOf(pictures));
}
