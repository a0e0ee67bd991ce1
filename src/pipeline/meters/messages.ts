// What the page and the meter worker say to each other.

import type { Analysis } from '../../engine/auto/analysis.ts';
import type { Region } from '../../engine/image/frame.ts';
import type { Tone } from '../../engine/modal-analysis/marker-movement.ts';
import type { Trajectory } from '../../engine/modal-analysis/trajectory.ts';
import type { Tracks } from '../../engine/record/record.ts';
import type { TimeRange } from '../../media/files/video-file.ts';
import type { SharedBlush } from '../precompute/supply.ts';

export interface FileClip {
  readonly file: File;
  readonly range: TimeRange;
}

/** What is measured. A change starts the measuring anew. */
export interface Subject {
  readonly regions: readonly Region[];
  readonly captureFps?: number | null;
  readonly readoutMs?: number;
  /** Left out, the live frames are measured. */
  readonly clip?: FileClip;
}

export type MeterCommand =
  | { type: 'frames'; port: MessagePort }
  | { type: 'subject'; subject: Subject; serial: number }
  /** Whether to wait with a file, so that its first effect gets the cores. */
  | { type: 'hold'; isHeld: boolean };

/** A place that can be plotted: a part that was found, or a drawn region. */
export interface PlaceView {
  readonly name: string;
  readonly region: Region;
  readonly trajectory: Trajectory;
  /** Its strongest oscillation. */
  readonly tone?: Tone;
  /** Radians ahead of the first place, where both move at one frequency and along a common axis. */
  readonly phase?: number;
}

export interface Measured {
  readonly analysis: Analysis;
  /** The drawn regions, or else the parts that move in the vibration. */
  readonly places: readonly PlaceView[];
  /** The strongest place of each mode. */
  readonly modePlaces: readonly PlaceView[];
  readonly breathing?: PlaceView;
  /** What is plotted where there is no mode. */
  readonly fallback?: PlaceView;
}

/** An empty one only says that the worker lives. `progress` is the share of a file that has been read, until all is. */
export interface MeterReport {
  /** Of the subject that it is about, which may have been replaced since. */
  readonly serial: number;
  readonly blush?: SharedBlush;
  /** Of a file's opening, unless regions were drawn. */
  readonly tracks?: Tracks;
  readonly measured?: Measured;
  readonly progress?: number;
  /** Says how many of a file's frames could not be read. */
  readonly loss?: string;
  readonly error?: string;
}
