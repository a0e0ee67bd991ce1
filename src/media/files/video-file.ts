import type { Size } from '../../engine/image/frame.ts';
import type { Picture } from '../picture.ts';
import { ProblemError } from '../problem.ts';

export type FpsSource = 'timestamps' | 'tag' | 'sidecar' | 'given' | 'assumed';

/** What is known of the rate that a file was shot at. */
export interface CaptureRate {
  /** Left out, it is the rate that the file plays at. */
  readonly captureFps?: number;
  readonly fpsSource: FpsSource;
  /** Why that rate may be wrong, as a sentence. */
  readonly rateDoubt?: string;
  /** The rate that is right if the doubt holds. */
  readonly otherFps?: number;
}

export interface VideoInfo extends Size, CaptureRate {
  /** The rate it plays at. */
  readonly fps: number;
  readonly isVariable?: boolean;
  readonly seconds: number;
  /** Of its index, where that is known. Damaged frames count. */
  readonly frameCount?: number;
  /** What was left out or changed, or is missing, as sentences. */
  readonly notes: readonly string[];
  /** Eulerscope saved it with an effect. */
  readonly isMagnified?: boolean;
  /** The size as stored, when that is past the engine's limit. */
  readonly scaledFrom?: Size;
}

/** Seconds of playing time: from the frame showing at `start`, to the last that begins before `end`. */
export interface TimeRange {
  readonly start: number;
  readonly end: number;
}

export const WHOLE: TimeRange = { start: 0, end: Infinity };

/** What a decoder has met so far. */
export interface Damage {
  /** Until it has, a packet that gave no frame is taken for one that was never meant to be shown. */
  hasComplained: boolean;
  /** It made up a part of some frames. */
  hasConcealed: boolean;
}

/** A video that is read as it is needed. Its first frame is at time 0. */
export interface VideoFile {
  readonly info: VideoInfo;
  readonly damage?: Damage;
  /** The file's comment field. */
  readonly comment?: string;
  /** Every frame's time, where all are known. */
  readonly times?: readonly number[];
  /** Leaves out frames that are damaged or cut off. Throws if none can be read, or if the decoder dies. */
  frames(range: TimeRange): AsyncGenerator<Picture>;
  close(): void;
}

/** The browser and our own readers cannot play it as it should be played, so FFmpeg gets its turn. */
export class NeedsFfmpeg extends Error {}

export const noFrames = (): ProblemError =>
  new ProblemError(
    'No picture could be read from it: it is damaged or cut short. Copy it again from where it was recorded.',
  );

export const noPicture = (): ProblemError =>
  new ProblemError('It holds only sound, and no picture. Choose a video file.');

/** The time at which a frame stops showing. */
export const endOfPicture = ({ timestampUs, durationUs }: Picture, { fps }: VideoInfo): number =>
  (timestampUs + (durationUs || 1e6 / fps)) / 1e6;

/** Whether frames that ended at `seconds` fall well short of their range. */
export const endsEarly = (seconds: number, range: TimeRange, info: VideoInfo): boolean =>
  seconds < Math.min(info.seconds, range.end) - Math.max(0.5, 3 / info.fps);

/** About how many frames a range holds. */
export const framesIn = ({ start, end }: TimeRange, { seconds, fps, frameCount }: VideoInfo): number =>
  (Math.min(end, seconds) - start) * (frameCount ? frameCount / seconds : fps);

/** What to say after `read` frames came from a range. Undefined if nothing is amiss, or if that is not all of the file. */
export function describeLoss(
  read: number,
  { info: { frameCount = 0 }, damage }: VideoFile,
  { start, end }: TimeRange,
): string | undefined {
  if (start > 0 || end < Infinity) return undefined;
  if (read < frameCount && (damage?.hasComplained ?? true))
    return `${frameCount - read} of this file’s ${frameCount} frames could not be read, and were left out.`;
  return damage?.hasConcealed
    ? 'This file is damaged in places, so parts of some frames are wrong.'
    : undefined;
}

/** All that is to be said on opening it, but for its rate. */
export const notesOn = ({ notes, isMagnified, scaledFrom, width, height }: VideoInfo): string[] => [
  ...(isMagnified
    ? [
        'Eulerscope has magnified this video already, so its movement and its color are not the scene’s own. Measure the original.',
      ]
    : []),
  ...notes,
  ...(scaledFrom
    ? [
        `This video is ${scaledFrom.width}×${scaledFrom.height}, past the size limit, so it is scaled to ${width}×${height}.`,
      ]
    : []),
];
