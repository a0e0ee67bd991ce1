import type { Size } from '../../engine/image/frame.ts';
import type { Color, Picture } from '../picture.ts';

export const FORMATS = {
  mp4: { label: 'MP4 (H.264)', extension: 'mp4' },
  webm: { label: 'WebM (VP9)', extension: 'webm' },
  mjpg: { label: 'AVI (MJPG)', extension: 'avi' },
  lossless: { label: 'AVI (lossless)', extension: 'avi' },
  gif: { label: 'GIF', extension: 'gif' },
} as const;

export type FormatName = keyof typeof FORMATS;

/** Which pictures a saved video holds; `both` puts them side by side. */
export type Content = 'clean' | 'amplified' | 'both';

export interface StreamInfo extends Size {
  readonly color: Color;
  /** The rate it plays at. */
  readonly fps: number;
  /** Set where frames keep their own times: seconds of the video to one of their timestamps. */
  readonly timeScale?: number;
  readonly comment: string;
  readonly isMagnified: boolean;
}

export interface Encoder {
  /** The picture may be reused once this resolves. */
  add(picture: Picture): Promise<void>;
  /** Set where the file holds fewer frames than it was given. */
  readonly frames?: number;
  finish(): Promise<void>;
}

export const needsEvenSides = (format: FormatName): boolean => format === 'mp4' || format === 'webm';
