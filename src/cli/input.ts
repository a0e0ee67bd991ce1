import {
  closeSync,
  createWriteStream,
  mkdtempSync,
  openAsBlob,
  openSync,
  readdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { VideoFile } from '../media/files/video-file.ts';
import { codecOfPicture, joinPictures } from '../media/formats/avi/picture-set.ts';
import { openWithFfmpeg } from '../media/formats/ffmpeg/reader.ts';
import type { Ffmpeg } from './ffmpeg/ffmpeg.ts';
import { hasSystemFfmpeg, systemFfmpeg } from './ffmpeg/system.ts';
import { wasmFfmpeg } from './ffmpeg/wasm.ts';

/** All that another thread needs to open the same video. */
export interface Input {
  readonly path: string;
  readonly usesSystem: boolean;
}

export const ffmpegFor = ({ path, usesSystem }: Input): Ffmpeg =>
  (usesSystem ? systemFfmpeg : wasmFfmpeg)(path);

async function joinFolder(folder: string): Promise<string> {
  const names = readdirSync(folder).filter(codecOfPicture);
  const set = joinPictures(
    await Promise.all(names.map(async (name) => ({ name, data: await openAsBlob(join(folder, name)) }))),
  );
  const scratch = mkdtempSync(join(tmpdir(), 'eulerscope-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  await pipeline(set.stream(), createWriteStream(join(scratch, 'set.avi')));
  return join(scratch, 'set.avi');
}

/** `name` is a video, or a folder of numbered pictures. */
export async function openInput(
  name: string,
  { isLumaOnly = false } = {},
): Promise<{ input: Input; video: VideoFile }> {
  try {
    const stats = statSync(name, { throwIfNoEntry: false });
    if (!stats?.isDirectory() && !stats?.isFile()) throw new Error('There is no such file. Check its name.');
    if (stats.isFile() && stats.size === 0)
      throw new Error('It is empty (0 bytes). Copy or download it again.');
    const input = {
      path: stats.isFile() ? resolve(name) : await joinFolder(name),
      usesSystem: hasSystemFfmpeg(),
    };
    closeSync(openSync(input.path, 'r'));
    return { input, video: await openWithFfmpeg(ffmpegFor(input), isLumaOnly) };
  } catch (error) {
    throw new Error(`${JSON.stringify(name)} cannot be read. ${(error as Error).message}`);
  }
}
