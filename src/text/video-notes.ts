// What a result says of its video, and what a saved video says of itself.
import type { AchievedGain } from '../engine/methods/method.ts';
import { type Settings, showsMotion, showsThrob } from '../engine/settings/schema.ts';
import { bandInHz } from '../engine/signal/band.ts';
import type { FpsSource } from '../media/files/video-file.ts';
import { CYCLE_SECONDS } from '../media/output/loop-timing.ts';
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

/** The speed at which a file that is stored at `fileFps` is played: 1, unless its movement would be too fast to follow. */
export const watchableSpeed = (hz: number, captureFps: number, fileFps: number): number =>
  (hz * fileFps) / captureFps > 1.5 * WATCHABLE_HZ
    ? Math.min(1, Number((watchableFps(hz, captureFps) / fileFps).toPrecision(2)))
    : 1;

export const describeSpeed = (slowdown: number): string =>
  Math.abs(slowdown - 1) < 0.02
    ? 'real speed'
    : slowdown > 1
      ? `${digits(slowdown)}× slower`
      : `${digits(1 / slowdown)}× faster`;

/** The settings that can hold a gain back, as the page names them. */
export const HELPER_LABELS = { stabilize: 'Ignore camera shake', limit: 'Fade out large movement' };

/**
 * For a movement, how many times as far it goes in the picture. Only `warp` knows that: the other methods fall short
 * of their gain by an amount that depends on the scene. For a color, the amplification.
 */
export function describeGain(settings: Settings, achieved?: AchievedGain, isForPage = false): string {
  const { amplification, method } = settings;
  const times = (gain: number) => `×${Number(gain.toFixed(1))}`;
  if (!showsMotion(settings)) return times(amplification);
  if (method !== 'warp') return `up to ${times(1 + amplification)}`;
  if (!achieved?.heldBy.length) return times(1 + amplification);
  const helpers = achieved.heldBy
    .map((helper) => (isForPage ? `“${HELPER_LABELS[helper]}”` : helper))
    .join(' and ');
  return `${times(Number(achieved.gain.toPrecision(2)))}, held back by ${helpers}`;
}

/** With no `hz` of a signal, the band is named. */
export function captionText(
  settings: Settings,
  captureFps: number,
  playbackFps: number,
  hz?: number,
  achieved?: AchievedGain,
): string {
  const { low, high } = bandInHz(settings, captureFps);
  const gain = settings.amplification;
  const frequency = () => {
    if (showsThrob(settings)) return 'each beat';
    if (hz) return settings.method === 'flush' ? `${Math.round(60 * hz)} a minute` : formatHz(hz);
    return gain !== 0 && `${digits(low)}–${formatHz(high)}`;
  };
  const effect = gain === 0 ? 'not magnified' : `magnified ${describeGain(settings, achieved)}`;
  return [frequency(), effect, describeSpeed(captureFps / playbackFps)].filter(Boolean).join('  ·  ');
}

/** A loop's frequency, gain and speed. With no gain, it is as filmed. */
export const loopCaption = (hz: number, gain: number | undefined): string =>
  [
    formatHz(hz),
    gain === undefined ? 'as filmed' : `magnified ×${gain}`,
    describeSpeed(hz * CYCLE_SECONDS),
  ].join('  ·  ');
