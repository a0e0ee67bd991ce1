// A multi-page TIFF as a stack of frames.
import { sameSize } from '../../../engine/image/frame.ts';
import type { Bytes } from '../../files/bytes.ts';
import type { Stack } from '../../files/stack.ts';
import { noFrames } from '../../files/video-file.ts';
import { ProblemError } from '../../problem.ts';
import { validRate } from '../../tag.ts';
import { type Directory, type Layout, readDirectory } from './directory.ts';
import { checkFormat, type PageFormat, pageBytes, pageFormat, readPage, topOf } from './page.ts';

export const MOST_PAGES = 500_000;
/** In `NewSubfileType`: a thumbnail, or a level of a pyramid. */
const IS_REDUCED = 1;
const SECONDS: Record<string, number> = { sec: 1, s: 1, ms: 1e-3, msec: 1e-3, us: 1e-6 };

/** ImageJ writes `key=value` lines into the first page's description, and OME writes XML attributes. */
function describedIn(text: string) {
  const value = (key: string) => new RegExp(`(?:^|\\s)${key}="?([\\w.+-]+)`).exec(text)?.[1];
  const number = (key: string) => Number(value(key));
  const isImageJ = text.startsWith('ImageJ=');
  const interval = isImageJ
    ? number('finterval') * SECONDS[value('tunit') ?? 's']
    : number('TimeIncrement') * SECONDS[value('TimeIncrementUnit') ?? 's'];
  const slices = number('frames') > 1 ? number('slices') : 1;
  const planes = isImageJ ? (number('channels') || 1) * (slices || 1) : 1;
  return {
    statedCount: isImageJ ? number('images') : Number.NaN,
    captureFps: validRate(1 / interval),
    /** Channels and slices, whose pages take turns. */
    planes: Number.isInteger(planes) && planes > 1 ? planes : 1,
  };
}

async function listPages(file: Bytes, layout: Layout) {
  const [offsets, seen] = [[] as number[], new Set<number>()];
  let first: { directory: Directory; format: PageFormat } | undefined;
  let [offset, others] = [layout.first, 0];
  while (offset > 0 && !seen.has(offset)) {
    const directory = await readDirectory(file, layout, offset);
    if (!directory) break;
    if (seen.add(offset).size > MOST_PAGES)
      throw new ProblemError(
        `A stack may have ${MOST_PAGES.toLocaleString('en-US')} pages. Save a part of it.`,
      );
    const [[type = 0], [width], [height]] = [
      await directory.values('subfileType'),
      await directory.values('width'),
      await directory.values('height'),
    ];
    if (!(type & IS_REDUCED)) {
      first ??= { directory, format: await pageFormat(directory) };
      if (offsets.length === 0) checkFormat(first.format);
      if (sameSize({ width, height }, first.format)) offsets.push(offset);
      else others++;
    }
    offset = directory.next;
  }
  if (!first) throw noFrames();
  return { ...first, offsets, others, isBroken: offset !== 0 };
}

export async function tiffStack(file: Bytes, layout: Layout): Promise<Stack & { captureFps?: number }> {
  const { directory, format, offsets, others, isBroken } = await listPages(file, layout);
  const { statedCount, captureFps, planes } = describedIn(await directory.description());
  // ImageJ puts all the pixels in a row after the first directory. Past 4 GB it writes no other, and a cut loses them.
  const isRun = offsets.length === 1 && statedCount > 1 && format.compression === 1;
  const [start = 0] = await directory.values('stripOffsets');
  const pages = isRun
    ? Math.min(Math.floor(statedCount), Math.floor((file.size - start) / pageBytes(format)))
    : offsets.length;
  if (pages < 2)
    throw isBroken || isRun
      ? noFrames()
      : new ProblemError(
          'It is a single picture, not a video. For numbered pictures, choose them all at once.',
        );
  return {
    width: format.width,
    height: format.height,
    count: Math.ceil(pages / planes),
    top: topOf(format),
    captureFps,
    notes: [
      (isRun ? pages < statedCount : isBroken) && `This file is cut short or damaged after page ${pages}.`,
      others > 0 && `Pages of another size than the first were left out: ${others}.`,
      planes > 1 && `The stack has ${planes} channels or slices, and the first is used.`,
    ].filter((note) => note !== false),
    async read(index) {
      const page = index * planes;
      const own = isRun ? directory : await readDirectory(file, layout, offsets[page]);
      const ownFormat = own && (await pageFormat(own));
      try {
        if (!own || !ownFormat || !sameSize(ownFormat, format) || topOf(ownFormat) !== topOf(format))
          return undefined;
        checkFormat(ownFormat);
        return await readPage(file, own, ownFormat, layout.isLittle, isRun ? page * pageBytes(format) : 0);
      } catch {
        return undefined;
      }
    },
  };
}
