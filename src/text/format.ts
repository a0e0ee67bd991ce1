/** To so many significant digits, with no exponent and no trailing zeros. */
export const digits = (value: number, count = 3): string =>
  value.toLocaleString('en-US', { maximumSignificantDigits: count, useGrouping: false });

export const formatHz = (hz: number): string => `${digits(hz, hz < 100 ? 3 : 4)} Hz`;

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export const formatBytes = (bytes: number): string =>
  bytes < 1e9 ? `${digits(bytes / 1e6)} MB` : `${digits(bytes / 1e9)} GB`;

export function formatTime(seconds: number): string {
  const hundredths = Math.round(100 * seconds);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, '0')}`;
}

/** A number as people type it: with a decimal point or comma, or with its thousands set apart. NaN for anything else. */
export function parseTyped(text: string): number {
  const bare = text.trim();
  const isGrouped = /^-?[1-9]\d{0,2}([,\s'’]\d{3})+(\.\d*)?$/.test(bare);
  return bare ? Number(isGrouped ? bare.replace(/[,\s'’]/g, '') : bare.replace(',', '.')) : Number.NaN;
}

export const formatDegrees = (radians: number): string => `${Math.round((180 * radians) / Math.PI) || 0}°`;

export const cellText = (cell: string | number | undefined): string =>
  typeof cell === 'number' ? digits(cell, 9) : (cell ?? '');

/** To so many significant digits, as a number. */
export const rounded = (value: number | undefined, count: number): number | undefined =>
  value && Number(value.toPrecision(count));
