// A command's input, as the engine takes it, and what is to be said of it.
import type { Clip } from '../engine/clip/clip.ts';
import { clipOf } from '../media/files/clip.ts';
import { followMarkersIn } from '../media/files/markers.ts';
import { describeLoss, type FpsSource, notesOn, type TimeRange } from '../media/files/video-file.ts';
import { digits } from '../text/format.ts';
import { type NamedMarker, nameMarkers } from '../text/markers.ts';
import { mmPerPxOf, type Units } from '../text/units.ts';
import { FPS_SOURCES } from '../text/video-notes.ts';
import type { Arguments } from './arguments.ts';
import { type Input, openInput } from './input.ts';
import { say, showProgress } from './progress.ts';

export class Job {
  readonly captureFps: number | undefined;
  readonly fpsSource: FpsSource;
  readonly range: TimeRange;
  /** With this video's scale. */
  readonly units: Units;
  /** All that was said. */
  readonly notices: string[] = [];

  private constructor(
    readonly video: Input,
    private readonly args: Arguments,
    private readonly prefix: string,
  ) {
    const { info } = video;
    const { settings, start = 0, end = Infinity, setup } = args;
    this.units = { ...args.units, mmPerPx: args.mmPerPx ?? mmPerPxOf(setup, info) };
    const given = settings.captureFps;
    this.captureFps = given ?? info.captureFps;
    this.fpsSource = given ? 'given' : info.fpsSource;
    this.range = { start, end };
    if (start >= info.seconds)
      throw new Error(`--start must be before the video’s end, which is at ${digits(info.seconds)} s.`);
    for (const note of notesOn(info)) this.notice(note);
    if (info.rateDoubt && !given)
      this.notice(
        `${info.rateDoubt} If ${digits(this.fps, 6)} fps is not right, add --capture-fps ${info.otherFps ? digits(info.otherFps, 6) : 'N'}.`,
      );
  }

  static async open(
    name: string,
    args: Arguments,
    { isLumaOnly = false, isOneOfMany = false } = {},
  ): Promise<Job> {
    return new Job(await openInput(name, isLumaOnly), args, isOneOfMany ? `${JSON.stringify(name)}: ` : '');
  }

  /** The true rate. */
  get fps(): number {
    return this.captureFps ?? this.video.info.fps;
  }

  clip(task: string, range = this.range): Clip {
    return {
      ...clipOf(this.video, range),
      captureFps: this.captureFps,
      onProgress: (share) => showProgress(task, share),
    };
  }

  /** A study's markers, as the page follows them. */
  async markers(): Promise<NamedMarker[]> {
    const { video, range, captureFps, args } = this;
    const onProgress = (share: number) => showProgress('Following markers', share);
    return nameMarkers(
      await followMarkersIn(video, range, args.setup.markers, { captureFps, onProgress }),
      args.setup,
    );
  }

  notice(text: string): void {
    this.notices.push(text);
    say(this.prefix + text);
  }

  /** Says what is missing after a pass, and returns the fields that every JSON result has. */
  conclude({ fps = this.fps, frameCount }: { fps?: number; frameCount: number }) {
    const loss = describeLoss(frameCount, this.video, this.range);
    if (loss) this.notice(loss);
    return { fps, frameCount, fpsSource: this.fpsSource, notices: this.notices };
  }
}

export const describeRate = ({ fps, frameCount, fpsSource }: ReturnType<Job['conclude']>): string =>
  `${frameCount} frames at ${digits(fps, 5)} fps, ${FPS_SOURCES[fpsSource]}.`;

export type Outcome<Result> = { file: string; error?: string } & Partial<Result>;

/** A bad file gets its row, and makes the command fail once the others are done. */
export async function forEachFile<Result>(
  files: readonly string[],
  work: (file: string) => Promise<Result>,
): Promise<Outcome<Result>[]> {
  const outcomes: Outcome<Result>[] = [];
  for (const file of files) {
    const outcome = await work(file).catch(({ message }: Error) => {
      say(`eulerscope: ${message}`);
      process.exitCode = 1;
      return { error: message };
    });
    outcomes.push({ file, ...outcome } as Outcome<Result>);
  }
  return outcomes;
}
