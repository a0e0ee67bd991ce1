// A numbered set of pictures, wrapped as an AVI that points at them and copies none.
import { sameSize } from '../../../engine/image/frame.ts';
import { bytesOf } from '../../files/bytes.ts';
import type { Footage, NamedBlob } from '../../files/facts.ts';
import { NO_RATE, USUAL_FPS } from '../../files/timing.ts';
import { ProblemError } from '../../problem.ts';
import { validRate } from '../../tag.ts';
import { chunk, join } from '../avi/muxer.ts';
import { numberingOf } from './names.ts';
import { pictureSize } from './size.ts';

export const MOST_PICTURES = 100_000;
/** An AVI's plain index has 32 bits. */
const MOST_BYTES = 4e9;
/** A picture whose length is this many times the median, or this share of it, has its size checked. */
const ODD_LENGTH = 1.3;
const MOST_NAMED = 5;
const CODECS: [RegExp, string][] = [
  [/\.png$/i, 'MPNG'],
  [/\.jpe?g$/i, 'MJPG'],
  [/\.tiff?$/i, 'tiff'],
];
const [HAS_INDEX, IS_KEY] = [0x10, 0x10];

export const codecOfPicture = (name: string): string | undefined =>
  CODECS.find(([pattern]) => pattern.test(name))?.[1];

function wrap(pictures: readonly NamedBlob[]): Blob {
  const codec = codecOfPicture(pictures[0].name) ?? '';
  const index = new Uint32Array(4 * pictures.length);
  const [id] = new Uint32Array(join(['00dc']).buffer);
  let offset = 4;
  const parts = pictures.flatMap(({ data }, at) => {
    index.set([id, IS_KEY, offset, data.size], 4 * at);
    offset += 8 + data.size + (data.size & 1);
    return [join(['00dc', data.size]), data, ...(data.size & 1 ? [new Uint8Array(1)] : [])];
  });
  // The size is left at 0, for the decoder to find.
  const stream = chunk(
    'LIST',
    'strl',
    chunk('strh', 'vids', codec, 0, 0, 0, 1, USUAL_FPS, 0, pictures.length, 0, 0, 0, 0, 0),
    chunk('strf', 40, 0, 0, 0x180001, codec, 0, 0, 0, 0, 0),
  );
  const header = chunk(
    'LIST',
    'hdrl',
    chunk('avih', 1e6 / USUAL_FPS, 0, 0, HAS_INDEX, pictures.length, 0, 1, 0, 0, 0, 0, 0, 0, 0),
    stream,
  );
  const end = chunk('idx1', new Uint8Array(index.buffer));
  return new Blob([
    join(['RIFF', 12 + header.length + offset + end.length, 'AVI ', header, 'LIST', offset, 'movi']),
    ...parts,
    end,
  ]);
}

/** Those that are damaged or have another size than the rest, such as a thumbnail. */
async function straysAmong(pictures: readonly NamedBlob[]): Promise<Set<NamedBlob>> {
  const middle = pictures.toSorted((a, b) => a.data.size - b.data.size)[pictures.length >> 1].data;
  const usual = await pictureSize(bytesOf(middle));
  const strays = new Set<NamedBlob>();
  for (const [at, picture] of usual ? pictures.entries() : []) {
    // The first sets the video's size, so it is always checked.
    if (at > strays.size && Math.abs(Math.log(picture.data.size / middle.size)) < Math.log(ODD_LENGTH))
      continue;
    const size = await pictureSize(bytesOf(picture.data));
    if (!size || !usual || !sameSize(size, usual)) strays.add(picture);
  }
  return strays;
}

function listOf(files: readonly NamedBlob[]): string {
  const names = files.slice(0, MOST_NAMED).map(({ name }) => JSON.stringify(name));
  return names.join(', ') + (files.length > MOST_NAMED ? ` and ${files.length - MOST_NAMED} more` : '');
}

/** In the order of their numbers, which are also their times. */
export async function joinPictures(files: readonly NamedBlob[]): Promise<Footage> {
  if (files.length > MOST_PICTURES || files.reduce((sum, { data }) => sum + data.size + 9, 0) > MOST_BYTES)
    throw new ProblemError(
      `A set may have ${MOST_PICTURES.toLocaleString('en-US')} pictures and 4 GB. Choose a part of it.`,
    );
  const strays = await straysAmong(numberingOf(files.map(({ name }) => name)).order.map((at) => files[at]));
  const others = files.filter((file) => !strays.has(file));
  const { order, steps, stepSeconds } = numberingOf(others.map(({ name }) => name));
  const pictures = order.map((at) => others[at]);
  if (pictures.length < 2 || new Set(pictures.map(({ name }) => codecOfPicture(name))).size > 1)
    throw new ProblemError('A set of pictures needs two or more, and all of one kind: PNG, JPEG or TIFF.');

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
      missing > 0 && `Numbers missing from the set: ${missing}. The other pictures keep their times.`,
    ].filter((note) => note !== false),
  };
  return { name: pictures[0].name, data: wrap(pictures), facts };
}
