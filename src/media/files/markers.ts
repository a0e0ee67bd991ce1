import type { Clip } from '../../engine/clip/clip.ts';
import { followMarkers } from '../../engine/clip/follow-markers.ts';
import { type MarkerMovement, movementOf } from '../../engine/modal-analysis/marker-movement.ts';
import type { Marker } from '../../engine/tracking/marker.ts';
import { clipOf } from './clip.ts';
import type { TimeRange, VideoFile } from './video-file.ts';

/** How each marker moves in a range of a video. */
export async function followMarkersIn(
  video: VideoFile,
  range: TimeRange,
  markers: readonly Marker[],
  options: Pick<Clip, 'captureFps' | 'onProgress'>,
): Promise<MarkerMovement[]> {
  if (markers.length === 0) return [];
  const frames = (part: TimeRange) => clipOf(video, part).frames();
  const all = await followMarkers({
    ...clipOf(video, range),
    ...options,
    frames,
    range,
    fps: video.info.fps,
    markers,
  });
  return all.tracks.map((track) => movementOf(track, all));
}
