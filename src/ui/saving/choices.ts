import { FORMATS, type FormatName } from '../../media/output/formats.ts';

export const FORMAT_NAMES = Object.entries(FORMATS).map(
  ([name, { label }]) => [name as FormatName, label] as const,
);

export const CONTENT_NAMES = { amplified: 'Amplified alone', both: 'Side by side', clean: 'Clean alone' };

/** WebM counts time in milliseconds. */
export const PLAYBACK_RATES = { min: 1, max: 1000 };
