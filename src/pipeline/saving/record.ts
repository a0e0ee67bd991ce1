import { type Size, sameSize } from '../../engine/image/frame.ts';
import { Clock } from '../../engine/signal/clock.ts';
import { ProblemError } from '../../media/problem.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import type { Outcome, Progress, RecordJob } from './messages.ts';
import { Output } from './output.ts';
import { Timeline } from './timeline.ts';

/** Past this, the file would be mostly repeats, and would take as long again to finish. */
const MOST_SECONDS_BEHIND = 30;

const SLOW_MOTION_FPS = 60;
/** A camera's first frames come unevenly, so its rate is known only after this long. */
const SETTLING_SECONDS = 1.5;

function playbackRate(playback: RecordJob['playback'], fps: number): number {
  if (typeof playback === 'number') return playback;
  if (playback === 'auto' && fps > 1.05 * SLOW_MOTION_FPS) return SLOW_MOTION_FPS;
  return Math.abs(fps / Math.round(fps) - 1) < 0.01 ? Math.round(fps) : Number(fps.toFixed(2));
}

const timeOf = ({ pictures }: ForwardedFrame) => pictures[0].timestampUs;

function rateOf(frames: readonly ForwardedFrame[]): number {
  const clock = new Clock();
  for (const frame of frames) clock.tick(timeOf(frame));
  // A lone frame has no rate, and any will do.
  return clock.fps || SLOW_MOTION_FPS;
}

/** Writes forwarded frames until `stop`, or up to the limit. Frames that came before `stop` are all kept. */
export async function record(
  job: RecordJob,
  stop: AbortSignal,
  report: (progress: Progress) => void,
): Promise<Outcome> {
  const early: ForwardedFrame[] = [];
  let take = (frame: ForwardedFrame): unknown => early.push(frame);
  let wake = () => {};
  const nextEvent = () =>
    new Promise<void>((resolve) => {
      wake = resolve;
    });
  job.port.onmessage = ({ data }: MessageEvent<ForwardedFrame>) => {
    if (!stop.aborted) take(data);
    wake();
  };
  stop.addEventListener('abort', () => wake());

  const spanUs = () => (early.length > 0 ? timeOf(early[early.length - 1]) - timeOf(early[0]) : 0);
  while (!job.sourceFps && !stop.aborted && spanUs() < 1e6 * SETTLING_SECONDS) await nextEvent();
  const sourceFps = job.sourceFps ?? rateOf(early);
  const captureFps = job.captureFps ?? sourceFps;
  const output = new Output({ ...job, captureFps, fps: playbackRate(job.playback, captureFps) });
  const timeline = new Timeline<ForwardedFrame>(sourceFps);
  take = (frame) => timeline.push(frame, timeOf(frame));
  early.splice(0).forEach(take);
  const stampsUs = { first: Number.NaN, last: Number.NaN };
  let [kept, skipped] = [0, 0];
  let size: Size | undefined;

  async function write(frame: ForwardedFrame, copies: number): Promise<void> {
    const [picture] = frame.pictures;
    size ??= picture;
    if (!sameSize(size, picture))
      throw new ProblemError('The picture changed size, so the recording ended there. Record again.');
    for (let copy = 0; copy < copies && output.frames < job.frameLimit; copy++) {
      await output.add(frame.pictures);
      if (copy === 0) kept++;
    }
    if (copies === 0) skipped++;
    else if (kept === 1) stampsUs.first = picture.timestampUs;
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
      else await nextEvent();
    }
  }

  const outcome = await output.finishAfter(drain());
  const measuredFps = (1e6 * (kept - 1)) / (stampsUs.last - stampsUs.first) || undefined;
  return { ...outcome, lost: Math.max(0, outcome.frames - kept), measuredFps, skipped };
}
