import type { Converter } from '../convert.ts';
import { isAvi } from '../formats/avi/frame-index.ts';
import { openAvi } from '../formats/avi/reader.ts';
import { ProblemError, toProblem } from '../problem.ts';
import { bytesOf, splitBytes } from './bytes.ts';
import { unpackFacts } from './facts.ts';
import { openFootage } from './footage.ts';
import { NeedsFfmpeg, type VideoFile } from './video-file.ts';

/** Puts the file's name before the cause. */
export function aboutFile(file: File, error: unknown): ProblemError {
  const { message } = toProblem(error);
  const cause =
    error instanceof ProblemError
      ? message
      : `It is damaged, or was moved or changed (${message}). Choose it again, or copy it anew.`;
  return new ProblemError(`“${file.name}” cannot be played. ${cause}`);
}

async function openOrdinary(data: Blob, converter: Converter): Promise<VideoFile> {
  const open = (await isAvi(data)) ? openAvi : (await import('../formats/mp4-webm/reader.ts')).openContainer;
  return open(data, converter).catch(async (error) => {
    if (!(error instanceof NeedsFfmpeg)) throw error;
    const [{ openWithFfmpeg }, { workerRunner }] = await Promise.all([
      import('../formats/ffmpeg/reader.ts'),
      import('../formats/ffmpeg/in-worker.ts'),
    ]);
    return openWithFfmpeg(workerRunner(data));
  });
}

/** In a page. Goes by the contents, never by the name. */
export async function openVideo(file: File, converter: Converter): Promise<VideoFile> {
  try {
    const { data, facts } = await unpackFacts(file);
    if (data.size === 0) throw new ProblemError('It is empty (0 bytes). Copy or download it again.');
    const files = splitBytes(bytesOf(data), facts.sizes ?? [data.size]);
    return await openFootage({ name: file.name, files, facts }, converter, () =>
      openOrdinary(data, converter),
    );
  } catch (error) {
    throw aboutFile(file, error);
  }
}
