import { closeSync, mkdtempSync, openSync, readSync, rmSync, statfsSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Spool } from '../engine/modes/step-log.ts';

const MOST_BYTES = { disk: 4e9, memory: 2e8 };
const FREE_SHARE = 0.25;
/** Linux's type for a file system that is held in memory. */
const TMPFS = 0x01021994;

/** Where there is no room, or no temporary folder, it takes nothing. */
const NO_SPOOL = { write: () => false, read() {}, close() {} };

/** A temporary file that has no name, so that nothing is left however the program ends. */
export function openSpool(): Spool & { close(): void } {
  let [file, room, written, read] = [0, 0, 0, 0];
  try {
    const { type, bavail, bsize } = statfsSync(tmpdir());
    room = Math.min(FREE_SHARE * bavail * bsize, type === TMPFS ? MOST_BYTES.memory : MOST_BYTES.disk);
    const folder = mkdtempSync(join(tmpdir(), 'eulerscope-'));
    file = openSync(join(folder, 'spool'), 'w+');
    rmSync(folder, { recursive: true });
  } catch {
    return NO_SPOOL;
  }
  return {
    write(bytes) {
      written += bytes.length;
      try {
        return written <= room && writeSync(file, bytes) === bytes.length;
      } catch {
        return false;
      }
    },
    read(into) {
      read += readSync(file, into, 0, into.length, read);
    },
    close: () => closeSync(file),
  };
}
