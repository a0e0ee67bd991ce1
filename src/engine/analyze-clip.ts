import type { Signal } from './auto/tuning.ts';
import { runAnalysis, settingsOf } from './clip/analyze.ts';
import { type Clip, checkClip, checkReadout } from './clip/clip.ts';
import type { Region } from './image/frame.ts';
import type { Readings, Series } from './meters/reading.ts';
import type { Settings } from './settings/schema.ts';

export interface AnalyzeClipOptions extends Clip {
  /** In fractions of the frame. Left out, the whole picture is searched. */
  readonly region?: Region;
  /** The time that a rolling shutter takes from its first row to its last. With it, an alias gets its `trueHz`. */
  readonly readoutMs?: number;
}

export interface ClipAnalysis {
  readonly readings: Readings;
  /** What Auto can show, best first. */
  readonly signals: readonly Signal[];
  /** Auto's choice, for `magnifyClip`. With nothing to show, its amplification is 0. */
  readonly settings: Settings;
  /** Pulse and breathing rates over time, and the heart's beats, in true seconds from the first frame. */
  readonly series: Series;
  /** The true frame rate. */
  readonly fps: number;
  readonly frameCount: number;
}

/** Reads all of a clip once, and finds its pulse, breathing and vibration. Runs on the calling thread, in flat memory. */
export async function analyzeClip(options: AnalyzeClipOptions): Promise<ClipAnalysis> {
  checkClip(options, ['region', 'readoutMs']);
  checkReadout(options.readoutMs);
  const analysis = await runAnalysis({ ...options, regions: options.region && [options.region] });
  const { readings, signals, series, fps, frameCount } = analysis;
  const { captureFps } = options;
  return {
    readings,
    signals,
    series,
    settings: { ...settingsOf(analysis), ...(captureFps && { captureFps }) },
    fps,
    frameCount,
  };
}
