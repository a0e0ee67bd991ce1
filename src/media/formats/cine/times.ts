// The time of each frame of a Phantom CINE. FFmpeg reads the pictures, but spaces them by the camera's set rate.
import { type Bytes, viewAt } from '../../files/bytes.ts';

const MAGIC = 0x4349;
/** Places in the file's header, and in its SETUP structure. */
const HEADER = { imageCount: 20, setup: 28, imageOffsets: 32 };
const SETUP_LENGTH = 142;
/** The tagged block that holds a TIME64 for each frame: a 32-bit fraction, and then whole seconds. */
const TIME_BLOCK = 1002;

/** Seconds from the first frame. Undefined for any other file, and for one with no times. */
export async function cineSeconds(file: Bytes): Promise<number[] | undefined> {
  const header = await viewAt(file, 0, 44);
  if (header.getUint16(0) !== MAGIC) return undefined;
  const [count, setup, end] = Object.values(HEADER).map((at) => header.getUint32(at, true));
  let at = setup + (await viewAt(file, setup + SETUP_LENGTH, 2)).getUint16(0, true);
  while (at + 8 <= Math.min(end, file.size)) {
    const block = await viewAt(file, at, 8);
    const size = block.getUint32(0, true);
    if (size < 8 || at + size > file.size) return undefined;
    if (block.getUint16(4, true) === TIME_BLOCK && size >= 8 + 8 * count) {
      const times = await viewAt(file, at + 8, 8 * count);
      return Array.from(
        { length: count },
        (_, frame) => Number(times.getBigUint64(8 * frame, true) - times.getBigUint64(0, true)) / 2 ** 32,
      );
    }
    at += size;
  }
}
