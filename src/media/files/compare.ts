// Two videos of one thing, before and after: aligned, measured alike, and paired.
import type { Analysis } from '../../engine/auto/analysis.ts';
import { largerOf, measurePair, type Pair } from '../../engine/auto/comparison.ts';
import { pairModes } from '../../engine/auto/pairing.ts';
import { runAnalysis } from '../../engine/clip/analyze.ts';
import { runTracking } from '../../engine/clip/track.ts';
import type { Region } from '../../engine/image/frame.ts';
import type { MarkerMovement } from '../../engine/modal-analysis/marker-movement.ts';
import type { Trajectory } from '../../engine/modal-analysis/trajectory.ts';
import { alignViews, carryRegion, type Similarity, zoomOf } from '../../engine/tracking/alignment.ts';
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
  /** Largest movement first. */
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
  const steps = markers.length > 0 ? 4 : 3;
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

  const analyses = examined.map(({ analysis }) => analysis);
  const pairings = pairModes(analyses[0], analyses[1], alignment);
  const boxes = pairings.flatMap((pairing) => pairing.boxes);
  const tracks: Trajectory[][] = boxes.map(() => []);
  for (const [at, { video, range, captureFps }] of boxes.length > 0 ? takes.entries() : []) {
    const clip = colorClipOf(video, range, { captureFps, onProgress: during(2 + at / 2, 0.5) });
    const { seconds, regions } = await runTracking({ ...clip, regions: boxes.map((both) => both[at]) });
    for (const [box, { xPx, yPx }] of regions.entries())
      tracks[box].push({
        seconds: Float64Array.from(seconds),
        x: Float64Array.from(xPx),
        y: Float64Array.from(yPx),
      });
  }
  const zoom = alignment ? zoomOf(alignment) : 1;
  const pairs = pairings.map((pairing) =>
    measurePair(pairing, analyses, tracks.splice(0, pairing.boxes.length), zoom),
  );

  const follow = ({ video, range, captureFps }: Take, some: readonly Marker[], from: number) =>
    followMarkersIn(video, range, some, {
      captureFps: captureFps ?? video.info.captureFps,
      onProgress: during(from, 0.5),
    });
  const own = await follow(before, markers, 3);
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
    3.5,
  );
  return {
    takes: examined,
    alignment,
    pairs: pairs.sort((a, b) => largerOf(b) - largerOf(a)),
    markers: [own, carried.map((marker) => marker && there.shift())],
  };
}
