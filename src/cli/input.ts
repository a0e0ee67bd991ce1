import {
  closeSync,
  createWriteStream,
  fstatSync,
  mkdtempSync,
  openAsBlob,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { loadKernels } from '../engine/image/wasm.ts';
import type { Bytes } from '../media/files/bytes.ts';
import { openFootage } from '../media/files/footage.ts';
import { gather, stemOf } from '../media/files/gather.ts';
import type { VideoFile } from '../media/files/video-file.ts';
import { openWithFfmpeg } from '../media/formats/ffmpeg/reader.ts';
import { isMraw, isPhotronHeader } from '../media/formats/photron/header.ts';
import { codecOfPicture } from '../media/formats/pictures/set.ts';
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
function pathsOf(path: string, isFolder: boolean): string[] {
  const folder = isFolder ? path : dirname(path);
  let names: string[] = [];
  try {
    names = readdirSync(folder);
  } catch (error) {
    if (isFolder) throw error;
  }
  const inFolder = (wanted: (name: string) => unknown) =>
    names.filter(wanted).map((name) => join(folder, name));
  if (isFolder) return inFolder((name) => codecOfPicture(name) || isPhotronHeader(name) || isMraw(name));
  const isTwin = (name: string) => stemOf(name) === stemOf(basename(path));
  if (!isPhotronHeader(path)) return [path, ...inFolder((name) => isTwin(name) && isPhotronHeader(name))];
  const recordings = inFolder((name) => isTwin(name) && RECORDING.test(name));
  if (recordings.length > 0) return [path, recordings.find(isMraw) ?? recordings[0]];
  return [
    path,
    ...inFolder((name) => codecOfPicture(name) && name.toLowerCase().startsWith(stemOf(basename(path)))),
  ];
}

async function writeScratch(data: Blob): Promise<string> {
  const scratch = mkdtempSync(join(tmpdir(), 'eulerscope-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  await pipeline(data.stream(), createWriteStream(join(scratch, 'set.avi')));
  return join(scratch, 'set.avi');
}

/** By its descriptor, since Node's own Blob of a file cannot reach past 4 GB. */
const fileBytes = (descriptor: number): Bytes => ({
  size: fstatSync(descriptor).size,
  async read(start, length) {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
  },
});

async function open(name: string, isLumaOnly: boolean): Promise<Input> {
  const stats = statSync(name, { throwIfNoEntry: false });
  if (!stats?.isDirectory() && !stats?.isFile()) throw new Error('There is no such file. Check its name.');
  if (stats.isFile() && stats.size === 0)
    throw new Error('It is empty (0 bytes). Copy or download it again.');
  if (stats.isFile()) closeSync(openSync(name, 'r'));
  const files = await Promise.all(
    pathsOf(resolve(name), stats.isDirectory()).map(async (path) => ({
      path,
      name: basename(path),
      data: await openAsBlob(path),
    })),
  );
  const { data, facts } = await gather(files);
  const own = files.find((file) => file.data === data)?.path;
  const path = own ?? (await writeScratch(data));
  const descriptor = openSync(path, 'r');
  let sound: SoundSource | undefined;
  const video = await openFootage(
    fileBytes(descriptor),
    facts,
    new Reshaper(await loadKernels()),
    async () => {
      const ordinary = await readWithFfmpeg(path, (runner) => openWithFfmpeg(runner, isLumaOnly));
      if (own && ordinary.soundLead !== undefined) sound = { path, lead: ordinary.soundLead };
      return ordinary;
    },
  ).catch((error) => {
    closeSync(descriptor);
    throw error;
  });
  return {
    ...video,
    sound,
    close() {
      video.close();
      closeSync(descriptor);
      if (!own) rmSync(path, { force: true });
    },
  };
}

/** `name` is a video, a stack, a Photron header, or a folder of numbered pictures. */
export const openInput = (name: string, isLumaOnly = false): Promise<Input> =>
  open(name, isLumaOnly).catch(({ message }: Error) => {
    throw new Error(`${JSON.stringify(name)} cannot be read. ${message}`);
  });
