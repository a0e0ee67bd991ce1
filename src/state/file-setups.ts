// Each file's own setup, between visits. Every later version must read version 1.
import { type FileSetup, salvageSetup } from '../text/setup.ts';
import { asIdentified } from './released-set.ts';
import { readItem, writeItem } from './storage.ts';

const KEY = 'eulerscope.files';
const VERSION = 1;
/** The files that were changed longest ago are forgotten past this. */
const MOST_FILES = 500;

/** Bytes that are hashed, at each of three places. */
const SAMPLE_BYTES = 1 << 14;

/** Cameras reuse names, and raw clips of one length have one size, so some of the contents go in too. By FNV-1a. */
export async function identify(opened: File): Promise<string> {
  const file = await asIdentified(opened);
  let hash = 0x811c9dc5;
  for (const start of [0, Math.floor(file.size / 2), Math.max(0, file.size - SAMPLE_BYTES)]) {
    const bytes = await file
      .slice(start, start + SAMPLE_BYTES)
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0));
    for (const byte of new Uint8Array(bytes)) hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return `${file.name}/${file.size}/${(hash >>> 0).toString(16)}`;
}

function loadAll(): [id: string, setup: Partial<FileSetup>][] {
  const files = readItem(KEY, VERSION)?.files;
  return Array.isArray(files) ? files.filter((entry) => Array.isArray(entry) && entry[1]) : [];
}

export const loadSetup = (id: string): FileSetup =>
  salvageSetup(loadAll().find(([each]) => each === id)?.[1] ?? {});

export function saveSetup(id: string, setup: FileSetup): void {
  const others = loadAll().filter(([each]) => each !== id);
  writeItem(KEY, VERSION, { files: [...others.slice(1 - MOST_FILES), [id, setup]] });
}
