// Version 1 of each file's setup knows a set of pictures by the bytes of an AVI that wraps them.
import { packFacts, unpackFacts } from '../media/files/facts.ts';
import { chunk, join } from '../media/formats/avi/muxer.ts';

const [FPS, HAS_INDEX, IS_KEY] = [30, 0x10, 0x10];

function wrap(pictures: readonly Blob[], codec: string): Blob {
  const index = new Uint32Array(4 * pictures.length);
  const [id] = new Uint32Array(join(['00dc']).buffer);
  let offset = 4;
  const parts = pictures.flatMap((data, at) => {
    index.set([id, IS_KEY, offset, data.size], 4 * at);
    offset += 8 + data.size + (data.size & 1);
    return [join(['00dc', data.size]), data, ...(data.size & 1 ? [new Uint8Array(1)] : [])];
  });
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

/** Any other file is given back as it is. */
export async function asIdentified(file: File): Promise<File> {
  const {
    data,
    facts: { sizes, names, ...facts },
  } = await unpackFacts(file);
  if (!sizes || names) return file;
  let end = 0;
  const pictures = sizes.map((size) => {
    end += size;
    return data.slice(end - size, end);
  });
  const codec = /\.png$/i.test(file.name) ? 'MPNG' : /\.jpe?g$/i.test(file.name) ? 'MJPG' : 'tiff';
  return packFacts({ files: [{ name: file.name, data: wrap(pictures, codec) }], facts });
}
