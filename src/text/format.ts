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
