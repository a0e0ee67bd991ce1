// A clip's modes with their shapes and its picture: all that a loop or a report is drawn from.
import type { Analysis } from '../../engine/auto/analysis.ts';
import { type AnalysisJob, runAnalysis } from '../../engine/clip/analyze.ts';
import { findShapes, modeFindings } from '../../engine/clip/shapes.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import type { ModeShapes } from '../../engine/shapes/shape-finder.ts';
import { BT601, type Color, type Picture, pictureOf } from '../picture.ts';
import { clipOf } from './clip.ts';
import { noFrames, type TimeRange, type VideoFile } from './video-file.ts';

export interface Examined {
  readonly analysis: Analysis;
  readonly modes: readonly Mode[];
  /** Undefined with no mode, and the picture is then the first frame. */
  readonly dense: ModeShapes | undefined;
  readonly picture: Picture;
}

export interface ColorClip extends AnalysisJob {
  /** Of the last frame that was read. */
  color(): Color;
}

export function colorClipOf(
  video: VideoFile,
  range: TimeRange,
  options: Partial<AnalysisJob> = {},
): ColorClip {
  let color = BT601;
  const clip = clipOf(video, range, { onPicture: (picture) => ({ color } = picture) });
  const captureFps = options.captureFps ?? video.info.captureFps;
  return { ...options, ...clip, captureFps, ignoresPeople: true, color: () => color };
}

export async function firstPicture(clip: ColorClip): Promise<Picture> {
  const { width, height } = clip;
  for await (const { frame } of clip.frames())
    return { width, height, data: new Uint8Array(frame), color: clip.color(), timestampUs: 0 };
  throw noFrames();
}

/** With its analysis `given`, the clip is read once and not twice. */
export async function examine(clip: ColorClip, given?: Analysis): Promise<Examined> {
  const analysis = given ?? (await runAnalysis(clip, 0.5));
  const dense = await findShapes(clip, analysis, given ? 0 : 0.5);
  return {
    analysis,
    dense,
    modes: modeFindings(analysis, dense).modes,
    picture: dense ? pictureOf(dense.picture, clip, clip.color()) : await firstPicture(clip),
  };
}
