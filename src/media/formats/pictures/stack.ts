// The files of a set as a stack of frames.
import type { Bytes } from '../../files/bytes.ts';
import { isAlike, type Stack } from '../../files/stack.ts';
import { noFrames } from '../../files/video-file.ts';
import { ProblemError } from '../../problem.ts';
import { readStill } from './still.ts';

/** So many of the first pictures may be damaged. */
const MOST_TRIED = 50;

export async function pictureStack(files: readonly Bytes[]): Promise<Stack> {
  let refusal = noFrames();
  const read = (file: Bytes) =>
    readStill(file).catch((error) => {
      if (error instanceof ProblemError) refusal = error;
      return undefined;
    });
  for (const file of files.slice(0, MOST_TRIED)) {
    const first = await read(file);
    if (!first) continue;
    const { width, height, top } = first;
    return {
      width,
      height,
      top,
      count: files.length,
      notes: [],
      async read(index) {
        const still = await read(files[index]);
        return still && isAlike(still, { width, height, top }) ? still.samples : undefined;
      },
    };
  }
  throw refusal;
}
