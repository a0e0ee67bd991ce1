// Frames from the stream's payloads, each of which starts with a USB Video Class payload header.

const [PAYLOAD, HEADER] = [2048, 12];
const FLAGS = { toggle: 0x01, end: 0x02, hasTime: 0x04, error: 0x40 };

/** The length of a transfer that holds one frame. The frame's short last payload ends it. */
export const transferBytes = (frameBytes: number): number =>
  PAYLOAD * Math.ceil(frameBytes / (PAYLOAD - HEADER));

export interface SentFrame {
  /** Undefined if the frame is broken. */
  readonly mosaic: Uint8Array<ArrayBuffer> | undefined;
  /** The header's time, on a clock of unknown speed. */
  readonly ticks: number;
}

export class PayloadParser {
  private frame = { ticks: Number.NaN, toggle: 0, length: 0, hasError: false };
  /** Undefined between frames. */
  private mosaic: Uint8Array<ArrayBuffer> | undefined;

  constructor(
    private readonly frameBytes: number,
    private readonly onFrame: (frame: SentFrame) => void,
  ) {}

  /** A transfer starts with a payload, and only its last one can be short. */
  push(transfer: Uint8Array): void {
    for (let at = 0; at < transfer.length; at += PAYLOAD) this.take(transfer.subarray(at, at + PAYLOAD));
  }

  private take(payload: Uint8Array): void {
    const [headerLength, flags] = payload;
    // Nothing in such a payload can be trusted. Without it, its frame comes out short.
    if (payload.length < HEADER || headerLength !== HEADER || !(flags & FLAGS.hasTime)) return;
    const ticks = new DataView(payload.buffer, payload.byteOffset).getUint32(2, true);
    const toggle = flags & FLAGS.toggle;
    if (ticks !== this.frame.ticks || toggle !== this.frame.toggle) {
      if (this.mosaic) this.onFrame({ mosaic: undefined, ticks: this.frame.ticks });
      this.frame = { ticks, toggle, length: 0, hasError: false };
      this.mosaic = new Uint8Array(this.frameBytes);
    }
    const { frame, mosaic } = this;
    if (!mosaic) return;
    const data = payload.subarray(HEADER);
    if (frame.length + data.length <= mosaic.length) mosaic.set(data, frame.length);
    frame.length += data.length;
    frame.hasError ||= Boolean(flags & FLAGS.error);
    if (!(flags & FLAGS.end)) return;
    this.mosaic = undefined;
    this.onFrame({ mosaic: frame.length === mosaic.length && !frame.hasError ? mosaic : undefined, ticks });
  }
}
