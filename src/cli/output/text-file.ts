import { accessSync, constants, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const refusal = (name: string, error: unknown) =>
  new Error(
    `${JSON.stringify(name)} cannot be written (${(error as NodeJS.ErrnoException).code}). Choose a folder that exists, has room, and that you may write to.`,
  );

/** Call it before the work, so that a bad name costs no time. */
export function checkWritable(name: string, overwrite: boolean): void {
  if (!overwrite && existsSync(name))
    throw new Error(`${JSON.stringify(name)} exists. Choose another name, or add --overwrite.`);
  try {
    accessSync(dirname(resolve(name)), constants.W_OK);
  } catch (error) {
    throw refusal(name, error);
  }
}

/** An older file stays until the new one is whole. */
export function writeText(name: string, text: string): void {
  const partial = `${resolve(name)}.${process.pid}.part`;
  try {
    writeFileSync(partial, text, { flush: true });
    renameSync(partial, name);
  } catch (error) {
    rmSync(partial, { force: true });
    throw refusal(name, error);
  }
}
