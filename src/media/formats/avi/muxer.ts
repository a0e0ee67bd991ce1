// Writes AVI with OpenDML segments, so that a file may pass 1 GiB.
import type { Size } from '../../../engine/image/frame.ts';
import type { Disk } from '../../output/disk.ts';

export interface AviOptions extends Size {
  readonly codec: 'MJPG' | 'I420';
  readonly fps: number;
  readonly comment: string;
  /** The size at which a new segment begins. */
  readonly segmentBytes?: number;
}

const MOST_SEGMENTS = 1024;
const HAS_INDEX = 0x10;
const KEY_FRAME = 0x10;
/** Frames between updates of the header, which keep a file playable if the page dies. */
const HEADER_EVERY = 30;

type Field = string | number | Uint8Array;

/** Text as it is, and numbers as 32-bit words. */
export function join(fields: Field[]): Uint8Array<ArrayBuffer> {
  const pieces = fields.map((field) => {
    if (typeof field === 'string') return new TextEncoder().encode(field);
    return typeof field === 'number' ? new Uint8Array(Uint32Array.of(field).buffer) : field;
  });
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  pieces.reduce((at, piece) => {
    bytes.set(piece, at);
    return at + piece.length;
  }, 0);
  return bytes;
}

export function chunk(id: string, ...fields: Field[]): Uint8Array<ArrayBuffer> {
  const body = join(fields);
  return join([id, body.length, body, new Uint8Array(body.length & 1)]);
}

const words = (values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
const wide = (value: number): number[] => [value % 2 ** 32, Math.floor(value / 2 ** 32)];

/** The rate as a fraction, with NTSC's 1001 where that fits. */
export function fraction(fps: number): [rate: number, scale: number] {
  const scale = [1, 1001].find((each) => Math.abs(fps * each - Math.round(fps * each)) < 1e-4) ?? 1000;
  return [Math.round(fps * scale), scale];
}

interface Segment {
  readonly start: number;
  /** Where the word "movi" stands. */
  readonly movi: number;
  /** For each frame, the place of its chunk from `movi`, and its size. */
  readonly entries: [offset: number, size: number][];
}

export class AviWriter {
  private frames = 0;
  private firstSegmentFrames = 0;
  private largestFrame = 0;
  private isIndexed = false;
  private end: number;
  private segment: Segment;
  /** Four words for each finished segment's index. */
  private readonly superIndex: number[] = [];

  constructor(
    private readonly disk: Disk,
    private readonly options: AviOptions,
  ) {
    this.end = 0;
    this.segment = this.beginSegment('AVI ', this.header());
  }

  /** If the disk is full, the frames before this one stay whole. */
  add(bytes: Uint8Array): void {
    if (this.end - this.segment.start > (this.options.segmentBytes ?? 2 ** 30)) {
      if (this.superIndex.length / 4 === MOST_SEGMENTS - 1)
        throw new Error('An AVI file holds at most 1 TiB.');
      this.endSegment();
      this.segment = this.beginSegment('AVIX', new Uint8Array());
    }
    const start = this.end;
    this.disk.write(join(['00dc', bytes.length]), start);
    this.disk.write(bytes, start + 8);
    if (bytes.length & 1) this.disk.write(new Uint8Array(1), start + 8 + bytes.length);
    this.end += 8 + bytes.length + (bytes.length & 1);
    this.segment.entries.push([start - this.segment.movi, bytes.length]);
    this.largestFrame = Math.max(this.largestFrame, bytes.length);
    if (this.segment.start === 0) this.firstSegmentFrames++;
    if (++this.frames % HEADER_EVERY === 1) this.update(this.end);
  }

  finish(): void {
    const moviEnd = this.end;
    try {
      this.endSegment();
      this.isIndexed = true;
      this.disk.write(this.header(), 12);
    } catch {
      // No room for the index, which players can do without.
      this.end = moviEnd;
      this.update(moviEnd);
    }
    this.disk.truncate(this.end);
  }

  private beginSegment(kind: string, header: Uint8Array): Segment {
    const start = this.end;
    this.append(join(['RIFF', 0, kind, header, 'LIST', 0, 'movi']));
    return { start, movi: this.end - 4, entries: [] };
  }

  private endSegment(): void {
    const { start, movi, entries } = this.segment;
    const places = words(entries.flatMap(([offset, size]) => [offset + 8, size]));
    const index = chunk('ix00', 0x01000002, entries.length, '00dc', ...wide(movi), 0, places);
    const indexStart = this.end;
    this.append(index);
    const moviEnd = this.end;
    const chunkId = new DataView(join(['00dc']).buffer).getUint32(0, true);
    if (start === 0)
      this.append(chunk('idx1', words(entries.flatMap((entry) => [chunkId, KEY_FRAME, ...entry]))));
    this.superIndex.push(...wide(indexStart), index.length, entries.length);
    this.update(moviEnd);
  }

  private append(bytes: Uint8Array): void {
    this.disk.write(bytes, this.end);
    this.end += bytes.length;
  }

  private update(moviEnd: number): void {
    const { start, movi } = this.segment;
    this.disk.write(join([this.end - start - 8]), start + 4);
    this.disk.write(join([moviEnd - movi]), movi - 4);
    this.disk.write(this.header(), 12);
  }

  /** Always the same length. An unfinished file keeps its incomplete super index out of sight, as JUNK. */
  private header(): Uint8Array {
    const { width, height, codec, fps, comment } = this.options;
    const [rate, scale] = fraction(fps);
    const { frames, largestFrame } = this;
    const superIndex = new Uint32Array(4 * MOST_SEGMENTS);
    superIndex.set(this.superIndex);
    const bitsPerPixel = codec === 'MJPG' ? 24 : 12;
    const flags = this.isIndexed ? HAS_INDEX : 0;
    return join([
      chunk(
        'LIST',
        'hdrl',
        chunk(
          'avih',
          words([
            1e6 / fps,
            0,
            0,
            flags,
            this.firstSegmentFrames,
            0,
            1,
            largestFrame,
            width,
            height,
            0,
            0,
            0,
            0,
          ]),
        ),
        chunk(
          'LIST',
          'strl',
          chunk(
            'strh',
            'vids',
            codec,
            words([0, 0, 0, scale, rate, 0, frames, largestFrame, -1, 0, 0, width | (height << 16)]),
          ),
          chunk(
            'strf',
            words([40, width, height, 1 | (bitsPerPixel << 16)]),
            codec,
            words([(width * height * bitsPerPixel) / 8, 0, 0, 0, 0]),
          ),
          chunk(
            this.isIndexed ? 'indx' : 'JUNK',
            4,
            this.superIndex.length / 4,
            '00dc',
            0,
            0,
            0,
            new Uint8Array(superIndex.buffer),
          ),
        ),
        chunk('LIST', 'odml', chunk('dmlh', frames, new Uint8Array(244))),
      ),
      chunk('LIST', 'INFO', chunk('ICMT', `${comment}\0`)),
    ]);
  }
}
