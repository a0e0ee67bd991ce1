// MP4, MOV, WebM and MKV, through mediabunny and the browser's decoders.
import {
  ADTS,
  BlobSource,
  EncodedPacketSink,
  FLAC,
  Input,
  type InputVideoTrack,
  MATROSKA,
  type MetadataTags,
  MP3,
  MP4,
  OGG,
  QTFF,
  VideoSampleSink,
  WAVE,
  WEBM,
} from 'mediabunny';
import { sameSize } from '../../../engine/image/frame.ts';
import { type Converter, fitLimit } from '../../convert.ts';
import { needsConversion, noFrames, noPicture, type VideoFile } from '../../files/video-file.ts';
import { ProblemError } from '../../problem.ts';
import { readTag, validRate } from '../../tag.ts';

/** Sound formats are here only so that they get the right message. */
const FORMATS = [MP4, QTFF, WEBM, MATROSKA, MP3, WAVE, OGG, FLAC, ADTS];
const CODEC_NAMES: Record<string, string> = {
  hevc: 'HEVC (H.265)',
  avc: 'H.264',
  prores: 'ProRes',
  mp4v: 'MPEG-4 Part 2',
};
/** Under a frame at any rate, and over the rounding of a timestamp. */
const SLACK_SECONDS = 2e-6;

function captureRate({ comment, raw }: MetadataTags): number | undefined {
  const android = raw?.['com.android.capture.fps'];
  // Android stores a 32-bit float, and tools that copy the tag store text.
  const bytes =
    android instanceof Uint8Array ? android : (android as { data?: Uint8Array } | undefined)?.data;
  const stated =
    bytes?.length === 4 ? new DataView(bytes.buffer, bytes.byteOffset).getFloat32(0) : Number(android);
  return readTag(comment).captureFps ?? validRate(stated);
}

const noIndex = () =>
  new ProblemError(
    'Its index is missing, as when a copy or a recording is cut short. Copy the whole file again.',
  );

async function findTrack(input: Input): Promise<InputVideoTrack> {
  if (!(await input.canRead())) {
    throw needsConversion(
      'It is not a video in a format this page reads (MP4, MOV, WebM, MKV or AVI). Is it a video in another format?',
    );
  }
  const track = await input.getPrimaryVideoTrack().catch((error: Error) => {
    throw error.message.includes('moov') ? noIndex() : error;
  });
  if (!track) {
    if (await input.getPrimaryAudioTrack()) throw noPicture();
    throw noIndex();
  }
  if (!(await track.canDecode())) {
    const codec = (await track.getCodec()) ?? String(await track.getInternalCodecId()).slice(0, 40);
    throw needsConversion(`Its video is ${CODEC_NAMES[codec] ?? codec}, which this browser cannot decode.`);
  }
  return track;
}

/** A cut file can fail at its last packet, so the fallback walks the ones that are there. */
async function endOf(track: InputVideoTrack): Promise<number> {
  let end = await track.computeDuration().catch(() => 0);
  if (end > 0) return end;
  try {
    for await (const packet of new EncodedPacketSink(track).packets(undefined, undefined, {
      metadataOnly: true,
    })) {
      end = Math.max(end, packet.timestamp + packet.duration);
    }
  } catch {}
  return end;
}

async function describe(input: Input, converter: Converter): Promise<VideoFile> {
  const track = await findTrack(input);
  // Frames before 0 are those that an edit list hides.
  const origin = Math.max(0, await track.getFirstTimestamp());
  const rates = await track.computeFrameRateMetrics();
  const measured = rates.frameRateIsConstant ? rates.bestGuessFrameRate : rates.averageFrameRate;
  const fps = measured > 0 && Number.isFinite(measured) ? measured : 30;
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

  return {
    info: {
      ...shown,
      fps,
      seconds: Math.max(1 / fps, (await endOf(track)) - origin),
      captureFps: captureRate(await input.getMetadataTags()),
      scaledFrom: sameSize(size, stored) ? undefined : stored,
    },
    async *frames({ start, end }) {
      let lastUs = -1;
      for (let triedAtUs = Number.NaN; triedAtUs !== lastUs; ) {
        triedAtUs = lastUs;
        try {
          const from = origin + Math.max(start, lastUs / 1e6) + SLACK_SECONDS;
          for await (const sample of sink.samples(from, origin + end - SLACK_SECONDS)) {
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
          // Browsers take back an idle decoder, so a failure is tried again for as long as that gets further.
          if (lastUs < 0 && start === 0)
            throw needsConversion(`The browser’s decoder failed on it (${(error as Error).message}).`);
        }
      }
      if (lastUs < 0 && start === 0) throw noFrames();
    },
    close: () => input.dispose(),
  };
}

export async function openContainer(file: File, converter: Converter): Promise<VideoFile> {
  const input = new Input({ source: new BlobSource(file), formats: FORMATS });
  return describe(input, converter).catch((error) => {
    input.dispose();
    throw error;
  });
}
