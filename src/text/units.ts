// Readings as their users say them.
import type { Size } from '../engine/image/frame.ts';
import { digits, formatHz } from './format.ts';

export const FREQUENCY_UNITS = { hz: 'Hz', cpm: 'Cycles a minute', period: 'Period' };
export const AMPLITUDE_UNITS = { peak: 'Peak', peakToPeak: 'Peak to peak', rms: 'RMS' };
const FACTORS = { peak: 1, peakToPeak: 2, rms: Math.SQRT1_2 };

export interface Units {
  readonly frequency: keyof typeof FREQUENCY_UNITS;
  readonly amplitude: keyof typeof AMPLITUDE_UNITS;
  /** Undefined until there is a scale. */
  readonly mmPerPx?: number;
}

export const PLAIN_UNITS: Units = { frequency: 'hz', amplitude: 'peak' };

export const lengthUnit = ({ mmPerPx }: Units): string => (mmPerPx ? 'mm' : 'px');

export const amplitudeName = ({ amplitude }: Units): string =>
  amplitude === 'rms' ? 'RMS' : AMPLITUDE_UNITS[amplitude].toLowerCase();

/** What a zero-to-peak amplitude in pixels is multiplied by. */
export const amplitudeScale = ({ amplitude, mmPerPx = 1 }: Units): number => FACTORS[amplitude] * mmPerPx;

export function formatFrequency(hz: number, { frequency }: Units): string {
  if (frequency === 'cpm') return `${digits(60 * hz, hz < 16 ? 3 : 5)} cpm`;
  if (frequency === 'period') return hz > 1 ? `${digits(1000 / hz, 4)} ms` : `${digits(1 / hz, 4)} s`;
  return formatHz(hz);
}

export const formatLength = (px: number, units: Units): string => {
  const length = px * (units.mmPerPx ?? 1);
  return `${digits(length, Math.abs(length) < 1 ? 2 : 3)} ${lengthUnit(units)}`;
};

/** `px` is zero to peak. */
export const formatAmplitude = (px: number, units: Units): string =>
  `${formatLength(px * FACTORS[units.amplitude], units)} ${amplitudeName(units)}`;

/** Undefined until a line has a length. */
export function mmPerPxOf(
  { ruler, rulerMm }: { ruler?: Record<'x1' | 'y1' | 'x2' | 'y2', number>; rulerMm?: number },
  { width, height }: Size,
): number | undefined {
  const length = ruler ? Math.hypot((ruler.x2 - ruler.x1) * width, (ruler.y2 - ruler.y1) * height) : 0;
  return rulerMm && length >= 1 ? rulerMm / length : undefined;
}
