import type { Converter } from '../convert.ts';
import { isAvi } from '../formats/avi/frame-index.ts';
import { openAvi } from '../formats/avi/reader.ts';
import { ProblemError, toProblem } from '../problem.ts';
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

/** Goes by the contents, never by the name. */
export async function openVideo(file: File, converter: Converter): Promise<VideoFile> {
  try {
    if (file.size === 0) throw new ProblemError('It is empty (0 bytes). Copy or download it again.');
    const open = (await isAvi(file))
      ? openAvi
      : (await import('../formats/mp4-webm/reader.ts')).openContainer;
    return await open(file, converter).catch(async (error) => {
      if (!(error instanceof NeedsFfmpeg)) throw error;
      const [{ openWithFfmpeg }, { workerRunner }] = await Promise.all([
        import('../formats/ffmpeg/reader.ts'),
        import('../formats/ffmpeg/in-worker.ts'),
      ]);
      return openWithFfmpeg(workerRunner(file));
    });
  } catch (error) {
    throw aboutFile(file, error);
  }
}
