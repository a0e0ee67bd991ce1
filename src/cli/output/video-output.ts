// Writes a video under a passing name, which becomes the real one only when it is whole.
import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { countWholeFrames } from '../../media/formats/ffmpeg/probe.ts';
import type { Picture } from '../../media/picture.ts';
import { ffmpegFor } from '../ffmpeg/choose.ts';
import { FORMATS, type Format, type Sink, type Timing } from './sinks.ts';

export class VideoOutput {
  private readonly path: string;
  private readonly partial: string;
  private readonly format: Format;
  private sink: Sink | undefined;
  private firstUs = 0;
  frames = 0;

  constructor(
    private readonly name: string,
    private readonly overwrite: boolean,
  ) {
    this.path = resolve(name);
    this.format = FORMATS[extname(name).toLowerCase()];
    if (!this.format)
      throw new Error(`${JSON.stringify(name)} must end in one of ${Object.keys(FORMATS).join(', ')}.`);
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

  get needsEvenSides(): boolean {
    return this.format.needsEvenSides;
  }

  /** The first picture and its timing set those of the file. */
  async add(picture: Picture, timing: Timing): Promise<void> {
    if (!this.sink) this.firstUs = picture.timestampUs;
    this.sink ??= await this.format.open(this.partial, picture, timing);
    await this.sink.add(picture, (timing.slowdown * (picture.timestampUs - this.firstUs)) / 1e6);
    this.frames++;
  }

  /** FFmpeg can exit with 0 after a failed write, so the file is read back before it replaces anything. Returns its frames. */
  async finish(): Promise<number> {
    if (!this.sink) throw new Error('no frame could be read between --start and --end.');
    const wanted = await this.sink.finish();
    const descriptor = openSync(this.partial, 'r+');
    fsyncSync(descriptor);
    closeSync(descriptor);
    const reader = ffmpegFor(this.partial);
    const written = await countWholeFrames(reader).finally(() => reader.close());
    if (written !== wanted)
      throw new Error(
        `${JSON.stringify(this.name)} was not written: only ${written} of ${wanted} frames can be read back. Check the room on the disk.`,
      );
    this.checkFree();
    renameSync(this.partial, this.path);
    return written;
  }

  private checkFree(): void {
    if (!this.overwrite && existsSync(this.path))
      throw new Error(`${JSON.stringify(this.name)} exists. Choose another name, or add --overwrite.`);
  }
}
