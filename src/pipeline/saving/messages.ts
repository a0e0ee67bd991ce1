// What the page and the saving worker say to each other.
import type { BlushPiece } from '../../engine/skin/pulse/blush-track.ts';
import type { TimeRange } from '../../media/files/video-file.ts';
import type { Content, FormatName } from '../../media/output/formats.ts';
import type { KeptVideo } from '../../media/output/kept-videos.ts';
import type { VideoOptions } from '../../media/output/video-writer.ts';
import type { Problem } from '../../media/problem.ts';
import type { Recipe } from '../pool/recipe.ts';

export interface RecordJob extends VideoOptions {
  readonly type: 'record';
  readonly port: MessagePort;
  /** Infinity: until stopped. */
  readonly frameLimit: number;
  /** The source's own rate; `captureFps` differs from it when the user has stated a true rate. */
  readonly sourceFps: number;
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
  /** For an export: the source ended before its range did. */
  readonly isCut?: boolean;
  readonly problem?: Problem;
}

export type SaveReport = { type: 'progress'; progress: Progress } | { type: 'done'; outcome: Outcome };
