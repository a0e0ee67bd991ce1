// The one reader of a picture in a file of its own. It goes by the contents.
import { decode, hasPngSignature } from 'fast-png';
import { type Bytes, latin1 } from '../../files/bytes.ts';
import { checkStackSize } from '../../files/stack.ts';
import { readDirectory, tiffLayout } from '../tiff/directory.ts';
import { readPage } from '../tiff/page.ts';
import { readBmp } from './bmp.ts';
import { readJpeg } from './jpeg.ts';
import { firstChannels, type Still, throughPalette, unpackRows } from './samples.ts';
import { pictureSize } from './size.ts';

function readPng(bytes: Uint8Array): Still {
  const { width, height, depth, channels, palette, data } = decode(bytes, { checkCrc: true });
  const values = depth < 8 ? unpackRows(data as Uint8Array, depth, width, height) : (data as Uint8Array);
  // A picture in true color may carry a palette too, as a suggestion.
  return palette && channels === 1
    ? { width, height, top: 255, samples: throughPalette(values, (index, color) => palette[index][color]) }
    : { width, height, top: 2 ** depth - 1, samples: firstChannels(values, channels, channels < 3 ? 1 : 3) };
}

/** Throws a ProblemError for a kind that is not read, and any other error where it is damaged. */
export async function readStill(file: Bytes): Promise<Still> {
  const size = await pictureSize(file);
  if (!size) throw new RangeError('The picture has no header.');
  checkStackSize(size);
  const layout = await tiffLayout(file);
  const directory = layout && (await readDirectory(file, layout, layout.first));
  if (directory) return readPage(file, directory, layout.isLittle);
  const bytes = await file.read(0, file.size);
  if (hasPngSignature(bytes)) return readPng(bytes);
  return latin1(bytes.subarray(0, 2)) === 'BM' ? readBmp(bytes) : readJpeg(bytes);
}
