// Finds an AVI file's frames by walking its chunks. The stored indexes are not used, so a cut file
// reads like a whole one, and no stated size or count is ever allocated.

export interface AviFormat {
  readonly width: number;
  readonly height: number;
  /** Four characters; empty for uncompressed RGB. */
  readonly codec: string;
  readonly bitsPerPixel: number;
  readonly topDown: boolean;
  /** Blue, green, red and a spare byte for each entry. */
  readonly palette: Uint8Array;
}

const WINDOW_BYTES = 1 << 16;
/** The longest header chunk that is read: a bitmap header and a full palette. */
const HEADER_BYTES = 40 + 1024;

const text = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

export async function isAvi(file: Blob): Promise<boolean> {
  return /^RIFF.{4}AVI $/s.test(text(new Uint8Array(await file.slice(0, 12).arrayBuffer())));
}

export class AviIndex {
  format: AviFormat | undefined;
  hasSound = false;
  fps = 0;
  comment = '';
  /** The header's frame count, which may be wrong. */
  statedFrames = 0;
  /** Where each frame found so far lies. A size of 0 marks a frame that the recorder dropped. */
  readonly offsets: number[] = [];
  readonly sizes: number[] = [];
  isComplete = false;

  private position = 0;
  private streams = 0;
  private videoStream = -1;
  private window = new Uint8Array();
  private windowStart = 0;

  constructor(private readonly file: Blob) {}

  /** Reads on until `count` frames are known or the file ends. */
  async scan(count: number): Promise<void> {
    while (this.offsets.length < count && !this.isComplete) {
      const header = await this.peek(this.position, 8);
      const id = text(header.subarray(0, 4));
      if (header.length < 8 || !/^[\w ]{4}$/.test(id)) {
        this.isComplete = true;
      } else if (id === 'RIFF' || id === 'LIST') {
        // Stepping into every list, whatever its stated size, also covers OpenDML's later segments.
        this.position += 12;
      } else {
        const [start, size] = [
          this.position + 8,
          new DataView(header.buffer, header.byteOffset).getUint32(4, true),
        ];
        this.position = start + size + (size & 1);
        if (start + size > this.file.size) this.isComplete = true;
        else await this.visit(id, start, size);
      }
    }
  }

  async read(frame: number): Promise<Uint8Array<ArrayBuffer>> {
    const start = this.offsets[frame];
    return new Uint8Array(await this.file.slice(start, start + this.sizes[frame]).arrayBuffer());
  }

  private async visit(id: string, start: number, size: number): Promise<void> {
    if (/^\d\dd[bc]$/.test(id)) {
      if (Number(id.slice(0, 2)) !== this.videoStream) return;
      this.offsets.push(start);
      this.sizes.push(size);
    }
    if (!['strh', 'strf', 'ICMT'].includes(id)) return;

    // Padded with zeros, so that a short chunk reads as bad values.
    const bytes = new Uint8Array(HEADER_BYTES);
    bytes.set(await this.peek(start, Math.min(size, HEADER_BYTES)));
    const view = new DataView(bytes.buffer);
    if (id === 'ICMT') {
      this.comment = text(bytes.subarray(0, size));
    } else if (id === 'strh') {
      const kind = text(bytes.subarray(0, 4));
      this.hasSound ||= kind === 'auds';
      if (kind === 'vids' && this.videoStream < 0) {
        this.videoStream = this.streams;
        this.fps = view.getUint32(24, true) / view.getUint32(20, true);
        this.statedFrames = view.getUint32(32, true);
      }
      this.streams++;
    } else if (this.videoStream === this.streams - 1 && this.videoStream >= 0) {
      const height = view.getInt32(8, true);
      this.format ??= {
        width: view.getInt32(4, true),
        height: Math.abs(height),
        topDown: height < 0,
        bitsPerPixel: view.getUint16(14, true),
        codec: view.getUint32(16, true) === 0 ? '' : text(bytes.subarray(16, 20)).toUpperCase(),
        palette: bytes.subarray(40, size),
      };
    }
  }

  private async peek(start: number, length: number): Promise<Uint8Array> {
    if (start < this.windowStart || start + length > this.windowStart + this.window.length) {
      this.window = new Uint8Array(await this.file.slice(start, start + WINDOW_BYTES).arrayBuffer());
      this.windowStart = start;
    }
    return this.window.subarray(start - this.windowStart, start - this.windowStart + length);
  }
}
