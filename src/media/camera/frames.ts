// The two ways to get a camera's frames.
import { sameSize } from '../../engine/image/frame.ts';
import { scratchCanvas } from '../picture.ts';

declare const MediaStreamTrackProcessor:
  | (new (init: {
      track: MediaStreamTrack;
      maxBufferSize: number;
    }) => { readable: ReadableStream<VideoFrame> })
  | undefined;

/** Every frame, as a stream that can move to a worker. Undefined where the browser has no such stream. */
export function frameStream(track: MediaStreamTrack): ReadableStream<VideoFrame> | undefined {
  if (typeof MediaStreamTrackProcessor === 'undefined') return undefined;
  return new MediaStreamTrackProcessor({ track, maxBufferSize: 16 }).readable;
}

/** The fallback: the frames that a video element shows. It is capped by the display, and rests in a hidden tab. */
export function watchFrames(
  track: MediaStreamTrack,
  onFrame: (frame: VideoFrame) => void,
  signal: AbortSignal,
): Promise<void> {
  const video = Object.assign(document.createElement('video'), { muted: true, playsInline: true });
  video.srcObject = new MediaStream([track]);
  const context = scratchCanvas({ width: 1, height: 1 });
  let handle = video.requestVideoFrameCallback(function next(_now, { captureTime, presentationTime }) {
    handle = video.requestVideoFrameCallback(next);
    if (video.readyState < video.HAVE_CURRENT_DATA) return;
    // WebKit gives a video's frame as the sensor lies, with no word of its rotation. Only drawing turns it upright.
    const size = { width: video.videoWidth, height: video.videoHeight };
    if (!sameSize(context.canvas, size)) Object.assign(context.canvas, size);
    context.drawImage(video, 0, 0);
    onFrame(
      new VideoFrame(context.canvas, { timestamp: Math.round(1000 * (captureTime ?? presentationTime)) }),
    );
  });
  signal.addEventListener('abort', () => {
    video.cancelVideoFrameCallback(handle);
    video.srcObject = null;
  });
  return video.play();
}
