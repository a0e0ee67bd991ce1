// Two videos of one thing, before and after: aligned, measured alike, and paired.
import type { Analysis } from '../../engine/auto/analysis.ts';
import { type Pair, pairModes } from '../../engine/auto/comparison.ts';
import { runAnalysis } from '../../engine/clip/analyze.ts';
import type { Region } from '../../engine/image/frame.ts';
import type { MarkerMovement } from '../../engine/modal-analysis/marker-movement.ts';
import { alignViews, carryRegion, type Similarity } from '../../engine/tracking/alignment.ts';
import { type Marker, markerRegion, middleOf } from '../../engine/tracking/marker.ts';
import { colorClipOf, type Examined, examine, firstPicture } from './examine.ts';
import { followMarkersIn } from './markers.ts';
import type { TimeRange, VideoFile } from './video-file.ts';

export interface Take {
  readonly video: VideoFile;
  readonly range: TimeRange;
  readonly captureFps?: number | null;
  readonly analysis?: Analysis;
}

export interface CompareOptions {
  /** On the first clip. They are carried across to the second. */
  readonly regions: readonly Region[];
  readonly markers: readonly Marker[];
  readonly readoutMs?: number;
  /** Without them, nothing can be drawn. */
  readonly needsShapes: boolean;
  onProgress(share: number): void;
}

export interface Comparison {
  readonly takes: readonly Examined[];
  readonly alignment: Similarity | undefined;
  readonly pairs: readonly Pair[];
  /** For each clip, in the markers' order. Undefined where one could not be carried across. */
  readonly markers: readonly [MarkerMovement[], (MarkerMovement | undefined)[]];
}

export async function compareVideos(
  takes: readonly [Take, Take],
  options: CompareOptions,
): Promise<Comparison> {
  const { markers, readoutMs, needsShapes } = options;
  const [before, after] = takes;
  const steps = markers.length > 0 ? 3 : 2;
  const during = (from: number, length: number) => (share: number) =>
    options.onProgress((from + length * share) / steps);
  const firsts = [
    await firstPicture(colorClipOf(before.video, before.range)),
    await firstPicture(colorClipOf(after.video, after.range)),
  ];
  const alignment = alignViews(firsts[0], firsts[1]);
  const across = (region: Region) => alignment && carryRegion(alignment, region, firsts[0], firsts[1]);

  const examined: Examined[] = [];
  for (const [at, { video, range, captureFps, analysis }] of takes.entries()) {
    const regions = at ? options.regions.flatMap((region) => across(region) ?? []) : options.regions;
    const clip = colorClipOf(video, range, { captureFps, regions, readoutMs, onProgress: during(at, 1) });
    examined.push(
      needsShapes
        ? await examine(clip, analysis)
        : {
            analysis: analysis ?? (await runAnalysis(clip)),
            modes: [],
            dense: undefined,
            picture: firsts[at],
          },
    );
  }

  const follow = ({ video, range, captureFps }: Take, some: readonly Marker[], from: number) =>
    followMarkersIn(video, range, some, {
      captureFps: captureFps ?? video.info.captureFps,
      onProgress: during(from, 0.5),
    });
  const own = await follow(before, markers, 2);
  const carried = own.map(({ ride: [first], region }, at): Marker | undefined => {
    const box = across(markerRegion(first, firsts[0], region));
    const isWhole = box && box.x > 0 && box.y > 0 && box.x + box.width < 1 && box.y + box.height < 1;
    return isWhole
      ? { ...middleOf(box), size: box, seconds: after.range.start, isReference: markers[at].isReference }
      : undefined;
  });
  const there = await follow(
    after,
    carried.filter((marker) => marker !== undefined),
    2.5,
  );
  return {
    takes: examined,
    alignment,
    pairs: pairModes(examined[0].analysis, examined[1].analysis, alignment),
    markers: [own, carried.map((marker) => marker && there.shift())],
  };
}
