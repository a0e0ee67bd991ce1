import { digits } from '../format.ts';

export const formatLength = (px: number, mmPerPx: number | undefined): string =>
  mmPerPx ? `${digits(px * mmPerPx, 2)} mm` : `${digits(px, 2)} px`;

/** The RMS speed of a sine of this amplitude. */
export const formatSpeed = (px: number, hz: number, mmPerPx: number): string =>
  `${digits((2 * Math.PI * hz * px * mmPerPx) / Math.SQRT2, 2)} mm/s`;
