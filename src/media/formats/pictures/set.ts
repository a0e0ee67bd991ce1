// Which of the chosen pictures make up a set, or a stack in parts, and in what order.
import { sameSize } from '../../../engine/image/frame.ts';
import type { NamedBytes } from '../../files/bytes.ts';
import type { Footage } from '../../files/facts.ts';
import { NO_RATE, USUAL_FPS } from '../../files/timing.ts';
import { ProblemError } from '../../problem.ts';
import { validRate } from '../../tag.ts';
import { compareNames, numberingOf } from './names.ts';
import { pictureSize } from './size.ts';

export const MOST_PICTURES = 100_000;
/** A picture whose length is this many times the median, or this share of it, has its size checked. */
const ODD_LENGTH = 1.3;
const MOST_NAMED = 5;

export const isPicture = (name: string): boolean => /\.(png|jpe?g|tiff?|btf|bmp)$/i.test(name);

const sizesOf = (files: readonly NamedBytes[]) => files.map(({ bytes }) => bytes.size);

/** Those that are damaged or have another size than the rest, such as a thumbnail. */
async function straysAmong(pictures: readonly NamedBytes[]): Promise<Set<NamedBytes>> {
  const middle = pictures.toSorted((a, b) => a.bytes.size - b.bytes.size)[pictures.length >> 1].bytes;
  const usual = await pictureSize(middle);
  const strays = new Set<NamedBytes>();
  for (const [at, picture] of usual ? pictures.entries() : []) {
    // The first sets the video's size, so it is always checked.
    if (at > strays.size && Math.abs(Math.log(picture.bytes.size / middle.size)) < Math.log(ODD_LENGTH))
      continue;
    const size = await pictureSize(picture.bytes);
    if (!size || !usual || !sameSize(size, usual)) strays.add(picture);
  }
  return strays;
}

export function listOf(files: readonly NamedBytes[]): string {
  const names = files.slice(0, MOST_NAMED).map(({ name }) => JSON.stringify(name));
  return names.join(', ') + (files.length > MOST_NAMED ? ` and ${files.length - MOST_NAMED} more` : '');
}

/** Undefined unless the first holds several frames. */
async function joinStack<File extends NamedBytes>(
  files: readonly File[],
): Promise<Footage<File> | undefined> {
  const parts = files
    .filter(({ name }) => /\.(tiff?|btf)$/i.test(name))
    .sort((a, b) => compareNames(a.name, b.name));
  const { isStack } = await import('../tiff/stack.ts');
  // One stack may lie among the pictures that it was made of.
  if (
    parts.length === 0 ||
    !(await isStack(parts[0].bytes)) ||
    (parts.length > 2 && !(await isStack(parts[1].bytes)))
  )
    return undefined;
  const others = files.filter((file) => !parts.includes(file));
  const notes = [
    parts.length > 1 && `${parts.length} stacks are read as one, in this order: ${listOf(parts)}.`,
    others.length > 0 && `Left out, as not of the stack: ${listOf(others)}.`,
  ].filter((note) => note !== false);
  return { files: parts, facts: { notes, sizes: sizesOf(parts), names: parts.map(({ name }) => name) } };
}

/** In the order of their numbers, which are also their times. */
export async function joinPictures<File extends NamedBytes>(files: readonly File[]): Promise<Footage<File>> {
  if (files.length > MOST_PICTURES)
    throw new ProblemError(
      `A set may have ${MOST_PICTURES.toLocaleString('en-US')} pictures. Choose a part of it.`,
    );
  const stack = await joinStack(files);
  if (stack) return stack;
  const strays = await straysAmong(numberingOf(files.map(({ name }) => name)).order.map((at) => files[at]));
  const others = files.filter((file) => !strays.has(file));
  const { order, steps, stepSeconds, isAllNegative } = numberingOf(others.map(({ name }) => name));
  const pictures = order.map((at) => others[at]);
  if (pictures.length < 2)
    throw new ProblemError('A set needs two or more pictures of one size. Choose them all at once.');

  const kept = new Set(pictures);
  const leftOut = files.filter((file) => !kept.has(file));
  const missing = steps.every(Number.isInteger) ? steps[steps.length - 1] + 1 - steps.length : 0;
  const captureFps = validRate(Number((1 / (stepSeconds ?? 0)).toPrecision(6)));
  const isEven = steps.every((step, at) => step === at);
  const facts = {
    rate: captureFps
      ? {
          captureFps,
          fpsSource: 'timestamps' as const,
          rateDoubt: 'The numbers in the pictures’ names are taken for their times.',
        }
      : { ...NO_RATE, rateDoubt: 'Pictures state no frame rate, and every frequency depends on it.' },
    times: isEven
      ? undefined
      : { from: steps.map((_, at) => at / USUAL_FPS), to: steps.map((step) => step / USUAL_FPS) },
    notes: [
      leftOut.length > 0 && `Left out, as damaged or not of the set: ${listOf(leftOut)}.`,
      isAllNegative === true &&
        `The numbers are taken as negative, so ${listOf([pictures[0]])} comes first. If it does not, take the dash out of the names.`,
      missing > 0 && `Numbers missing from the set: ${missing}. The other pictures keep their times.`,
    ].filter((note) => note !== false),
  };
  return { files: pictures, facts: { ...facts, sizes: sizesOf(pictures) } };
}
