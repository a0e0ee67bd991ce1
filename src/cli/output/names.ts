import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

/** The same for every name and link of one file, whether or not it exists yet. */
function identityOf(name: string): string {
  try {
    const stats = statSync(name, { bigint: true, throwIfNoEntry: false });
    return stats ? `${stats.dev}:${stats.ino}` : join(realpathSync(dirname(resolve(name))), basename(name));
  } catch {
    // Writing it will fail, and say why.
    return resolve(name);
  }
}

export const isAmong = (name: string, others: readonly string[]): boolean =>
  others.map(identityOf).includes(identityOf(name));
