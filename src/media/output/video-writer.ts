import { Converter } from '../convert.ts';
import { losslessEncoder, mjpgEncoder } from '../formats/avi/encoders.ts';
import type { Sound } from '../formats/mp4-webm/finish.ts';
import type { Picture } from '../picture.ts';
import { BT601 } from '../picture.ts';
import { ProblemError } from '../problem.ts';
import { writeTag } from '../tag.ts';
import { type Disk, openDisk } from './disk.ts';
import { type Encoder, FORMATS, type FormatName, needsEvenSides, type StreamInfo } from './formats.ts';
import { deleteKeptVideo, idOfCopy, type KeptVideo, newVideoId, toKeptVideo } from './kept-videos.ts';
import { SideBySide } from './side-by-side.ts';

export interface VideoOptions {
  readonly format: FormatName;
  /** The file's name, without its extension. */
  readonly stem: string;
  /** The rate it plays at, and the rate it was shot at. */
  readonly fps: number;
  readonly captureFps: number;
  readonly isMagnified: boolean;
  readonly monochrome?: boolean;
  readonly timeScale?: number;
  readonly sound?: Sound;
}

const compressed = () => import('../formats/mp4-webm/encoder.ts');

async function gifEncoder(disk: Disk, { fps, timeScale, isMagnified }: StreamInfo): Promise<Encoder> {
  const { GifWriter } = await import('../formats/gif/encoder.ts');
  let [length, count, firstUs] = [0, 0, undefined as number | undefined];
  const gif = new GifWriter(await Converter.create(), isMagnified, (bytes) => {
    disk.write(bytes, length);
    length += bytes.length;
  });
  return {
    async add(picture) {
      firstUs ??= picture.timestampUs;
      gif.add(
        picture,
        1 / fps + (timeScale ? (timeScale * (picture.timestampUs - firstUs)) / 1e6 : count++ / fps),
      );
    },
    get frames() {
      return gif.frames;
    },
    finish: async () => gif.finish(),
  };
}

const ENCODERS: Record<FormatName, (disk: Disk, info: StreamInfo) => Encoder | Promise<Encoder>> = {
  mp4: async (disk, info) => (await compressed()).compressedEncoder('mp4', disk, info),
  webm: async (disk, info) => (await compressed()).compressedEncoder('webm', disk, info),
  mjpg: mjpgEncoder,
  lossless: losslessEncoder,
  gif: gifEncoder,
};

/** The format asked for, or WebM where the browser has no H.264 encoder for it. */
async function usableFormat(format: FormatName, info: StreamInfo): Promise<FormatName> {
  if (format !== 'mp4' && format !== 'webm') return format;
  const { canEncode } = await compressed();
  for (const candidate of new Set([format, 'webm'] as const))
    if (await canEncode(candidate, info)) return candidate;
  throw new ProblemError(
    `This browser has no encoder for ${FORMATS[format].label} at ${info.width}×${info.height}. Choose AVI, or a lower resolution.`,
  );
}

/** Streams frames to a kept video, at a constant rate. */
export class VideoWriter {
  frames = 0;

  private constructor(
    readonly id: string,
    readonly format: FormatName,
    private readonly disk: Disk,
    private readonly encoder: Encoder,
    private readonly lay: (pictures: readonly Picture[]) => Picture,
    private readonly info: StreamInfo,
    private readonly options: VideoOptions,
  ) {}

  /** `first` sets the size and the colors, and is not written. */
  static async open(first: readonly Picture[], options: VideoOptions): Promise<VideoWriter> {
    const { color } = first[0];
    const layout = new SideBySide(first[0], first.length, needsEvenSides(options.format));
    const info = {
      width: layout.width,
      height: layout.height,
      color,
      fps: options.fps,
      timeScale: options.timeScale,
      comment: writeTag(
        options.captureFps,
        options.format === 'lossless' ? BT601 : color,
        options.isMagnified,
      ),
      isMagnified: options.isMagnified,
    };
    const format = await usableFormat(options.format, info);
    const id = newVideoId(options.stem, FORMATS[format].extension);
    const disk = await openDisk(id);
    const lay = (pictures: readonly Picture[]) => layout.lay(pictures, options.monochrome ?? false);
    return new VideoWriter(id, format, disk, await ENCODERS[format](disk, info), lay, info, options);
  }

  /** Of the `frames`, those that the file holds. */
  get held(): number {
    return this.encoder.frames ?? this.frames;
  }

  /** One frame, of as many pictures as the first. They stay the caller's. */
  async add(pictures: readonly Picture[]): Promise<void> {
    await this.encoder.add({ ...this.lay(pictures), timestampUs: pictures[0].timestampUs });
    this.frames++;
  }

  /** Gives what was written even when the end could not be, with the reason. */
  async finish(): Promise<{ kept: KeptVideo; error?: unknown }> {
    const error = await this.encoder.finish().catch((cause: unknown) => cause);
    const kept = toKeptVideo(this.id, await this.disk.close());
    return { kept: error ? kept : await this.rewrite(kept), error };
  }

  /** What was written survives a crash, but editors and phones want an ordinary file. If that fails, the first stays. */
  private async rewrite(first: KeptVideo): Promise<KeptVideo> {
    const { format, info, options } = this;
    if (format !== 'mp4' && !(format === 'webm' && options.sound)) return first;
    const id = idOfCopy(first.id);
    const disk = await openDisk(id).catch(() => undefined);
    if (!disk) return first;
    const isDone = await import('../formats/mp4-webm/finish.ts')
      .then(({ finishVideo }) =>
        finishVideo(
          first.file,
          format,
          disk,
          info.comment,
          info.timeScale ? undefined : info.fps,
          options.sound,
        ),
      )
      .then(
        () => true,
        () => false,
      );
    const second = toKeptVideo(id, await disk.close());
    await deleteKeptVideo(isDone ? first.id : id).catch(() => {});
    return isDone ? second : first;
  }
}
