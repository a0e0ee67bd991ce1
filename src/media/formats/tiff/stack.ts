// A multi-page TIFF, in one file or in several, as a stack of frames.
import { type Size, sameSize } from '../../../engine/image/frame.ts';
import type { Bytes, NamedBytes } from '../../files/bytes.ts';
import { isAlike, type Stack } from '../../files/stack.ts';
import { noFrames } from '../../files/video-file.ts';
import { ProblemError } from '../../problem.ts';
import { COMPRESSION } from './blocks.ts';
import { type Description, readDescription } from './description.ts';
import { type Directory, type Layout, readDirectory, tiffLayout } from './directory.ts';
import { type PageFormat, pageBytes, pageFormat, readPage, topOf } from './page.ts';

export const MOST_PAGES = 500_000;
/** In `NewSubfileType`: a thumbnail, or a level of a pyramid. */
const IS_REDUCED = 1;

interface Page {
  readonly file: Bytes;
  readonly layout: Layout;
  /** Of its directory, and what is added to the offsets there. */
  readonly offset: number;
  readonly shift: number;
}

interface Part {
  readonly pages: readonly Page[];
  /** Pages of another size. */
  readonly others: number;
  readonly isCut: boolean;
  readonly format?: PageFormat;
  readonly description?: Description;
}

/** The pages of `size`, or else of the first one's. */
async function listPages(file: Bytes, most: number, size?: Size): Promise<Part> {
  const layout = await tiffLayout(file);
  const [pages, seen] = [[] as Page[], new Set<number>()];
  let first: Directory | undefined;
  let [offset, others] = [layout?.first ?? -1, 0];
  while (layout && offset > 0 && !seen.has(offset) && seen.size < most) {
    const directory = await readDirectory(file, layout, offset);
    if (!directory) break;
    seen.add(offset);
    const [[type = 0], [width], [height]] = [
      await directory.values('subfileType'),
      await directory.values('width'),
      await directory.values('height'),
    ];
    if (!(type & IS_REDUCED)) {
      size ??= { width, height };
      if (!sameSize({ width, height }, size)) others++;
      else if (pages.push({ file, layout, offset, shift: 0 }) === 1) first = directory;
    }
    offset = directory.next;
  }
  if (!first) return { pages, others, isCut: offset !== 0 };
  const format = await pageFormat(first);
  const text = await first.description();
  const description = readDescription(text);
  const found = { format, description, others };
  // ImageJ puts all the pixels in a row after the first directory. Past 4 GB it writes no other, and a cut loses them.
  const isRun =
    pages.length === 1 &&
    text.startsWith('ImageJ=') &&
    description.pages > 1 &&
    format.compression === COMPRESSION.none;
  if (!isRun) return { ...found, pages, isCut: offset !== 0 };
  const [start = 0] = await first.values('stripOffsets');
  const length = Math.min(most, description.pages, Math.floor((file.size - start) / pageBytes(format)));
  return {
    ...found,
    pages: Array.from({ length }, (_, at) => ({ ...pages[0], shift: at * pageBytes(format) })),
    isCut: length < description.pages,
  };
}

/** Whether a file holds more than one moment. */
export async function isStack(file: Bytes): Promise<boolean> {
  const { pages, description } = await listPages(file, 2).catch(() => ({
    pages: [],
    description: undefined,
  }));
  // A file for each moment may hold that moment's channels.
  return pages.length > 1 && !(description && description.pages <= description.planes);
}

export async function tiffStack(files: readonly NamedBytes[]): Promise<Stack> {
  const parts: (Part & { name: string })[] = [];
  let room = MOST_PAGES;
  for (const { name, bytes } of files) {
    parts.push({ name, ...(await listPages(bytes, room + 1, parts[0]?.format)) });
    room -= parts[parts.length - 1].pages.length + parts[parts.length - 1].others;
    if (room < 0)
      throw new ProblemError(
        `A stack may have ${MOST_PAGES.toLocaleString('en-US')} pages. Save a part of it.`,
      );
  }
  const [{ format, description, isCut }] = parts;
  const pages = parts.flatMap((part) => part.pages);
  if (!format || !description || (pages.length < 2 && isCut)) throw noFrames();
  const { planes, stride, places, interval, seconds, note } = description;
  // Parts that each describe only themselves follow one another.
  const isOneWhole = parts.length === 1 || description.pages > parts[0].pages.length;
  const framesOf = (own: readonly Page[]) =>
    own.filter((_, at) => at % stride === 0).slice(0, description.frames);
  const placed = isOneWhole
    ? places?.map(
        ({ file, page }) =>
          (parts.find(({ name }) => name === file) ?? (file === places[0].file ? parts[0] : undefined))
            ?.pages[page],
      )
    : undefined;
  const frames =
    placed?.slice(0, placed.findLastIndex(Boolean) + 1) ??
    (isOneWhole ? framesOf(pages) : parts.flatMap((part) => framesOf(part.pages)));
  if (frames.length < 2)
    throw new ProblemError(
      'It is a single picture, not a video. For numbered pictures, choose them all at once.',
    );
  const others = parts.reduce((sum, part) => sum + part.others, 0);
  const like = { width: format.width, height: format.height, top: topOf(format) };
  const cut = parts.filter((part) => part.isCut);
  return {
    ...like,
    count: frames.length,
    timing: { interval, seconds: isOneWhole ? seconds?.slice(0, frames.length) : undefined },
    notes: [
      ...cut.map(
        ({ name, pages: { length } }) =>
          `${parts.length > 1 ? JSON.stringify(name) : 'This file'} is cut short or damaged after page ${length}.`,
      ),
      cut.length === 0 &&
        pages.length < description.pages &&
        `The stack states ${description.pages} pages, and ${pages.length} are here. If it goes on in other files, choose them all, or name their folder.`,
      others > 0 && `Pages of another size than the first were left out: ${others}.`,
      planes > 1 && `The stack has ${planes} channels or slices, and the first is used.`,
      note,
    ].filter((each) => typeof each === 'string'),
    async read(index) {
      const page = frames[index];
      const directory = page && (await readDirectory(page.file, page.layout, page.offset));
      const still =
        directory &&
        (await readPage(page.file, directory, page.layout.isLittle, page.shift).catch(() => undefined));
      return still && isAlike(still, like) ? still.samples : undefined;
    },
  };
}
