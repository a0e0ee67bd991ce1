import type { Settings } from '../settings/schema.ts';

export interface Band {
  readonly low: number;
  readonly high: number;
}

type BandSettings = Pick<Settings, 'unit' | 'low' | 'high' | 'history'>;

/** The pass band in FFT bins, not rounded, and capped at Nyquist. */
export function bandInBins({ unit, low, high, history }: BandSettings, fps: number): Band {
  const scale = unit === 'bin' ? 1 : history / fps;
  return { low: Math.min(low * scale, history / 2), high: Math.min(high * scale, history / 2) };
}

/** The pass band in Hz, as set: not capped. */
export function bandInHz({ unit, low, high, history }: BandSettings, fps: number): Band {
  const scale = unit === 'hz' ? 1 : fps / history;
  return { low: low * scale, high: high * scale };
}

/** The share of white noise that the filter passes. It is also its independent samples for each frame. */
export function noiseShare(settings: BandSettings & Pick<Settings, 'filter'>, fps: number): number {
  const { low, high } = bandInBins(settings, fps);
  const bins = {
    fft: high - low + 2.25,
    'fft-ideal': high - low + 1,
    butterworth: 1.11 * Math.max(high - low, 0.04 * high),
  };
  return Math.max(1e-4, Math.min(1, (2 * bins[settings.filter]) / settings.history));
}

const LONGEST_FRAMES = 1024;

/** Frames that the filter takes to settle: a few cycles of its lowest frequency and of its width. */
export function settlingFrames(settings: Settings, fps: number): number {
  const { low, high } = bandInBins(settings, fps);
  if (settings.filter !== 'butterworth') return settings.history;
  return Math.ceil(
    Math.min(LONGEST_FRAMES, Math.max(16, (2 * settings.history) / Math.min(low, high - low))),
  );
}
