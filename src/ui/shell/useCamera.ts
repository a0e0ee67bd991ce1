import { useEffect } from 'react';
import { refreshDevices, startCamera } from '../../state/camera.ts';
import { stop } from '../../state/session.ts';

/** The capture hook: starts the camera, follows plugging and unplugging, and lets go on leaving the page. */
export function useCamera(): { start(): void } {
  useEffect(() => {
    const mounted = new AbortController();
    void refreshDevices();
    navigator.mediaDevices?.addEventListener('devicechange', refreshDevices, { signal: mounted.signal });
    addEventListener('pagehide', () => stop(), { signal: mounted.signal });
    return () => mounted.abort();
  }, []);
  return { start: () => void startCamera() };
}
