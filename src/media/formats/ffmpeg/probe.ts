// What FFmpeg says of a file.
import type { Size } from '../../../engine/image/frame.ts';
import { noFrames, noPicture } from '../../files/video-file.ts';
import type { Color } from '../../picture.ts';
import { ProblemError } from '../../problem.ts';
import { readTag, validRate } from '../../tag.ts';
import { RunFailure, type Runner } from './runner.ts';

/** Playlists and patterns are left out: they name other files, or addresses. Sound is here for its message. */
const FORMATS =
  'mov,matroska,avi,mpegts,mpeg,mpegvideo,m4v,h264,hevc,ogg,asf,flv,gif,apng,dv,mxf,nut,ivf,yuv4mpegpipe,mjpeg,jpeg_pipe,cine,wav,mp3,flac,aac';
/** Where FFmpeg cannot wait, so that opening stays quick. */
const MOST_SCANNED = 20_000;
const MOST_PIXELS = 8192 * 8192;

export const inputArguments = (input: string): string[] => [
  '-protocol_whitelist',
  'file',
  '-format_whitelist',
  FORMATS,
  '-i',
  input,
];

/** The first video that is no cover picture. */
export const VIDEO_ONLY = ['-map', '0:V:0', '-fps_mode', 'passthrough'];

export interface Probe {
  /** Upright, with square pixels. */
  readonly size: Size;
  readonly color: Color;
  /** The first frame's time, and the file's start, in the file's own seconds. */
  readonly origin: number;
  readonly start: number;
  /** Of the frames, from the first; sorted. It may stop short of `statedSeconds`. */
  readonly times: readonly number[];
  readonly isComplete: boolean;
  /** Seconds of those that come before the first key frame, and cannot be decoded. */
  readonly skipped: number;
  readonly statedSeconds: number | undefined;
  /** Its timestamps start again, as in joined recordings. FFmpeg mends them, but then cannot seek. */
  readonly isJoined: boolean;
  /** Fields may be packets of their own, so `times` may not count the frames. */
  readonly isInterlaced: boolean;
  /** A bare stream, to which FFmpeg gives 25 fps. */
  readonly isUntimed: boolean;
  readonly pixelFormat: string;
  /** It is 8-bit 4:2:0 in the limited range already, as nearly all video is. */
  readonly isLimitedRange: boolean;
  readonly hasSound: boolean;
  readonly transfer: string | undefined;
  readonly comment: string | undefined;
  readonly androidFps: number | undefined;
}

/** A line of the `showinfo` filter gives a frame's time in the unit that an earlier line gave. */
export class FrameLog {
  private unit = 0;

  read(line: string): number | undefined {
    const unit = /showinfo.*config in time_base: (\d+)\/(\d+)/.exec(line);
    if (unit) this.unit = Number(unit[1]) / Number(unit[2]);
    const frame = /showinfo.* n: *\d+ pts: *(\S+)/.exec(line);
    return frame ? Number(frame[1]) * this.unit : undefined;
  }
}

/** Options that keep a file's own timestamps, unless they need mending. */
export const timeArguments = (isJoined: boolean): string[] => (isJoined ? [] : ['-copyts']);

/** `ending` is set if the run failed. */
async function collect(runner: Runner, args: string[], isJoined = false) {
  const [lines, parts]: [string[], string[]] = [[], []];
  let ending: RunFailure['ending'] | undefined;
  try {
    for await (const printed of runner.run([
      '-hide_banner',
      '-nostats',
      ...timeArguments(isJoined),
      '-max_pixels',
      String(MOST_PIXELS),
      ...inputArguments(runner.input),
      ...VIDEO_ONLY,
      ...args,
      runner.output,
    ])) {
      if (typeof printed !== 'string') parts.push(new TextDecoder().decode(printed));
      else if (lines.length < 2000) lines.push(printed);
    }
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error;
    ({ ending } = error);
    if (typeof ending === 'string')
      throw new ProblemError(`FFmpeg was stopped (${ending}). Try again, with more memory free.`);
  }
  return { log: lines.join('\n'), text: parts.join(''), ending };
}

function refusal(log: string, { isBuiltIn }: Runner): ProblemError {
  const codec = /Stream #.*Video: (\w+)/.exec(log)?.[1];
  if (/Decoder \(codec \w+\) not found|no decoder found|hardware accelerated AV1/i.test(log))
    return new ProblemError(
      `Its video is ${codec?.toUpperCase()}, which ${isBuiltIn ? 'the built-in' : 'this system’s'} FFmpeg cannot decode. Convert it to H.264, or run the eulerscope command with an FFmpeg that can.`,
    );
  const option = /Unrecognized option '(\w+)'/.exec(log)?.[1];
  if (option)
    return new ProblemError(
      `This system’s FFmpeg has no option -${option}. Take it off the PATH, and the built-in one is used.`,
    );
  if (/Picture size \d+x\d+ (exceeds|is invalid)/.test(log) && !/Picture size 0x0/.test(log))
    return new ProblemError('Its pictures are past the limit of 8192×8192. Scale it down.');
  // A low score means that only its name made it an MP4.
  if (/moov atom not found/.test(log) && !/only with low score/.test(log))
    return new ProblemError(
      'Its index is missing, as when a copy or a recording is cut short. Copy the whole file again.',
    );
  if (/Stream #.*Video:(?!.*attached pic)/.test(log)) return noFrames();
  if (/Stream #.*Audio:/.test(log)) return noPicture();
  return new ProblemError(
    'It is not a video in any format that is read here. Convert it to MP4 or to a TIFF stack. For numbered pictures, choose them all at once.',
  );
}

/** Packets that an edit list hides carry this flag. */
const DISCARDED = 4;

/** A phone's frame may be due before it is decoded, and FFmpeg then guesses at its time. So decoding is moved earlier. */
const EARLIER_DECODING = ['-bsf:v', 'setts=pts=PTS:dts=DTS-1e9'];

/** A jump of more seconds than this is a break in the timestamps, as FFmpeg takes it. */
const LONGEST_JUMP = 10;

async function scanTimes(
  runner: Runner,
  isJoined = false,
  mending: readonly string[] = [],
): Promise<Pick<Probe, 'times' | 'isComplete' | 'isJoined'> & { first: number }> {
  const limit = runner.canWait ? [] : ['-frames:v', String(MOST_SCANNED)];
  const { text, log } = await collect(
    runner,
    [...limit, '-c', 'copy', '-copyinkf', ...mending, '-f', 'framecrc'],
    isJoined,
  );
  if (mending.length === 0 && /Invalid DTS/.test(log)) return scanTimes(runner, isJoined, EARLIER_DECODING);
  const [, count, per] = /#tb 0: (\d+)\/(\d+)/.exec(text) ?? [];
  const packets = [...text.matchAll(/^0, *(-?\d+), *(-?\d+),[^\n]*?(?:F=0x(\w+)[^\n]*)?$/gm)];
  const isTimed = (stamp: string) => Math.abs(Number(stamp)) < 2 ** 62;
  const column = packets.every((packet) => isTimed(packet[2])) ? 2 : 1;
  const times = packets
    .filter((packet) => isTimed(packet[column]) && !(Number.parseInt(packet[3] ?? '0', 16) & DISCARDED))
    .map((packet) => (Number(packet[column]) * Number(count)) / Number(per))
    .sort((a, b) => a - b);
  const hasBreak =
    /Non-monoton/i.test(log) ||
    times.some((time, at) => time - times[at - 1] > LONGEST_JUMP) ||
    packets.some(
      (packet, at) => at > 0 && isTimed(packet[1]) && Number(packet[1]) < Number(packets[at - 1][1]),
    );
  if (!isJoined && hasBreak && /^Input #0, mpeg(ts)?,/m.test(log)) return scanTimes(runner, true);
  return {
    isJoined,
    first: times[0] ?? 0,
    times: times.map((time) => time - times[0]),
    isComplete: runner.canWait || packets.length < MOST_SCANNED,
  };
}

/** The frames that a file holds, counted without decoding them. 0 if FFmpeg finds a fault in it. */
export async function countWholeFrames(runner: Runner): Promise<number> {
  const { log, text, ending } = await collect(runner, ['-v', 'error', '-c', 'copy', '-f', 'framecrc']);
  return ending || /\S/.test(log.replace(/^Aborted.*/gm, '')) ? 0 : (text.match(/^0,/gm)?.length ?? 0);
}

export const isYuv = (pixelFormat: string): boolean => /^(yuv|nv|p0|uyvy|yuyv)/.test(pixelFormat);

export async function probe(runner: Runner): Promise<Probe> {
  const first = collect(runner, ['-frames:v', '1', '-vf', 'showinfo=checksum=0', '-f', 'null']);
  // The two runs overlap where they can. After a refusal, nobody waits for the second.
  const scan = runner.isBuiltIn ? undefined : scanTimes(runner);
  scan?.catch(() => {});
  const { log } = await first;
  const frames = new FrameLog();
  const origin = log
    .split('\n')
    .map((line) => frames.read(line))
    .find((time) => time !== undefined);
  const frame = /showinfo.* fmt:(\w+) .*sar:(\d+)\/(\d+) s:(\d+)x(\d+)/.exec(log);
  if (origin === undefined || !frame) throw refusal(log, runner);
  const [across, down, width, height] = frame.slice(2).map(Number);
  const shape = across / down || 1;
  const size = {
    width: Math.round(width * Math.max(1, shape)),
    height: Math.round(height / Math.min(1, shape)),
  };

  const comment = /^ +comment *: (.*)$/im.exec(log)?.[1];
  const space = /color_space:(\w+)/.exec(log)?.[1] ?? 'unknown';
  // With no tag, players take high definition for BT.709.
  const isWide =
    space === 'unknown'
      ? Math.min(width, height) >= 720 && !/^Input #0, avi/m.test(log)
      : /bt709|bt2020/.test(space);
  const [, hours, minutes, seconds] = /Duration: (\d+):(\d+):([\d.]+)/.exec(log)?.map(Number) ?? [];
  const isOurAvi = frame[1] === 'yuv420p' && /Video: rawvideo/.test(log);
  const start = Number(/, start: (-?[\d.]+)/.exec(log)?.[1] ?? 0);
  const scanned = await (scan ?? scanTimes(runner));
  if (scanned.times.length < 2 && /^Input #0, jpeg_pipe/m.test(log)) throw refusal('', runner);
  const transfer = /color_trc:(arib-std-b67|smpte2084)/.exec(log)?.[1];
  // Mended timestamps count from the file's start.
  const shift = scanned.isJoined ? start : 0;
  return {
    size,
    color: (isOurAvi && readTag(comment).color) || {
      matrix: transfer || (isWide && isYuv(frame[1])) ? 'bt709' : 'bt601',
      fullRange: false,
    },
    origin: (origin || 0) - shift,
    start: start - shift,
    ...scanned,
    skipped: Math.max(0, (origin || 0) - shift - scanned.first),
    isInterlaced: /Video: .*(top|bottom) (coded )?first/.test(log),
    isUntimed: /^Input #0, (mjpeg|jpeg_pipe|h264|hevc|m4v),/m.test(log) && /Video: .* 25 (fps|tbr)/.test(log),
    pixelFormat: frame[1],
    isLimitedRange: frame[1] === 'yuv420p' && /color_range:(tv|unknown)/.test(log),
    hasSound: /Stream #.*Audio:/.test(log),
    transfer,
    statedSeconds: 3600 * hours + 60 * minutes + seconds || undefined,
    comment,
    androidFps: validRate(Number(/com\.android\.capture\.fps *: (.*)/.exec(log)?.[1])),
  };
}
