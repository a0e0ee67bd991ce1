// A numbered set of pictures, wrapped as an AVI that points at them and copies none.
import { ProblemError } from '../../problem.ts';
import { chunk, join } from './muxer.ts';

export const MOST_PICTURES = 100_000;
/** An AVI's plain index has 32 bits. */
const MOST_BYTES = 4e9;
/** A set states no rate. */
const FPS = 30;
const CODECS: [RegExp, string][] = [
  [/\.png$/i, 'MPNG'],
  [/\.jpe?g$/i, 'MJPG'],
  [/\.tiff?$/i, 'tiff'],
];
const [HAS_INDEX, IS_KEY] = [0x10, 0x10];

export const codecOfPicture = (name: string): string | undefined =>
  CODECS.find(([pattern]) => pattern.test(name))?.[1];

/** In the order of their numbers. Files that are no pictures, such as a camera's notes, are left out. */
export function joinPictures(files: readonly { readonly name: string; readonly data: Blob }[]): Blob {
  const pictures = files.filter(({ name }) => codecOfPicture(name) && !name.startsWith('.'));
  const codecs = new Set(pictures.map(({ name }) => codecOfPicture(name)));
  const [codec = ''] = codecs;
  if (pictures.length < 2 || codecs.size > 1)
    throw new ProblemError('A set of pictures needs two or more, and all of one kind: PNG, JPEG or TIFF.');
  if (
    pictures.length > MOST_PICTURES ||
    pictures.reduce((sum, { data }) => sum + data.size + 9, 0) > MOST_BYTES
  )
    throw new ProblemError(
      `A set may have ${MOST_PICTURES.toLocaleString('en-US')} pictures and 4 GB. Choose a part of it.`,
    );
  const { compare } = new Intl.Collator('en', { numeric: true });
  pictures.sort((a, b) => compare(a.name, b.name));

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
    chunk('strh', 'vids', codec, 0, 0, 0, 1, FPS, 0, pictures.length, 0, 0, 0, 0, 0),
    chunk('strf', 40, 0, 0, 0x180001, codec, 0, 0, 0, 0, 0),
  );
  const header = chunk(
    'LIST',
    'hdrl',
    chunk('avih', 1e6 / FPS, 0, 0, HAS_INDEX, pictures.length, 0, 1, 0, 0, 0, 0, 0, 0, 0),
    stream,
  );
  const end = chunk('idx1', new Uint8Array(index.buffer));
  return new Blob([
    join(['RIFF', 12 + header.length + offset + end.length, 'AVI ', header, 'LIST', offset, 'movi']),
    ...parts,
    end,
  ]);
}
