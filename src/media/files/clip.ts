import type { Clip } from '../../engine/clip/clip.ts';
import { levelSize } from '../../engine/image/frame.ts';
import { type Picture, recycle } from '../picture.ts';
import type { Reshaper } from '../reshape.ts';
import { framesIn, type TimeRange, type VideoFile } from './video-file.ts';

export interface ClipOptions {
  readonly halvings?: number;
  readonly reshaper?: Reshaper;
  /** Sees each picture as it is read. */
  onPicture?(picture: Picture): void;
}

/** A range of a video, as the engine takes it. */
export function clipOf(
  video: VideoFile,
  range: TimeRange,
  { halvings = 0, reshaper, onPicture }: ClipOptions = {},
): Clip {
  return {
    ...levelSize(video.info, halvings),
    frameCount: framesIn(range, video.info),
    async *frames() {
      for await (let picture of video.frames(range)) {
        for (let count = 0; reshaper && count < halvings; count++) picture = reshaper.halve(picture);
        onPicture?.(picture);
        yield { frame: picture.data, timestamp: picture.timestampUs };
        recycle(picture.data);
      }
    },
  };
}
