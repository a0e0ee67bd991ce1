import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { scratchPath } from './browser.js';

export const CLI = resolve('lib/cli.js');

/** Runs the built command in the scratch folder. */
export const runWith = (env, args) =>
  spawnSync(process.execPath, [CLI, ...args.map(String)], {
    cwd: scratchPath(''),
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });

/** What a command prints with --json. It throws what the command says if that fails. */
export function jsonOf(...args) {
  const { status, stdout, stderr } = runWith(process.env, [...args, '--json']);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
