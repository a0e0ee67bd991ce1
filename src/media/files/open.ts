import type { Converter } from '../convert.ts';
import { isAvi } from '../formats/avi/frame-index.ts';
import { openAvi } from '../formats/avi/reader.ts';
import { ProblemError, toProblem } from '../problem.ts';
import type { VideoFile } from './video-file.ts';

/** Puts the file's name before the cause. */
export function aboutFile(file: File, error: unknown): ProblemError {
  const { message, command } = toProblem(error);
  const cause =
    error instanceof ProblemError
      ? message
      : `It is damaged, or was moved or changed (${message}). Choose it again, or copy it anew.`;
  return new ProblemError(`“${file.name}” cannot be played. ${cause}`, command);
}

/** Goes by the contents, never by the name. */
export async function openVideo(file: File, converter: Converter): Promise<VideoFile> {
  try {
    if (file.size === 0) throw new ProblemError('It is empty (0 bytes). Copy or download it again.');
    if (await isAvi(file)) return await openAvi(file, converter);
    return await (await import('../formats/mp4-webm/reader.ts')).openContainer(file, converter);
  } catch (error) {
    throw aboutFile(file, error);
  }
}
