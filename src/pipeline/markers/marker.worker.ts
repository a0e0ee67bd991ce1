// The marker worker: follows the markers through a file, or through the live frames.
import { Pacer, readFrames } from '../../engine/clip/clip.ts';
import { sameSize } from '../../engine/image/frame.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { markerRegion } from '../../engine/tracking/marker.ts';
import { RegionTracker } from '../../engine/tracking/region-tracker.ts';
import type { Point } from '../../engine/tracking/search.ts';
import { Converter } from '../../media/convert.ts';
import { clipOf } from '../../media/files/clip.ts';
import { openVideo } from '../../media/files/open.ts';
import type { VideoFile } from '../../media/files/video-file.ts';
import { answerCalls } from '../calls.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import type { FileClip } from '../meters/messages.ts';
import { MarkerFollower } from './follower.ts';
import type { Marker, MarkerNews, MarkerService, MarkerView } from './messages.ts';

const LIVE = { frames: 1800, pointsEveryMs: 25, viewsEveryMs: 500 };

type Tell = (news: MarkerNews) => void;

const named = (views: readonly Omit<MarkerView, 'name'>[]) =>
  views.map((view, at) => ({ ...view, name: `Marker ${at + 1}` }));

/** The marker as it lies in the frame at `start`, if it can be found there. */
async function carryBack(
  kernels: WebAssembly.Module,
  video: VideoFile,
  marker: Marker,
  start: number,
): Promise<Marker | undefined> {
  const { info } = video;
  const tracker = new RegionTracker(kernels, info, [markerRegion(marker, info)]);
  // The search widens with each frame in which the region is not found.
  for (const [seconds, tries] of [
    [marker.seconds + 0.1 / info.fps, 1],
    [start, 6],
  ]) {
    for await (const { data } of video.frames({ start: seconds, end: Infinity })) {
      for (let count = 0; count < tries; count++) {
        const [{ displacement, offset }] = tracker.follow(data);
        if (tries > 1 && !(Number.isNaN(displacement.x) && Number.isNaN(displacement.y)))
          return { ...marker, x: marker.x + offset.x / info.width, y: marker.y + offset.y / info.height };
      }
      break;
    }
  }
}

/** A look-alike in the first frame does not pass the click. */
function passesThrough(
  { ride, trajectory, originSeconds, region }: Omit<MarkerView, 'name'>,
  marker: Marker,
): boolean {
  const point = ride[trajectory.seconds.findIndex((time) => originSeconds + time > marker.seconds - 1e-4)];
  return (
    !point || Math.hypot((point.x - marker.x) / region.width, (point.y - marker.y) / region.height) < 0.25
  );
}

async function followFile(
  kernels: WebAssembly.Module,
  tell: Tell,
  { file, range }: FileClip,
  markers: readonly Marker[],
  captureFps?: number | null,
) {
  const video = await openVideo(file, await Converter.create());
  async function follow(some: readonly Marker[], start: number) {
    const clip = {
      ...clipOf(video, { ...range, start }),
      onProgress: (progress: number) => tell({ progress }),
    };
    const [follower, pacer] = [
      new MarkerFollower(kernels, { width: clip.width, height: clip.height }, some, captureFps),
      new Pacer(clip),
    ];
    await readFrames(clip, pacer, follower.push.bind(follower), pacer.shareOf.bind(pacer));
    return follower.views;
  }
  try {
    const homes: (Marker | undefined)[] = [];
    for (const marker of markers) homes.push(await carryBack(kernels, video, marker, range.start));
    const views = await follow(
      markers.map((marker, at) => homes[at] ?? { ...marker, isReference: false }),
      range.start,
    );
    // A part that the first frame does not show is followed from its click on, with the references as they then lie.
    for (const [at, marker] of markers.entries()) {
      if (
        (homes[at] && passesThrough(views[at], marker)) ||
        marker.seconds <= range.start ||
        marker.seconds >= range.end
      )
        continue;
      const frame = views[at].trajectory.seconds.findIndex(
        (time) => views[at].originSeconds + time > marker.seconds - 1e-4,
      );
      const references = markers.flatMap((each, index) =>
        each.isReference && index !== at && homes[index] ? { ...each, ...views[index].ride[frame] } : [],
      );
      views[at] = {
        ...(await follow([marker, ...references], marker.seconds + 0.1 / video.info.fps))[0],
        phase: undefined,
      };
    }
    return named(views);
  } finally {
    video.close();
  }
}

answerCalls<MarkerService, MarkerNews>(async (tell) => {
  const kernels = await loadKernels();
  let wanted: { markers: readonly Marker[]; captureFps?: number | null } = { markers: [] };
  let follower: MarkerFollower | undefined;
  const lastSeen = new Map<number, Point>();
  const toldMs = { points: 0, views: 0 };
  function take({ pictures: [picture] }: ForwardedFrame): void {
    const { markers, captureFps } = wanted;
    if (!follower || !sameSize(follower.size, picture)) {
      const carried = markers.map((marker) => ({ ...marker, ...lastSeen.get(marker.seconds) }));
      follower = new MarkerFollower(
        kernels,
        { width: picture.width, height: picture.height },
        carried,
        captureFps,
      );
    }
    const points = follower.push(picture.data, picture.timestampUs);
    for (const [at, point] of points.entries()) lastSeen.set(markers[at].seconds, point);
    const nowMs = performance.now();
    if (nowMs - toldMs.points < LIVE.pointsEveryMs) return;
    toldMs.points = nowMs;
    tell({ points });
    if (nowMs - toldMs.views < LIVE.viewsEveryMs) return;
    toldMs.views = nowMs;
    follower.keepLast(LIVE.frames);
    tell({ views: named(follower.views).map((view) => ({ ...view, ride: [], originSeconds: 0 })) });
  }
  return {
    followFile: (...args) => followFile(kernels, tell, ...args),
    listen(port) {
      port.onmessage = ({ data: frame }: MessageEvent<ForwardedFrame>) => {
        if (wanted.markers.length > 0) take(frame);
        returnFrame(port, frame);
      };
    },
    followLive(markers, captureFps) {
      wanted = { markers, captureFps };
      follower = undefined;
    },
  };
});
