import type { Size } from '../../engine/image/frame.ts';
import type { Picture } from '../picture.ts';
import { ProblemError } from '../problem.ts';

export interface VideoInfo extends Size {
  /** The rate it plays at. */
  readonly fps: number;
  readonly isVariable?: boolean;
  readonly seconds: number;
  /** The rate it was shot at, where the file says. */
  readonly captureFps?: number;
  /** The size as stored, when that is past the engine's limit. */
  readonly scaledFrom?: Size;
}

/** Seconds of playing time: from the frame showing at `start`, to the last that begins before `end`. */
export interface TimeRange {
  readonly start: number;
  readonly end: number;
}

export const WHOLE: TimeRange = { start: 0, end: Infinity };

/** A video that is read as it is needed. Its first frame is at time 0. */
export interface VideoFile {
  readonly info: VideoInfo;
  /** Ends early where the file is cut or damaged, and throws if not even one frame can be read. */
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
export const framesIn = ({ start, end }: TimeRange, { seconds, fps }: VideoInfo): number =>
  (Math.min(end, seconds) - start) * fps;
