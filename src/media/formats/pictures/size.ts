// The size that a picture's header states.
import type { Size } from '../../../engine/image/frame.ts';
import { type Bytes, viewAt } from '../../files/bytes.ts';
import { readDirectory, tiffLayout } from '../tiff/directory.ts';

const [PNG, BMP] = [0x89504e47, 0x424d];
/** A JPEG's frame header comes after its metadata, whose segments have up to 64 kB each. */
const JPEG_HEAD_BYTES = 1 << 18;

export function jpegSize(bytes: Uint8Array): Size | undefined {
  const word = (at: number) => (bytes[at] << 8) | bytes[at + 1];
  for (
    let at = 2;
    at + 9 < bytes.length && bytes[at] === 0xff;
    at += bytes[at + 1] === 0xff ? 1 : 2 + word(at + 2)
  ) {
    if (bytes[at + 1] >= 0xc0 && bytes[at + 1] <= 0xc2) return { width: word(at + 7), height: word(at + 5) };
  }
}

/** Of a PNG, a BMP, a JPEG or a TIFF. Undefined where the header is damaged. */
export async function pictureSize(file: Bytes): Promise<Size | undefined> {
  const head = await viewAt(file, 0, 26);
  if (head.getUint32(0) === PNG) return { width: head.getUint32(16), height: head.getUint32(20) };
  if (head.getUint16(0) === BMP)
    return { width: head.getInt32(18, true), height: Math.abs(head.getInt32(22, true)) };
  const layout = await tiffLayout(file);
  if (!layout) return jpegSize(await file.read(0, JPEG_HEAD_BYTES));
  const directory = await readDirectory(file, layout, layout.first);
  return (
    directory && {
      width: (await directory.values('width'))[0],
      height: (await directory.values('height'))[0],
    }
  );
}
