import { type Size, sameSize } from '../../engine/image/frame.ts';
import { ProblemError } from '../../media/problem.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import type { Outcome, Progress, RecordJob } from './messages.ts';
import { Output } from './output.ts';
import { Timeline } from './timeline.ts';

/** Past this, the file would be mostly repeats, and would take as long again to finish. */
const MOST_SECONDS_BEHIND = 30;

/** Writes forwarded frames until `stop`, or up to the limit. Frames that came before `stop` are all kept. */
export async function record(
  job: RecordJob,
  stop: AbortSignal,
  report: (progress: Progress) => void,
): Promise<Outcome> {
  const output = new Output(job);
  const timeline = new Timeline<ForwardedFrame>(job.sourceFps);
  const stampsUs = { first: Number.NaN, last: Number.NaN };
  let kept = 0;
  let size: Size | undefined;
  let wake = () => {};
  job.port.onmessage = ({ data }: MessageEvent<ForwardedFrame>) => {
    if (!stop.aborted) timeline.push(data);
    wake();
  };
  stop.addEventListener('abort', () => wake());

  async function write(frame: ForwardedFrame, copies: number): Promise<void> {
    const [picture] = frame.pictures;
    size ??= picture;
    if (!sameSize(size, picture))
      throw new ProblemError('The picture changed size, so the recording ended there. Record again.');
    for (let copy = 0; copy < copies && output.frames < job.frameLimit; copy++) {
      await output.add(frame.pictures);
      if (copy === 0) kept++;
    }
    if (kept === 1) stampsUs.first = picture.timestampUs;
    stampsUs.last = picture.timestampUs;
    returnFrame(job.port, frame);
    report({
      frames: output.frames,
      lost: output.frames - kept,
      share: output.frames / job.frameLimit || undefined,
    });
  }

  async function drain(): Promise<void> {
    while (output.frames < job.frameLimit) {
      if (!stop.aborted && timeline.secondsBehind > MOST_SECONDS_BEHIND) {
        throw new ProblemError(
          'The encoder could not keep up, so the recording ended there. Choose AVI (lossless), one picture, or a lower resolution.',
        );
      }
      const next = timeline.shift(stop.aborted);
      if (next) await write(next.frame, next.copies);
      else if (stop.aborted) return;
      else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  }

  const outcome = await output.finishAfter(drain());
  const measuredFps = (1e6 * (kept - 1)) / (stampsUs.last - stampsUs.first) || undefined;
  return { ...outcome, lost: outcome.frames - kept, measuredFps };
}
