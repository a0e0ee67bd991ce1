import { loadKernels } from '../../engine/image/wasm.ts';
import { Converter } from '../../media/convert.ts';
import { openVideo } from '../../media/files/open.ts';
import { endOfPicture, endsEarly, framesIn } from '../../media/files/video-file.ts';
import { recycle } from '../../media/picture.ts';
import { ProblemError } from '../../media/problem.ts';
import { Amplifier, type Pair } from '../pool/amplifier.ts';
import { isPrecomputed } from '../pool/recipe.ts';
import { feedsFor } from '../precompute/magnify.ts';
import type { FieldsByTime, PlanJob } from '../precompute/planner.ts';
import { planSegment, Segments } from '../precompute/planner.ts';
import type { ExportJob, Outcome, Progress } from './messages.ts';
import { Output } from './output.ts';

const release = ({ clean, amplified }: Pair) => [clean.data, amplified.data].forEach(recycle);

/** Returns whether the source ended before the range did. */
async function run(job: ExportJob, output: Output, stop: AbortSignal, report: (progress: Progress) => void) {
  const converter = await Converter.create();
  const video = await openVideo(job.file, converter);
  const amplifier = new Amplifier(job.recipe, converter, navigator.hardwareConcurrency);
  const total = framesIn(job.range, video.info);
  const segments = isPrecomputed(job.recipe) ? new Segments(job.recipe, job.range, video.info).count : 0;
  const startMs = performance.now();
  let planned = 0;
  const advance = () => {
    // Planning is about half the work.
    const share = Math.min(
      1,
      segments ? (output.frames / total + planned / segments) / 2 : output.frames / total,
    );
    report({
      frames: output.frames,
      lost: 0,
      share,
      secondsLeft: share ? ((performance.now() - startMs) / 1000) * (1 / share - 1) : undefined,
    });
  };
  const kernels = await loadKernels();
  const plan = async (planJob: PlanJob): Promise<FieldsByTime> => {
    const own = await openVideo(job.file, converter);
    const onProgress = (share: number) => {
      stop.throwIfAborted();
      planned = planJob.index + share;
      advance();
    };
    return planSegment(planJob, { kernels, reshaper: converter, video: own, onProgress })
      .catch((error) => (stop.aborted ? new Map() : Promise.reject(error)))
      .finally(() => own.close());
  };
  const write = async (pair: Pair) => {
    await output.add(job.content === 'both' ? [pair.clean, pair.amplified] : [pair[job.content]]);
    release(pair);
    advance();
  };
  // One frame is amplified while the one before it is encoded.
  let pending: Promise<Pair> | undefined;
  for await (const { picture, join, precomputed, isKept } of feedsFor(job.recipe, job.range, video, plan)) {
    if (stop.aborted) break;
    const previous = await pending;
    pending = amplifier.process(picture, join, precomputed);
    if (amplifier.refusal) throw new ProblemError(amplifier.refusal);
    if (previous) await write(previous);
    if (isKept) continue;
    release(await pending);
    pending = undefined;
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
