import { Converter } from '../../media/convert.ts';
import { openVideo } from '../../media/files/open.ts';
import { endOfPicture, endsEarly, framesIn, type VideoFile } from '../../media/files/video-file.ts';
import { type Picture, recycle } from '../../media/picture.ts';
import { ProblemError } from '../../media/problem.ts';
import { Amplifier, type Pair } from '../pool/amplifier.ts';
import { bestCut, settlingFrames, thumbnail } from './lead-in.ts';
import type { ExportJob, Outcome, Progress } from './messages.ts';
import { Output } from './output.ts';

/** The first `count` frames of the job's range, or fewer if it is stopped. */
async function* opening(
  video: VideoFile,
  job: ExportJob,
  count: number,
  stop: AbortSignal,
): AsyncGenerator<Picture> {
  let left = count;
  for await (const picture of video.frames(job.range)) {
    if (stop.aborted || left-- <= 0) return;
    yield picture;
  }
}

const release = ({ clean, amplified }: Pair) => [clean.data, amplified.data].forEach(recycle);

/** Returns whether the source ended before the range did. */
async function run(job: ExportJob, output: Output, stop: AbortSignal, report: (progress: Progress) => void) {
  const converter = await Converter.create();
  const video = await openVideo(job.file, converter);
  const amplifier = new Amplifier(job.recipe, converter, navigator.hardwareConcurrency);
  const { settings } = job.recipe;
  const total = framesIn(job.range, video.info);
  const leadIn =
    settings.amplification > 0
      ? Math.min(total, Math.round(1.25 * settlingFrames(settings, job.captureFps)))
      : 0;
  // A lead-in frame is decoded twice and never encoded, which comes to about half the work.
  const work = total + leadIn / 2;
  const startMs = performance.now();
  let done = 0;
  const advance = (amount: number) => {
    done += amount;
    const share = Math.min(1, done / work);
    const secondsLeft = ((performance.now() - startMs) / 1000) * (1 / share - 1);
    report({ frames: output.frames, lost: 0, share, secondsLeft });
  };

  const thumbnails: Float32Array[] = [];
  for await (const picture of opening(video, job, leadIn, stop)) {
    thumbnails.push(thumbnail(picture));
    recycle(picture.data);
    advance(0.2);
  }
  for await (const picture of opening(video, job, bestCut(thumbnails, settings, job.captureFps) + 1, stop)) {
    release(await amplifier.process(picture));
    if (amplifier.refusal) break;
    advance(0.3);
  }

  const write = async (pair: Pair) => {
    if (amplifier.refusal) throw new ProblemError(amplifier.refusal);
    await output.add(job.content === 'both' ? [pair.clean, pair.amplified] : [pair[job.content]]);
    release(pair);
    advance(1);
  };
  // One frame is amplified while the one before it is encoded.
  let pending: Promise<Pair> | undefined;
  for await (const picture of opening(video, job, Infinity, stop)) {
    const previous = await pending;
    pending = amplifier.process(picture, previous ? 'next' : 'splice');
    if (previous) await write(previous);
  }
  const last = await pending;
  if (last) await write(last);
  return !stop.aborted && endsEarly(last ? endOfPicture(last.clean, video.info) : 0, job.range, video.info);
}

/** Magnifies a range of a file as fast as the machine allows. `stop` keeps what is written by then. */
export async function exportVideo(
  job: ExportJob,
  stop: AbortSignal,
  report: (progress: Progress) => void,
): Promise<Outcome> {
  const output = new Output(job);
  const work = run(job, output, stop, report);
  return { ...(await output.finishAfter(work)), lost: 0, isCut: await work.catch(() => false) };
}
