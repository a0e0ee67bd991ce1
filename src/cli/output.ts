// Writes a video under a passing name, which becomes the real one only when it is whole.
import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { VideoInfo } from '../media/files/video-file.ts';
import { fraction, join as joinFields } from '../media/formats/avi/muxer.ts';
import { countWholeFrames, inputArguments } from '../media/formats/ffmpeg/probe.ts';
import { BT601, type Picture } from '../media/picture.ts';
import { writeTag } from '../media/tag.ts';
import type { Encoding, Ffmpeg } from './ffmpeg/ffmpeg.ts';

const EVEN = '-vf pad=ceil(iw/2)*2:ceil(ih/2)*2';
const H264 = `${EVEN} -c:v libx264 -preset veryfast -crf 16 -pix_fmt yuv420p -c:a aac`;
/** FFmpeg's options for each extension. */
const FORMATS: Record<string, string> = {
  '.mp4': `${H264} -movflags +faststart -f mp4`,
  '.mov': `${H264} -movflags +faststart -f mov`,
  '.mkv': `${H264} -f matroska`,
  '.webm': `${EVEN} -c:v libvpx -deadline good -cpu-used 4 -crf 6 -b:v 40M -c:a libvorbis -f webm`,
  '.avi': '-c:v rawvideo -pix_fmt yuv420p -c:a pcm_s16le -f avi',
};
/** Ticks a second, for frames that keep their own times. */
const FINE_RATE = 60_000;

export class VideoOutput {
  private readonly path: string;
  private readonly partial: string;
  private readonly options: string[];
  private encoding: Encoding | undefined;
  frames = 0;

  constructor(
    private readonly name: string,
    private readonly overwrite: boolean,
  ) {
    this.path = resolve(name);
    const options = FORMATS[extname(name).toLowerCase()];
    if (!options)
      throw new Error(`${JSON.stringify(name)} must end in one of ${Object.keys(FORMATS).join(', ')}.`);
    this.options = options.split(' ');
    this.checkFree();
    this.partial = join(dirname(this.path), `.${basename(name).slice(0, 60)}.${process.pid}.part`);
    try {
      writeFileSync(this.partial, '', { flag: 'wx' });
    } catch (error) {
      throw new Error(
        `${JSON.stringify(name)} cannot be written (${(error as NodeJS.ErrnoException).code}). Choose a folder that exists, and that you may write to.`,
      );
    }
    process.on('exit', () => rmSync(this.partial, { force: true }));
  }

  /** Frames go to FFmpeg as IVF, the simplest stream that carries their times. The sound comes from its input. */
  async add(picture: Picture, ffmpeg: Ffmpeg, info: VideoInfo, captureFps: number): Promise<void> {
    const isAvi = this.options.includes('avi');
    const keepsTimes = info.isVariable && !isAvi;
    if (!this.encoding) {
      const { width, height, color } = picture;
      const [rate, scale] = keepsTimes ? [FINE_RATE, 1] : fraction(info.fps);
      const matrix = color.matrix === 'bt709' ? 'bt709' : 'smpte170m';
      const range = color.fullRange ? 'pc' : 'tv';
      // An AVI has no tag for colors, so they are brought to those that players assume.
      const colors = isAvi
        ? ['-vf', `scale=in_color_matrix=${matrix}:in_range=${range}:out_color_matrix=smpte170m:out_range=tv`]
        : ['-colorspace', matrix, '-color_range', range];
      const comment = `comment=${writeTag(captureFps, isAvi ? BT601 : color)}`;
      this.encoding = ffmpeg.encode(this.partial, (feed, file) => [
        ...`-v error -f ivf -probesize 32 -i ${feed}`.split(' '),
        ...inputArguments(ffmpeg.input),
        ...`-map 0:v -map 1:a:0? -map_metadata -1 -vsync passthrough -enc_time_base:v ${scale}/${rate}`.split(
          ' ',
        ),
        ...colors,
        '-metadata',
        comment,
        ...this.options,
        file,
      ]);
      await this.encoding.feed(
        joinFields(['DKIF', 32 << 16, 'I420', width + height * 65536, rate, scale, 0, 0]),
      );
    }
    await this.encoding.feed(
      joinFields([
        picture.data.length,
        keepsTimes ? Math.round((FINE_RATE * picture.timestampUs) / 1e6) : this.frames,
        0,
      ]),
    );
    await this.encoding.feed(picture.data);
    this.frames++;
  }

  /** FFmpeg can exit with 0 after a failed write, so the file is read back before it replaces anything. */
  async finish(open: (path: string) => Ffmpeg): Promise<void> {
    await this.encoding?.finish();
    const descriptor = openSync(this.partial, 'r+');
    fsyncSync(descriptor);
    closeSync(descriptor);
    const reader = open(this.partial);
    const written = await countWholeFrames(reader).finally(() => reader.close());
    if (written !== this.frames)
      throw new Error(
        `${JSON.stringify(this.name)} was not written: only ${written} of ${this.frames} frames can be read back. Check the room on the disk.`,
      );
    this.checkFree();
    renameSync(this.partial, this.path);
  }

  private checkFree(): void {
    if (!this.overwrite && existsSync(this.path))
      throw new Error(`${JSON.stringify(this.name)} exists. Choose another name, or add --overwrite.`);
  }
}
