// Hands copies of the frames to another worker: the meters, or a recording.
import { copyOf, type Picture, recycle } from '../media/picture.ts';

export interface ForwardedFrame {
  readonly pictures: Picture[];
}

const buffersOf = (pictures: readonly Picture[]) => pictures.map(({ data }) => data.buffer);

export class FrameForwarder {
  private heldBytes = 0;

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
    if (this.heldBytes > this.mostBytes) return;
    const pictures = frame.map(copyOf);
    for (const { data } of pictures) this.heldBytes += data.length;
    this.port.postMessage({ pictures } satisfies ForwardedFrame, buffersOf(pictures));
  }

  close(): void {
    this.port.close();
  }
}

/** The far side returns each frame when it is done with it. */
export function returnFrame(port: MessagePort, { pictures }: ForwardedFrame): void {
  port.postMessage(pictures, buffersOf(pictures));
}
