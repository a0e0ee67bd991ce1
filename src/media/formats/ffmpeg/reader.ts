// Any other video, through FFmpeg.
import { area, frameBytes, sameSize } from '../../../engine/image/frame.ts';
import { fitLimit } from '../../convert.ts';
import {
  describeLevels,
  type Levels,
  levelsOf,
  type Range,
  rangeOf,
  sampledIndexes,
} from '../../files/levels.ts';
import { captureRateOf, NO_RATE, rateOf } from '../../files/timing.ts';
import { noFrames, type VideoFile } from '../../files/video-file.ts';
import { recycle, takeBuffer } from '../../picture.ts';
import { ProblemError } from '../../problem.ts';
import { readTag } from '../../tag.ts';
import { decodeRaw, type Trouble } from './decode.ts';
import { conversionFilters, DEEP_TOP, deepFormat } from './filters.ts';
import { type Probe, probe } from './probe.ts';
import type { Runner } from './runner.ts';

/** Where FFmpeg cannot wait, runs start this short and grow to this much. */
const [FIRST_RUN_FRAMES, MOST_RUN_BYTES] = [24, 128 << 20];
/** Seeking starts this far before a frame. In a file with no index it may land late, and then goes further back. */
const FIRST_MARGIN_SECONDS = 0.25;
/** Of a frame that is sampled for its levels. */
const SAMPLE_SIDE = 400;
/** An index may list this many seconds of frames at its end that draw nothing. */
const IDLE_END_SECONDS = 1;

export interface FfmpegVideo extends VideoFile {
  /** Seconds of sound before the first frame. Undefined: it has none. */
  readonly soundLead: number | undefined;
}

async function findLevels(runner: Runner, found: Probe): Promise<Levels | undefined> {
  const format = deepFormat(found);
  if (!format) return undefined;
  const [width, height] = [found.size.width, found.size.height].map((side) => Math.min(side, SAMPLE_SIDE));
  const bytes = width * height * (format === 'gray16le' ? 2 : 6);
  const filters = [`format=${format}`, `scale=${width}:${height}:flags=neighbor`, `format=${format}`];
  const ranges: Range[] = [];
  for (const at of sampledIndexes(found.times.length)) {
    const job = {
      seek: found.times[at] || undefined,
      filters,
      count: 1,
      bytes,
      allocate: () => new Uint8Array(bytes),
    };
    for await (const { data } of decodeRaw(runner, found, job))
      ranges.push(rangeOf(new Uint16Array(data.buffer)));
  }
  return levelsOf(ranges, DEEP_TOP);
}

/** Damage makes FFmpeg complain and go on. A run that fails, or stops with no complaint, is no fault of the file. */
function checkEnding(
  { complaint, failure }: Trouble,
  reached: number,
  last: number,
  hasSought: boolean,
): void {
  const isKilled = typeof failure?.ending === 'string';
  // A seek past the last frame gives none, which some versions take for a failure.
  const hasFailed = failure
    ? reached < last && !hasSought
    : !complaint && !hasSought && reached < last - IDLE_END_SECONDS;
  if (isKilled || hasFailed)
    throw new ProblemError(
      `The decoder stopped at ${Math.max(0, reached).toFixed(1)} of ${last.toFixed(1)} s (${[failure?.message, complaint].filter(Boolean).join(': ') || 'it gave no reason'}). Try again, with more memory free.`,
    );
}

async function describe(runner: Runner, isLumaOnly: boolean): Promise<FfmpegVideo> {
  const found = await probe(runner);
  const levels = await findLevels(runner, found);
  const { color, origin, times, isComplete } = found;
  const size = fitLimit(found.size);
  const rate = rateOf(times);
  const scanned = (times.at(-1) ?? 0) + 1 / rate.fps;
  const seconds = isComplete ? scanned : Math.max(scanned, found.statedSeconds ?? 0);
  const closest = times.reduce(
    (least, time, at) => Math.min(least, time - times[at - 1] || Infinity),
    Infinity,
  );
  const slack = Math.max(1e-6, Math.min(1e-3, 0.05 / rate.fps, closest / 3));
  const conversion = [...conversionFilters(found, size, levels), ...(isLumaOnly ? ['extractplanes=y'] : [])];
  const damage = { hasComplained: false, hasConcealed: false };
  let margin = found.isJoined ? Infinity : FIRST_MARGIN_SECONDS;

  /** The time of the frame that shows at `time`. */
  const showingAt = (time: number) =>
    time > scanned ? time - 1 / rate.fps + 2 * slack : (times.findLast((each) => each <= time + slack) ?? 0);

  return {
    info: {
      ...size,
      ...rate,
      seconds,
      frameCount: isComplete && !found.isInterlaced ? new Set(times).size : undefined,
      ...(found.isUntimed
        ? NO_RATE
        : captureRateOf(readTag(found.comment).captureFps, found.androidFps, rate.fps)),
      scaledFrom: sameSize(size, found.size) ? undefined : found.size,
      notes: levels ? [describeLevels(levels)] : [],
    },
    damage,
    comment: found.comment,
    times: isComplete ? times : undefined,
    soundLead: found.hasSound ? origin - found.start : undefined,
    async *frames({ start, end }) {
      const most = Math.max(4, Math.floor(MOST_RUN_BYTES / frameBytes(size)));
      let lastUs = -1;
      for (let from = showingAt(start), count = FIRST_RUN_FRAMES; ; count *= 3) {
        const asked = runner.canWait
          ? Infinity
          : Math.min(count, most, Math.ceil((end - from) * rate.fps) + 2);
        const due = times.find((each) => each >= from - slack) ?? from + 1 / rate.fps;
        const seeks = from > margin;
        const job = {
          seek: seeks ? from - margin : undefined,
          filters: [
            'yadif=deint=interlaced',
            `trim=start=${(origin + from - slack).toFixed(6)}`,
            ...conversion,
          ],
          count: asked,
          bytes: isLumaOnly ? area(size) : frameBytes(size),
          allocate: () => takeBuffer(size),
        };
        const trouble: Trouble = {};
        let got = 0;
        for await (const { data, seconds: time } of decodeRaw(runner, found, job, trouble)) {
          if (got === 0 && seeks && time > due + 0.6 / rate.fps) break;
          got++;
          if (time >= end - slack && lastUs >= 0) return;
          const timestampUs = Math.max(0, Math.round(1e6 * time));
          if (timestampUs > lastUs) {
            lastUs = timestampUs;
            yield { ...size, color, data, timestampUs };
          } else {
            recycle(data);
          }
        }
        damage.hasComplained ||= trouble.complaint !== undefined;
        damage.hasConcealed ||= trouble.hasConcealed ?? false;
        if (got < asked)
          checkEnding(
            trouble,
            Math.max(from, lastUs / 1e6) + 2 * slack,
            (times.at(-1) ?? 0) - found.skipped,
            seeks && got === 0,
          );
        const next = lastUs / 1e6 + 2 * slack;
        if (got === 0 && seeks && due < seconds - 0.5 / rate.fps) margin *= 4;
        else if (got < asked || next <= from) break;
        else from = next;
      }
      if (lastUs < 0 && start === 0) throw noFrames();
    },
    close: () => runner.close(),
  };
}

/** With `isLumaOnly`, the frames' color is left as any bytes, which spares a third of the copying. */
export function openWithFfmpeg(runner: Runner, isLumaOnly = false): Promise<FfmpegVideo> {
  return describe(runner, isLumaOnly).catch((error) => {
    runner.close();
    throw error;
  });
}
