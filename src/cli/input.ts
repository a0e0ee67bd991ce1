import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { loadKernels } from '../engine/image/wasm.ts';
import type { Bytes } from '../media/files/bytes.ts';
import { openFootage } from '../media/files/footage.ts';
import { gather, isVideo, stemOf } from '../media/files/gather.ts';
import type { VideoFile } from '../media/files/video-file.ts';
import { openWithFfmpeg } from '../media/formats/ffmpeg/reader.ts';
import { isMraw, isPhotronHeader } from '../media/formats/photron/header.ts';
import { isPicture } from '../media/formats/pictures/set.ts';
import { Reshaper } from '../media/reshape.ts';
import { readWithFfmpeg } from './ffmpeg/choose.ts';

/** A file that has sound, and the seconds of that which come before its first frame. */
export interface SoundSource {
  readonly path: string;
  readonly lead: number;
}

export interface Input extends VideoFile {
  readonly sound: SoundSource | undefined;
}

const RECORDING = /\.(mraw|avi|mp4|mov|tiff?)$/i;

/** The footage that a name stands for: a folder's pictures, or a file with the header or the recording beside it. */
export function pathsOf(name: string): string[] {
  const path = resolve(name);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const folder = isFolder ? path : dirname(path);
  let names: string[] = [];
  try {
    names = readdirSync(folder);
  } catch (error) {
    if (isFolder) throw error;
  }
  const inFolder = (wanted: (name: string) => unknown) =>
    names.filter(wanted).map((name) => join(folder, name));
  if (isFolder) return inFolder((name) => isPicture(name) || isPhotronHeader(name) || isVideo(name));
  const isTwin = (name: string) => stemOf(name) === stemOf(basename(path));
  if (!isPhotronHeader(path)) return [path, ...inFolder((name) => isTwin(name) && isPhotronHeader(name))];
  const recordings = inFolder((name) => isTwin(name) && RECORDING.test(name));
  if (recordings.length > 0) return [path, recordings.find(isMraw) ?? recordings[0]];
  return [
    path,
    ...inFolder((name) => isPicture(name) && name.toLowerCase().startsWith(stemOf(basename(path)))),
  ];
}

/** Each read opens the file, since a set may have more than a process can hold open. */
const fileBytes = (path: string): Bytes => ({
  size: statSync(path).size,
  async read(start, length) {
    const [descriptor, bytes] = [openSync(path, 'r'), new Uint8Array(length)];
    try {
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
    } finally {
      closeSync(descriptor);
    }
  },
});

async function open(name: string, isLumaOnly: boolean): Promise<Input> {
  const stats = statSync(name, { throwIfNoEntry: false });
  if (!stats?.isDirectory() && !stats?.isFile()) throw new Error('There is no such file. Check its name.');
  if (stats.isFile() && stats.size === 0)
    throw new Error('It is empty (0 bytes). Copy or download it again.');
  if (stats.isFile()) closeSync(openSync(name, 'r'));
  const { files, facts, remark } = await gather(
    pathsOf(name).map((path) => ({ path, name: basename(path), bytes: fileBytes(path) })),
  );
  const [{ path }] = files;
  let sound: SoundSource | undefined;
  const video = await openFootage(
    {
      name: basename(path),
      files: files.map(({ bytes }) => bytes),
      facts: { ...facts, notes: [...(remark ? [remark] : []), ...(facts.notes ?? [])] },
    },
    new Reshaper(await loadKernels()),
    async () => {
      const ordinary = await readWithFfmpeg(path, (runner) => openWithFfmpeg(runner, isLumaOnly));
      if (ordinary.soundLead !== undefined) sound = { path, lead: ordinary.soundLead };
      return ordinary;
    },
  );
  return { ...video, sound };
}

/** `name` is a video, a stack, a Photron header, or a folder of numbered pictures. */
export const openInput = (name: string, isLumaOnly = false): Promise<Input> =>
  open(name, isLumaOnly).catch(({ message }: Error) => {
    throw new Error(`${JSON.stringify(name)} cannot be read. ${message}`);
  });
