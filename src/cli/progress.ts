const EVERY_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

let shownMs = 0;

/** On a terminal alone. */
export function showProgress(task: string, share: number): void {
  if (!process.stderr.isTTY || performance.now() - shownMs < EVERY_MS) return;
  shownMs = performance.now();
  process.stderr.write(`${CLEAR_LINE}${task} ${Math.floor(100 * Math.min(1, share))}%`);
}

export function clearProgress(): void {
  if (shownMs > 0) process.stderr.write(CLEAR_LINE);
}

export function say(message: string): void {
  clearProgress();
  console.error(message);
}

export function fail(message: string): never {
  say(`eulerscope: ${message}`);
  process.exit(1);
}
