// A study, as the flags that it stands for.
import { readFile, stat } from 'node:fs/promises';
import { SETTING_KEYS } from '../engine/settings/schema.ts';
import { readStudy, type Study } from '../text/study.ts';

export async function openStudy(name: string): Promise<Study> {
  const stats = await stat(name).catch(() => undefined);
  if (!stats?.isFile())
    throw new Error(`The study “${name}” cannot be opened. There is no such file. Check its name.`);
  return readStudy(name, stats.size, () => readFile(name));
}

/** A preset or --auto among the `typed` flags starts the settings anew. */
export function flagsOf(
  { setup, settings }: Study,
  magnifies: boolean,
  typed: ReadonlyMap<string, string>,
): [key: string, text: string][] {
  const numbers = (['captureFps', 'start', 'end', 'readoutMs'] as const).flatMap((key): [string, string][] =>
    setup[key] === undefined ? [] : [[key, String(setup[key])]],
  );
  const keys: readonly string[] =
    typed.has('preset') || typed.has('auto') ? ['resolution'] : [...SETTING_KEYS, 'auto', 'resolution'];
  return [
    ...numbers,
    ...[...new URLSearchParams(magnifies ? settings : '')].filter(([key]) => keys.includes(key)),
  ];
}
