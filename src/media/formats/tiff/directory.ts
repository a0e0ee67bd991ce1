// A TIFF's image file directories (TIFF 6.0, and BigTIFF), read one at a time so that a large stack streams.
import { type Bytes, viewAt } from '../../files/bytes.ts';

export const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  description: 270,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planar: 284,
  predictor: 317,
  colorMap: 320,
  tileWidth: 322,
  tileLength: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  sampleFormat: 339,
  jpegTables: 347,
} as const;

export type TagName = keyof typeof TAGS;

/** Bytes of BYTE, ASCII, SHORT, LONG, UNDEFINED and LONG8, by their type numbers. No tag above has another type. */
const TYPE_BYTES: Record<number, number> = { 1: 1, 2: 1, 3: 2, 4: 4, 7: 1, 16: 8 };
/** Real directories have some tens. */
const MOST_ENTRIES = 512;
/** Values of one tag. A 16-bit color map has the most. */
const MOST_VALUES = 3 << 16;
/** OME describes each plane in some hundreds of bytes. */
const MOST_TEXT_BYTES = 256 << 20;

export interface Layout {
  readonly isLittle: boolean;
  /** Bytes of an offset: 4, or 8 in BigTIFF. */
  readonly wordBytes: number;
  readonly first: number;
}

export interface Directory {
  /** The next one's offset, or 0. */
  readonly next: number;
  /** Empty for a tag that is missing, or whose values lie outside the file. */
  values(tag: TagName): Promise<number[]>;
  description(): Promise<string>;
}

function unsigned(view: DataView, at: number, bytes: number, isLittle: boolean): number {
  if (bytes === 8) return Number(view.getBigUint64(at, isLittle));
  return bytes === 1 ? view.getUint8(at) : view[bytes === 2 ? 'getUint16' : 'getUint32'](at, isLittle);
}

/** Undefined for a file that is no TIFF. */
export async function tiffLayout(file: Bytes): Promise<Layout | undefined> {
  const head = await viewAt(file, 0, 16);
  const isLittle = head.getUint16(0) === 0x4949;
  const wordBytes = { 42: 4, 43: 8 }[head.getUint16(2, isLittle)];
  if (!wordBytes || !(isLittle || head.getUint16(0) === 0x4d4d)) return undefined;
  return { isLittle, wordBytes, first: unsigned(head, wordBytes, wordBytes, isLittle) };
}

/** Undefined where there is no whole directory. */
export async function readDirectory(
  file: Bytes,
  { isLittle, wordBytes }: Layout,
  offset: number,
): Promise<Directory | undefined> {
  const [countBytes, entryBytes] = [wordBytes === 4 ? 2 : 8, 4 + 2 * wordBytes];
  const head = await viewAt(file, offset, 1024);
  const count = unsigned(head, 0, countBytes, isLittle);
  const end = countBytes + count * entryBytes;
  if (count === 0 || count > MOST_ENTRIES || offset + end > file.size) return undefined;
  const view = end + wordBytes <= head.byteLength ? head : await viewAt(file, offset, end + wordBytes);
  const number = (at: number, bytes: number) => unsigned(view, at, bytes, isLittle);
  const places = Array.from({ length: count }, (_, entry) => countBytes + entry * entryBytes);
  const dataOf = async (tag: TagName) => {
    const at = places.find((place) => number(place, 2) === TAGS[tag]);
    const size = at && TYPE_BYTES[number(at + 2, 2)];
    if (!at || !size) return undefined;
    const bytes =
      size * Math.min(tag === 'description' ? MOST_TEXT_BYTES : MOST_VALUES, number(at + 4, wordBytes));
    const field = at + 4 + wordBytes;
    if (bytes <= wordBytes) return { size, data: new DataView(view.buffer.slice(field, field + bytes)) };
    const start = number(field, wordBytes);
    return start + bytes <= file.size ? { size, data: await viewAt(file, start, bytes) } : undefined;
  };
  return {
    next: number(end, wordBytes),
    async values(tag) {
      const { size, data } = (await dataOf(tag)) ?? {};
      if (!size || !data) return [];
      return Array.from({ length: data.byteLength / size }, (_, at) =>
        unsigned(data, at * size, size, isLittle),
      );
    },
    description: async () => new TextDecoder().decode((await dataOf('description'))?.data),
  };
}
