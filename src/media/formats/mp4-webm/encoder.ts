// MP4 and WebM, through the browser's encoders and mediabunny.
import {
  canEncodeVideo,
  Mp4OutputFormat,
  Output,
  Quality,
  StreamTarget,
  type StreamTargetChunk,
  VideoSample,
  VideoSampleSource,
  WebMOutputFormat,
} from 'mediabunny';
import type { Disk } from '../../output/disk.ts';
import type { Encoder, StreamInfo } from '../../output/formats.ts';
import { toVideoFrame } from '../../picture.ts';
import { ProblemError } from '../../problem.ts';

const CODECS = { mp4: 'avc', webm: 'vp9' } as const;
type Container = keyof typeof CODECS;

/** Generous, because an encoder's first savings are the faint changes that this footage is for. */
const BITS_PER_PIXEL = 0.35;
/** Each key frame starts a fragment, and a crash loses the unfinished one. */
const FRAMES_PER_KEY = 60;

function encoding(container: Container, { width, height, fps }: StreamInfo) {
  const bitrate = Math.round(Math.min(80e6, Math.max(width * height, 320 * 240) * fps * BITS_PER_PIXEL));
  return { codec: CODECS[container], quality: new Quality({ bitrate }), width, height };
}

function blameEncoder({ message }: Error): never {
  throw new ProblemError(
    `The browser’s encoder failed (${message}). Choose another format, or less amplification if the picture is noisy.`,
  );
}

export async function canEncode(container: Container, info: StreamInfo): Promise<boolean> {
  const { codec, ...options } = encoding(container, info);
  return canEncodeVideo(codec, options).catch(() => false);
}

export async function compressedEncoder(
  container: Container,
  disk: Disk,
  info: StreamInfo,
): Promise<Encoder> {
  const { codec, quality } = encoding(container, info);
  const keySeconds = FRAMES_PER_KEY / info.fps;
  let failure: unknown;
  const sink = new WritableStream<StreamTargetChunk>({
    write({ data, position }) {
      // Kept for the next call to throw: an errored stream would lose the cause.
      try {
        if (!failure) disk.write(data, position);
      } catch (error) {
        failure = error;
      }
    },
  });
  const output = new Output({
    // Fragments keep memory flat, and leave a file that plays wherever it is cut.
    format:
      container === 'mp4'
        ? new Mp4OutputFormat({ fastStart: 'fragmented', minimumFragmentDuration: keySeconds / 2 })
        : new WebMOutputFormat({ minimumClusterDuration: keySeconds / 2 }),
    target: new StreamTarget(sink),
  });
  const source = new VideoSampleSource({ codec, quality, keyFrameInterval: keySeconds });
  output.addVideoTrack(source, { frameRate: info.timeScale ? undefined : info.fps });
  output.setMetadataTags({ comment: info.comment });
  await output.start();

  let count = 0;
  let firstUs: number | undefined;
  return {
    async add(picture) {
      if (failure) throw failure;
      firstUs ??= picture.timestampUs;
      const sample = new VideoSample(toVideoFrame(picture), {
        timestamp: info.timeScale
          ? (info.timeScale * (picture.timestampUs - firstUs)) / 1e6
          : count++ / info.fps,
        duration: 1 / info.fps,
      });
      await source
        .add(sample)
        .catch(blameEncoder)
        .finally(() => sample.close());
    },
    async finish() {
      await output.finalize().catch(blameEncoder);
      if (failure) throw failure;
    },
  };
}
