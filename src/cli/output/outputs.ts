import { pathsOf } from '../input.ts';
import { isAmong } from './names.ts';
import { checkWritable } from './text-file.ts';

/** Call it before the work. `outputs` are by their flags, and no output may be an input or another output. */
export function checkOutputs(
  outputs: Record<string, string | undefined>,
  files: readonly string[],
  study: string | undefined,
  overwrite: boolean,
): void {
  const named = Object.entries(outputs).filter((entry): entry is [string, string] => entry[1] !== undefined);
  for (const [at, [flag, name]] of named.entries()) {
    const twin = named.slice(0, at).find(([, other]) => isAmong(name, [other]));
    if (twin) throw new Error(`--${twin[0]} and --${flag} name the same file. Give each its own.`);
  }
  for (const [, name] of named) {
    if (isAmong(name, [...files.flatMap(pathsOf), ...(study ? [study] : [])]))
      throw new Error(`${JSON.stringify(name)} is the input, and would be lost. Choose another name.`);
    checkWritable(name, overwrite);
  }
}
