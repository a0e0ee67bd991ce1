// The encoders behind each kind of output file.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { area, type Size } from '../../engine/image/frame.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { fraction, join } from '../../media/formats/avi/muxer.ts';
import { inputArguments } from '../../media/formats/ffmpeg/probe.ts';
import { GifWriter } from '../../media/formats/gif/encoder.ts';
import { BT601, type Picture } from '../../media/picture.ts';
import { Reshaper } from '../../media/reshape.ts';
import { writeTag } from '../../media/tag.ts';
import { ffmpegFor } from '../ffmpeg/choose.ts';
import { encoderFailure } from '../ffmpeg/ffmpeg.ts';
import type { SoundSource } from '../input.ts';

export interface Timing {
  /** The rate it plays at, and the rate it was shot at. */
  readonly fps: number;
  readonly captureFps: number;
  /** Seconds of the output to one of the pictures' timestamps. */
  readonly slowdown: number;
  /** Each frame keeps its own time. */
  readonly isVariable: boolean;
  readonly isMagnified: boolean;
  readonly sound: SoundSource | undefined;
  /** Where the sound is cut, by the pictures' timestamps. */
  readonly end: number;
}

export interface Sink {
  /** `seconds` count from the output's start. */
  add(picture: Picture, seconds: number): Promise<void>;
  /** Returns the frames that the file must hold. */
  finish(): Promise<number>;
}

export interface Format {
  readonly needsEvenSides: boolean;
  open(path: string, first: Picture, timing: Timing): Promise<Sink>;
}

interface Container {
  readonly encoder?: string;
  readonly options: string;
  /** Further options, for frames of this size. */
  tuning?(size: Size): string;
  /** The first that FFmpeg has is taken, and the last in any case. */
  readonly sound: readonly string[];
  /** It has no tag for the matrix, or its codec knows only BT.601. */
  readonly isBt601?: boolean;
  readonly hasConstantRate?: boolean;
}

/** Ticks a second, for frames that keep their own times. */
const FINE_RATE = 60_000;
/** That many encode faster than the engine can feed them, and each holds frames of its own. */
const MOST_THREADS = 8;
const words = (text: string) => text.split(' ');

/** The frames are tagged before any filter sees them, since FFmpeg 7.1 and later convert to the output's tags. */
function colorArguments({ color }: Picture, isBt601 = false): string[] {
  const [matrix, range] = [color.matrix === 'bt709' ? 'bt709' : 'smpte170m', color.fullRange ? 'pc' : 'tv'];
  const tagged = `setparams=colorspace=${matrix}:range=${range}`;
  if (!isBt601 || (color.matrix === 'bt601' && !color.fullRange))
    return words(`-vf ${tagged} -colorspace ${matrix} -color_range ${range}`);
  // By way of 16-bit RGB, since FFmpeg's direct change of matrix rounds to 8 bits twice.
  const flags = 'flags=accurate_rnd+full_chroma_int';
  const convert = `scale=${flags}:in_color_matrix=${matrix}:in_range=${range},format=gbrp16le,scale=${flags}:out_color_matrix=smpte170m:out_range=tv`;
  return words(
    `-vf ${tagged},${convert},format=yuv420p,setparams=colorspace=smpte170m:range=tv -colorspace smpte170m -color_range tv`,
  );
}

/** Frames go to FFmpeg as IVF, the simplest stream that carries their times. */
const throughFfmpeg = (container: Container): Format => ({
  needsEvenSides: container.encoder !== undefined,
  async open(path, first, { fps, captureFps, isVariable, isMagnified, sound, end }) {
    const ffmpeg = ffmpegFor(sound?.path ?? path, container.encoder);
    const [rate, scale] = isVariable && !container.hasConstantRate ? [FINE_RATE, 1] : fraction(fps);
    const start = first.timestampUs / 1e6;
    const codec = container.sound.find((name) => ffmpeg.hasEncoder(name)) ?? container.sound.at(-1);
    // The sound is moved to where the first frame is at 0, and then cut or padded to start there.
    const fitSound = `aresample=async=1:first_pts=0${end < Infinity ? `,atrim=end=${end - start}` : ''}`;
    const encoding = ffmpeg.encode(path, (feed, file) => [
      ...words(`-v error -f ivf -probesize 32 -i ${feed}`),
      ...(sound
        ? [
            ...inputArguments(ffmpeg.input),
            ...words(
              `-map 0:v -map 1:a:0? -af asetpts=PTS-${(sound.lead + start).toFixed(6)}/TB,atrim=start=0,${fitSound} -c:a ${codec}`,
            ),
          ]
        : []),
      ...words(`-map_metadata -1 -fps_mode passthrough -enc_time_base:v ${scale}/${rate}`),
      ...colorArguments(first, container.isBt601),
      '-metadata',
      `comment=${writeTag(captureFps, container.isBt601 ? BT601 : first.color, isMagnified)}`,
      ...(container.encoder ? ['-c:v', container.encoder] : []),
      ...(ffmpeg.isBuiltIn ? [] : ['-threads', String(Math.min(MOST_THREADS, availableParallelism()))]),
      ...words(`-pix_fmt yuv420p ${container.options}`),
      ...(container.tuning ? words(container.tuning(first)) : []),
      file,
    ]);
    await encoding.feed(
      join(['DKIF', 32 << 16, 'I420', first.width + first.height * 65536, rate, scale, 0, 0]),
    );
    let [tick, count] = [-1, 0];
    return {
      async add({ data }, seconds) {
        tick = Math.max(tick + 1, Math.round((seconds * rate) / scale));
        count++;
        await encoding.feed(join([data.length, tick % 2 ** 32, Math.floor(tick / 2 ** 32)]));
        await encoding.feed(data);
      },
      finish: () => encoding.finish().then(() => count),
    };
  },
});

const gif: Format = {
  needsEvenSides: false,
  async open(path, _first, { fps, isMagnified }) {
    const descriptor = openSync(path, 'w');
    const writer = new GifWriter(new Reshaper(await loadKernels()), isMagnified, (bytes) => {
      try {
        writeFileSync(descriptor, bytes);
      } catch (error) {
        throw encoderFailure((error as Error).message);
      }
    });
    return {
      add: async (picture, seconds) => writer.add(picture, seconds + 1 / fps),
      async finish() {
        writer.finish();
        closeSync(descriptor);
        return writer.frames;
      },
    };
  },
};

/** x264 holds each frame that it looks ahead to, so large ones get fewer than its preset's ten: seven at 1080p. Four still span a run of its B-frames. */
const lookaheadFor = (size: Size) => Math.max(4, Math.min(10, Math.floor(15e6 / area(size))));

const h264 = (options: string) =>
  throughFfmpeg({
    encoder: 'libx264',
    options: `-preset veryfast -crf 16 ${options}`,
    // A queue of one frame after the lookahead keeps the threads busy.
    tuning: (size) => `-x264-params rc-lookahead=${lookaheadFor(size)}:sync-lookahead=1`,
    sound: ['aac'],
  });

/** By extension. */
export const FORMATS: Record<string, Format> = {
  '.mp4': h264('-movflags +faststart -f mp4'),
  '.mov': h264('-movflags +faststart -f mov'),
  '.mkv': h264('-f matroska'),
  '.webm': throughFfmpeg({
    encoder: 'libvpx',
    options: '-deadline good -cpu-used 4 -crf 6 -b:v 40M -f webm',
    sound: ['libvorbis', 'libopus', 'vorbis -strict experimental -ac 2'],
    isBt601: true,
  }),
  '.avi': throughFfmpeg({
    options: '-c:v rawvideo -f avi',
    sound: ['pcm_s16le'],
    isBt601: true,
    hasConstantRate: true,
  }),
  '.gif': gif,
};
