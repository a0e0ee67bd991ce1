import { deleteKeptVideo } from '../../media/output/kept-videos.ts';
import { type VideoOptions, VideoWriter } from '../../media/output/video-writer.ts';
import type { Picture } from '../../media/picture.ts';
import { toProblem } from '../../media/problem.ts';
import type { Outcome } from './messages.ts';

/** A video that is opened by its first frame, and handed over however the work ends. */
export class Output {
  private writer: VideoWriter | undefined;

  constructor(private readonly options: VideoOptions) {}

  get frames(): number {
    return this.writer?.frames ?? 0;
  }

  async add(pictures: readonly Picture[]): Promise<void> {
    this.writer ??= await VideoWriter.open(pictures, this.options);
    await this.writer.add(pictures);
  }

  async finishAfter(work: Promise<unknown>): Promise<Omit<Outcome, 'lost'>> {
    const failure = await work.then(
      () => undefined,
      (error: unknown) => error,
    );
    const { kept, error } = (await this.writer?.finish()) ?? {};
    const cause = failure ?? error;
    const isEmpty = this.frames === 0 || !kept?.file.size;
    if (kept && isEmpty) await deleteKeptVideo(kept.id);
    return {
      kept: isEmpty ? undefined : kept,
      format: this.writer?.format,
      frames: this.writer?.held ?? 0,
      isUnfinished: error !== undefined,
      problem: cause ? toProblem(cause) : undefined,
    };
  }
}
