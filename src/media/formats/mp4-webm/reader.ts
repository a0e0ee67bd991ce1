// MP4, MOV, WebM and MKV, through mediabunny and the browser's decoders.

import {
  BlobSource,
  EncodedPacketSink,
  Input,
  type InputVideoTrack,
  MATROSKA,
  type MetadataTags,
  MP4,
  QTFF,
  VideoSampleSink,
  WEBM,
} from 'mediabunny';
import { sameSize } from '../../../engine/image/frame.ts';
import { type Converter, fitLimit } from '../../convert.ts';
import { captureRateOf, rateOf } from '../../files/timing.ts';
import { type CaptureRate, NeedsFfmpeg, noFrames, type VideoFile } from '../../files/video-file.ts';
import { ProblemError } from '../../problem.ts';
import { readTag, validRate } from '../../tag.ts';
import { hasCuts, isInterlaced } from './boxes.ts';

const FORMATS = [MP4, QTFF, WEBM, MATROSKA];
/** Under a frame at any rate, and over the rounding of a timestamp. */
const SLACK_SECONDS = 2e-6;

function captureRate({ comment, raw }: MetadataTags, fps: number): CaptureRate {
  const android = raw?.['com.android.capture.fps'];
  // Android stores a 32-bit float, and tools that copy the tag store text.
  const bytes =
    android instanceof Uint8Array ? android : (android as { data?: Uint8Array } | undefined)?.data;
  const stated =
    bytes?.length === 4 ? new DataView(bytes.buffer, bytes.byteOffset).getFloat32(0) : Number(android);
  return captureRateOf(readTag(comment).captureFps, validRate(stated), fps);
}

async function findTrack(input: Input): Promise<InputVideoTrack> {
  const track = await input.getPrimaryVideoTrack().catch(() => null);
  if (!track || !(await track.canDecode())) throw new NeedsFfmpeg();
  const { description } = (await track.getDecoderConfig()) ?? {};
  if ((await track.getCodec()) === 'avc' && description instanceof Uint8Array && isInterlaced(description))
    throw new NeedsFfmpeg();
  return track;
}

/** The frames' times in order, and the end of the last. A cut file gives those that are there. */
async function timesOf(track: InputVideoTrack): Promise<{ times: number[]; end: number }> {
  const times: number[] = [];
  let end = 0;
  try {
    for await (const { timestamp, duration } of new EncodedPacketSink(track).packets(undefined, undefined, {
      metadataOnly: true,
    })) {
      // Frames before 0 are those that an edit list hides.
      if (timestamp >= 0) times.push(timestamp);
      end = Math.max(end, timestamp + duration);
    }
  } catch {}
  return { times: times.sort((a, b) => a - b), end };
}

async function keyFrameAfter(track: InputVideoTrack, time: number): Promise<number | undefined> {
  const packets = new EncodedPacketSink(track);
  const options = { metadataOnly: true };
  const before = await packets.getKeyPacket(time + SLACK_SECONDS, options).catch(() => null);
  const after = before && (await packets.getNextKeyPacket(before, options).catch(() => null));
  return after && after.timestamp > time ? after.timestamp : undefined;
}

async function describe(input: Input, converter: Converter): Promise<VideoFile> {
  const track = await findTrack(input);
  const origin = Math.max(0, await track.getFirstTimestamp());
  const { times, end: last } = await timesOf(track);
  const rate = rateOf(times);
  const { fps } = rate;
  const orientation = { rotation: await track.getRotation(), flip: await track.getFlip() };
  const stored = { width: await track.getSquarePixelWidth(), height: await track.getSquarePixelHeight() };
  const size = fitLimit(stored);
  const shown = orientation.rotation % 180 ? { width: size.height, height: size.width } : size;
  // With no tag, players take standard definition for BT.601.
  const matrix = (await track.getColorSpace()).matrix
    ? undefined
    : Math.min(stored.width, stored.height) < 720
      ? 'bt601'
      : 'bt709';
  const sink = new VideoSampleSink(track);
  const tags = await input.getMetadataTags();
  // Matroska rounds its times to milliseconds, and a range that was set on a frame must still hold that one.
  const slack = Math.max(SLACK_SECONDS, Math.min(6e-4, 0.6 / (await track.getTimeResolution()), 0.2 / fps));
  const damage = { hasComplained: false, hasConcealed: false };

  return {
    info: {
      ...shown,
      ...rate,
      seconds: Math.max(1 / fps, last - origin),
      frameCount: new Set(times).size,
      ...captureRate(tags, fps),
      notes: [],
      scaledFrom: sameSize(size, stored) ? undefined : stored,
    },
    damage,
    comment: tags.comment,
    times: times.map((time) => time - origin),
    async *frames({ start, end }) {
      let lastUs = -1;
      let failure: Error | undefined;
      for (let from: number | undefined = origin + start; from !== undefined && from < origin + end; ) {
        const triedAtUs = lastUs;
        try {
          for await (const sample of sink.samples(from + slack, origin + end - slack)) {
            const timestampUs = Math.max(0, 1e6 * (sample.timestamp - origin));
            const durationUs = sample.microsecondDuration;
            const frame = sample.toVideoFrame();
            sample.close();
            const picture = converter.turn(await converter.fromVideoFrame(frame, size, matrix), orientation);
            if (timestampUs <= triedAtUs) continue;
            lastUs = timestampUs;
            yield { ...picture, timestampUs, durationUs };
          }
          break;
        } catch (error) {
          failure = error as Error;
          damage.hasComplained = true;
          // Browsers take back an idle decoder, so a failure is tried again. A second one is damage, and is skipped.
          from = lastUs > triedAtUs ? origin + lastUs / 1e6 : await keyFrameAfter(track, from);
        }
      }
      if (lastUs < 0 && start === 0 && failure)
        throw new ProblemError(
          `The browser’s decoder failed on it (${failure.message}). It may be damaged: copy it again.`,
        );
      if (lastUs < 0 && start === 0) throw noFrames();
    },
    close: () => input.dispose(),
  };
}

export async function openContainer(file: Blob, converter: Converter): Promise<VideoFile> {
  if (await hasCuts(file)) throw new NeedsFfmpeg();
  const input = new Input({ source: new BlobSource(file), formats: FORMATS });
  return describe(input, converter).catch((error) => {
    input.dispose();
    throw error;
  });
}
