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
