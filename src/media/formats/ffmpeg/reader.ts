// Any other video, through FFmpeg.
import { area, frameBytes, sameSize } from '../../../engine/image/frame.ts';
import { fitLimit } from '../../convert.ts';
import { captureRateOf, rateOf } from '../../files/timing.ts';
import { noFrames, type VideoFile } from '../../files/video-file.ts';
import { type Picture, recycle, takeBuffer } from '../../picture.ts';
import { FrameLog, inputArguments, probe, VIDEO_ONLY } from './probe.ts';
import type { Runner } from './runner.ts';

/** Where FFmpeg cannot wait, runs start this short and grow to this much. */
const [FIRST_RUN_FRAMES, MOST_RUN_BYTES] = [24, 128 << 20];
/** Seeking starts this far before a frame. In a file with no index it may land late, and then goes further back. */
const FIRST_MARGIN_SECONDS = 0.25;

/** With `isLumaOnly`, the frames' color is left as any bytes, which spares a third of the copying. */
export async function openWithFfmpeg(runner: Runner, isLumaOnly = false): Promise<VideoFile> {
  const found = await probe(runner).catch((error) => {
    runner.close();
    throw error;
  });
  const { color, origin, times } = found;
  const size = fitLimit(found.size);
  const rate = rateOf(times);
  const scanned = (times.at(-1) ?? 0) + 1 / rate.fps;
  const seconds = found.isComplete ? scanned : Math.max(scanned, found.statedSeconds ?? 0);
  const slack = Math.min(1e-3, 0.05 / rate.fps);
  const wanted = isLumaOnly ? area(size) : frameBytes(size);
  let margin = FIRST_MARGIN_SECONDS;

  /** The frames from `from` on, and no more than `count`. Times are from the first frame. */
  async function* decode(from: number, count: number): AsyncGenerator<Picture> {
    const seek =
      from > margin ? ['-noaccurate_seek', '-ss', (from - margin + origin - found.start).toFixed(6)] : [];
    const filters = [
      'yadif=deint=interlaced',
      `trim=start=${(origin + from - slack).toFixed(6)}`,
      `scale=${size.width}:${size.height}:flags=bicubic+accurate_rnd:out_range=tv`,
      'format=yuv420p',
      ...(isLumaOnly ? ['extractplanes=y'] : []),
      'showinfo=checksum=0',
    ];
    const limit = count < Infinity ? ['-frames:v', String(count)] : [];
    const args = [
      '-hide_banner',
      '-nostats',
      '-copyts',
      ...seek,
      ...inputArguments(runner.input),
      ...VIDEO_ONLY,
      ...limit,
      '-vf',
      filters.join(),
      '-f',
      'rawvideo',
      runner.output,
    ];
    const log = new FrameLog();
    const [stamps, whole]: [number[], Uint8Array<ArrayBuffer>[]] = [[], []];
    let [data, filled] = [takeBuffer(size), 0];
    for await (const printed of runner.run(args)) {
      if (typeof printed === 'string') {
        const time = log.read(printed);
        if (time !== undefined) stamps.push(time - origin);
      } else {
        for (let at = 0; at < printed.length; ) {
          const part = printed.subarray(at, at + wanted - filled);
          data.set(part, filled);
          at += part.length;
          filled += part.length;
          if (filled < wanted) continue;
          whole.push(data);
          [data, filled] = [takeBuffer(size), 0];
        }
      }
      while (stamps.length > 0 && whole.length > 0)
        yield {
          ...size,
          color,
          data: whole.shift() as Uint8Array<ArrayBuffer>,
          timestampUs: Math.max(0, Math.round(1e6 * (stamps.shift() as number))),
        };
    }
  }

  /** The time of the frame that shows at `time`. */
  const showingAt = (time: number) =>
    time > scanned ? time - 1 / rate.fps + 2 * slack : (times.findLast((each) => each <= time + slack) ?? 0);

  return {
    info: {
      ...size,
      ...rate,
      seconds,
      captureFps: found.ownCaptureFps ?? captureRateOf(found.androidFps, rate.fps),
      scaledFrom: sameSize(size, found.size) ? undefined : found.size,
    },
    async *frames({ start, end }) {
      const most = Math.max(4, Math.floor(MOST_RUN_BYTES / frameBytes(size)));
      let lastUs = -1;
      for (let from = showingAt(start), count = FIRST_RUN_FRAMES; ; count *= 3) {
        const asked = runner.canWait
          ? Infinity
          : Math.min(count, most, Math.ceil((end - from) * rate.fps) + 2);
        const due = times.find((each) => each >= from - slack) ?? from + 1 / rate.fps;
        let got = 0;
        for await (const picture of decode(from, asked)) {
          const time = picture.timestampUs / 1e6;
          if (got === 0 && from > margin && time > due + 0.6 / rate.fps) break;
          got++;
          if (time >= end - slack && lastUs >= 0) return;
          if (picture.timestampUs > lastUs) {
            lastUs = picture.timestampUs;
            yield picture;
          } else {
            recycle(picture.data);
          }
        }
        const next = lastUs / 1e6 + 2 * slack;
        if (got === 0 && from > margin && due < seconds - 0.5 / rate.fps) margin *= 4;
        else if (got < asked || next <= from) break;
        else from = next;
      }
      if (lastUs < 0 && start === 0) throw noFrames();
    },
    close: () => runner.close(),
  };
}
