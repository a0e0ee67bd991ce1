// The marker worker: follows the markers through a file, or through the live frames.
import { sameSize } from '../../engine/image/frame.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import type { Marker } from '../../engine/tracking/marker.ts';
import type { Point } from '../../engine/tracking/search.ts';
import { Converter } from '../../media/convert.ts';
import { followMarkersIn } from '../../media/files/markers.ts';
import { openVideo } from '../../media/files/open.ts';
import { answerCalls } from '../calls.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import { MarkerFollower } from './follower.ts';
import type { MarkerNews, MarkerService } from './messages.ts';

const LIVE = { pointsEveryMs: 25, viewsEveryMs: 500 };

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
        picture.data,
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
    tell({ movements: follower.movements });
  }
  return {
    async followFile({ file, range }, markers, captureFps) {
      const video = await openVideo(file, await Converter.create());
      const onProgress = (progress: number) => tell({ progress });
      return followMarkersIn(video, range, markers, { captureFps, onProgress }).finally(() => video.close());
    },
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
