import { fstatSync, writeFileSync } from 'node:fs';
import { isatty } from 'node:tty';

/** Node's own stream gives up silently on a file that takes only a part. A reader that has had enough is no failure. */
export async function print(text: string): Promise<void> {
  const target = fstatSync(1);
  try {
    if (!(isatty(1) || target.isFIFO() || target.isSocket())) return writeFileSync(1, text);
    await new Promise<void>((resolve, reject) =>
      process.stdout.once('error', reject).write(text, (error) => (error ? reject(error) : resolve())),
    );
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EPIPE')
      throw new Error(`the result could not be written whole (${code}). Check the room on the disk.`);
  }
}
