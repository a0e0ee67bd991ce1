import { area, sameSize } from '../../../engine/image/frame.ts';
import { type Converter, fitLimit } from '../../convert.ts';
import { captureRateOf, rateOf } from '../../files/timing.ts';
import { NeedsFfmpeg, noFrames, noPicture, type VideoFile } from '../../files/video-file.ts';
import { BT601, type Color, type Picture } from '../../picture.ts';
import { ProblemError } from '../../problem.ts';
import { readTag } from '../../tag.ts';
import { jpegSize } from '../pictures/size.ts';
import { type AviFormat, AviIndex } from './frame-index.ts';
import { rawLayout } from './pixels.ts';

const MAX_SIDE = 8192;
/** Frames found on opening. A longer file's length comes from its header, and the rest as it plays. */
const FIRST_SCAN = 1000;
const JPEG_CODECS = ['MJPG', 'JPEG', 'AVRN', 'DMB1'];

interface Decoder {
  readonly leastBytes: number;
  /** Undefined for a damaged frame. */
  decode(bytes: Uint8Array<ArrayBuffer>, timestampUs: number): Promise<Picture | undefined>;
}

function decoderFor(format: AviFormat, color: Color, converter: Converter): Decoder {
  const size = fitLimit(format);
  if (JPEG_CODECS.includes(format.codec)) {
    return {
      // A JPEG spends at least two bits on each block of 8×8.
      leastBytes: Math.max(64, area(format) / 1024),
      async decode(bytes, timestampUs) {
        // Checked before the browser allocates it.
        const stated = jpegSize(bytes);
        if (!stated || area(stated) > 2 * area(format)) return undefined;
        const image = await createImageBitmap(new Blob([bytes], { type: 'image/jpeg' })).catch(
          () => undefined,
        );
        const picture = image && converter.fromImage(image, size, timestampUs);
        image?.close();
        return picture;
      },
    };
  }
  const layout = rawLayout(format);
  if (!layout) throw new NeedsFfmpeg();
  return {
    leastBytes: layout.leastBytes,
    async decode(bytes, timestampUs) {
      const { width, height } = format;
      return converter.resize(
        { ...layout.unpack(bytes, color, converter), width, height, timestampUs },
        size,
      );
    },
  };
}

export async function openAvi(file: Blob, converter: Converter): Promise<VideoFile> {
  const index = new AviIndex(file);
  await index.scan(FIRST_SCAN);
  const { format } = index;
  if (!format) throw index.hasSound ? noPicture() : noFrames();
  const { width, height } = format;
  // FFmpeg takes the size from the frames.
  if (width === 0 && height === 0) throw new NeedsFfmpeg();
  if (width < 1 || height < 1 || Math.max(width, height) > MAX_SIDE) {
    throw new ProblemError(
      `Its header states frames of ${width}×${height}, and an AVI may have 1 to ${MAX_SIDE} pixels a side. If it is not damaged, scale it down.`,
    );
  }
  const tag = readTag(index.comment);
  const decoder = decoderFor(format, tag.color ?? BT601, converter);
  if (index.statedFrames < FIRST_SCAN || index.statedFrames > file.size / 8) await index.scan(Infinity);
  const count = index.isComplete ? index.offsets.length : index.statedFrames;
  if (count === 0) throw noFrames();
  const fps = index.fps >= 0.01 && index.fps <= 1e6 ? index.fps : 30;
  // A slot may be empty.
  const times = index.sizes.flatMap((bytes, slot) => (bytes > 0 ? slot / fps : []));
  const rate = times.length > 1 && times.length < index.sizes.length ? rateOf(times) : { fps };
  const size = fitLimit(format);
  const mostBytes = 8 * area(format) + 65536;

  return {
    info: {
      ...size,
      ...rate,
      seconds: count / fps,
      frameCount: index.isComplete ? times.length : undefined,
      ...captureRateOf(tag.captureFps, undefined, rate.fps),
      notes: [],
      scaledFrom: sameSize(size, format) ? undefined : { width, height },
    },
    comment: index.comment,
    async *frames({ start, end }) {
      let found = false;
      let first = Math.floor(start * fps + 1e-3);
      await index.scan(first + 1);
      while (first > 0 && index.sizes[first] === 0) first--;
      for (let frame = first; frame < end * fps - 1e-3; frame++) {
        await index.scan(frame + 1);
        if (frame >= index.sizes.length) break;
        if (index.sizes[frame] < decoder.leastBytes || index.sizes[frame] > mostBytes) continue;
        const picture = await decoder.decode(await index.read(frame), (1e6 * frame) / fps);
        if (!picture) continue;
        found = true;
        yield picture;
      }
      if (!found && start === 0) throw noFrames();
    },
    close() {},
  };
}
