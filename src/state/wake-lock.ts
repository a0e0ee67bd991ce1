/** Keeps the screen on until the signal aborts. Safari grants a first lock only during a click. */
export function keepAwake(signal: AbortSignal): void {
  let held: Promise<WakeLockSentinel | undefined> | undefined;
  const release = () => void held?.then((lock) => lock?.release());
  // The browser lets go whenever the tab is hidden.
  const ask = () => {
    if (document.hidden) return;
    release();
    held = navigator.wakeLock?.request('screen').catch(() => undefined);
  };
  ask();
  document.addEventListener('visibilitychange', ask, { signal });
  signal.addEventListener('abort', release);
}
