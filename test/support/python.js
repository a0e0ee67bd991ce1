import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

export const PYTHON = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

/** Runs one of the benchmark's scripts on one thread, and returns what it prints. */
export function python(script, ...args) {
  const options = {
    encoding: 'utf8',
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1', OPENCV_FOR_THREADS_NUM: '1' },
  };
  try {
    return execFileSync(PYTHON, [`test/bench/${script}`, ...args.map(String)], options);
  } catch (cause) {
    throw new Error(
      `${script} needs OpenCV and SciPy (Debian: python3-opencv python3-scipy). PYTHON chooses the interpreter.`,
      { cause },
    );
  }
}
