import { useEffect } from 'react';

/** Keeps the screen on for as long as the component is mounted. The browser lets go whenever the tab is hidden. */
export function useWakeLock(): void {
  useEffect(() => {
    let held: Promise<WakeLockSentinel | undefined> | undefined;
    const release = () => void held?.then((lock) => lock?.release());
    const ask = () => {
      if (document.hidden) return;
      release();
      held = navigator.wakeLock?.request('screen').catch(() => undefined);
    };
    ask();
    document.addEventListener('visibilitychange', ask);
    return () => {
      document.removeEventListener('visibilitychange', ask);
      release();
    };
  }, []);
}
