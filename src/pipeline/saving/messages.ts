// What the page and the saving worker say to each other.
import type { BlushPiece } from '../../engine/skin/pulse/blush-track.ts';
import type { TimeRange } from '../../media/files/video-file.ts';
import type { Content, FormatName } from '../../media/output/formats.ts';
import type { KeptVideo } from '../../media/output/kept-videos.ts';
import type { VideoOptions } from '../../media/output/video-writer.ts';
import type { Problem } from '../../media/problem.ts';
import type { Recipe } from '../pool/recipe.ts';

export interface RecordJob extends Omit<VideoOptions, 'fps' | 'captureFps'> {
  readonly type: 'record';
  readonly port: MessagePort;
  /** Infinity: until stopped. */
  readonly frameLimit: number;
  /** `auto` is real speed, or slow motion at 60 fps for a faster camera. */
  readonly playback: 'auto' | 'real' | number;
  /** The source's own rate, if it has run for long enough to know that. */
  readonly sourceFps?: number;
  /** A true rate that the user has stated. */
  readonly captureFps?: number;
}

export interface ExportJob extends VideoOptions {
  readonly type: 'export';
  readonly file: File;
  readonly range: TimeRange;
  readonly content: Content;
  readonly recipe: Recipe;
  /** The meters', if it covers the range. */
  readonly blush?: BlushPiece[];
  readonly steadiesCamera: boolean;
  /** The signal's frequency, if there is one, and the scale at full resolution. */
  readonly caption?: { readonly hz?: number; readonly mmPerPx?: number };
}

export type SaveCommand = RecordJob | ExportJob | { type: 'stop' };

export interface Progress {
  /** Frames in the file, and how many of those stand in for a lost one. */
  readonly frames: number;
  readonly lost: number;
  /** The share of the work that is done, where its end is known. */
  readonly share?: number;
  readonly secondsLeft?: number;
}

export interface Outcome extends Progress {
  /** Undefined when not a frame was written. */
  readonly kept?: KeptVideo;
  readonly format?: FormatName;
  /** For a recording: frames kept in a second. */
  readonly measuredFps?: number;
  /** For a recording: frames left out, since the source became faster than the file. */
  readonly skipped?: number;
  /** The file lacks its end, so it holds an unknown number of the `frames`. */
  readonly isUnfinished?: boolean;
  /** For an export: the source ended before its range did. */
  readonly isCut?: boolean;
  readonly problem?: Problem;
}

export type SaveReport = { type: 'progress'; progress: Progress } | { type: 'done'; outcome: Outcome };
