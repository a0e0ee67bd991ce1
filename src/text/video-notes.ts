// What a result says of its video, and what a saved video says of itself.
import type { Settings } from '../engine/settings/schema.ts';
import { bandInHz } from '../engine/signal/band.ts';
import type { FpsSource } from '../media/files/video-file.ts';
import { digits, formatHz } from './format.ts';

export const FPS_SOURCES: Record<FpsSource, string> = {
  timestamps: 'from the file’s timestamps',
  tag: 'from a tag in the file',
  sidecar: 'from the camera’s header file',
  given: 'as given',
  assumed: 'assumed',
};

/** An eye follows a movement of up to about this many cycles a second. */
const WATCHABLE_HZ = 2;
const PLAYBACK_FPS = { least: 8, most: 30 };

/** The playback rate at which a movement is slow enough to follow. */
export const watchableFps = (hz: number, captureFps: number): number =>
  Math.max(
    Math.min(PLAYBACK_FPS.least, captureFps),
    Math.min(PLAYBACK_FPS.most, captureFps, Math.round((WATCHABLE_HZ * captureFps) / hz)),
  );

/** With no `hz` of a signal, the band is named. */
export function captionText(
  settings: Settings,
  captureFps: number,
  playbackFps: number,
  hz?: number,
): string {
  const { low, high } = bandInHz(settings, captureFps);
  const slowdown = captureFps / playbackFps;
  const gain = settings.amplification;
  const frequency =
    hz && settings.method === 'flush'
      ? `${Math.round(60 * hz)} a minute`
      : hz
        ? formatHz(hz)
        : gain !== 0 && `${digits(low)}–${formatHz(high)}`;
  const speed =
    Math.abs(slowdown - 1) < 0.02
      ? 'real speed'
      : slowdown > 1
        ? `${digits(slowdown)}× slower`
        : `${digits(1 / slowdown)}× faster`;
  return [frequency, gain === 0 ? 'not magnified' : `magnified ×${digits(gain)}`, speed]
    .filter(Boolean)
    .join('  ·  ');
}
