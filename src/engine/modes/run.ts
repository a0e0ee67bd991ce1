import { checkFrame } from '../image/frame.ts';
import { loadKernels } from '../image/wasm.ts';
import { type FinderOptions, type FoundModes, ModeFinder } from './finder.ts';

export interface TimedFrame {
  /** Tightly packed I420. */
  readonly frame: Uint8Array;
  /** Microseconds from any origin. */
  readonly timestamp: number;
}

export interface ModeJob extends FinderOptions {
  /** Called once for each pass. It must give the same frames each time, and may reuse one buffer. */
  frames(): Iterable<TimedFrame> | AsyncIterable<TimedFrame>;
  /** About how many frames there are. It only makes the progress even. */
  readonly frameCount?: number;
  /** Rests twice as long as it works, so that a live view beside it loses no frames. */
  readonly isGentle?: boolean;
  readonly signal?: AbortSignal;
  /** From 0 to 1, never falling. */
  onProgress?(share: number): void;
}

/** The thread is given up this often, so that an abort can be heard. */
const PAUSE_EVERY_MS = 50;
/** Of the progress: both passes, and the first alone, with and without a spool. */
const [FRAMES_SHARE, SPOOLED_SHARE, SURVEY_SHARE] = [0.9, 0.8, 0.45];

export async function runModeFinder(job: ModeJob): Promise<FoundModes> {
  const { signal, frameCount } = job;
  signal?.throwIfAborted();
  const finder = new ModeFinder(await loadKernels(), job);
  let pausedMs = performance.now();
  const advance = async (share: number, isDue = false) => {
    const workedMs = performance.now() - pausedMs;
    if (isDue || workedMs > PAUSE_EVERY_MS) {
      job.onProgress?.(share);
      await new Promise((resolve) => setTimeout(resolve, job.isGentle ? 2 * workedMs : 0));
      pausedMs = performance.now();
    }
    signal?.throwIfAborted();
  };
  const pass = async (
    take: (frame: Uint8Array, timestampUs: number) => void,
    share: (count: number) => number,
  ) => {
    let count = 0;
    for await (const each of job.frames()) {
      checkFrame(job, each?.frame, each?.timestamp);
      take(each.frame, each.timestamp);
      await advance(share(++count), count === 1);
    }
    return count;
  };

  const surveyShare = job.spool ? SPOOLED_SHARE : SURVEY_SHARE;
  const total = await pass(
    finder.survey.bind(finder),
    (count) => surveyShare * (frameCount ? Math.min(1, count / frameCount) : count / (count + 300)),
  );
  const gatherShare = (count: number) =>
    surveyShare + (FRAMES_SHARE - surveyShare) * Math.min(1, count / total);
  const peaks = finder.choosePeaks();
  if (peaks > 0 && finder.canReplay) {
    for (let count = 1; count <= total; count++) {
      finder.replay();
      await advance(gatherShare(count));
    }
  } else if (peaks > 0) {
    const again = await pass(finder.gather.bind(finder), gatherShare);
    if (again !== total)
      throw new RangeError(
        `frames gave ${total} frames and then ${again}. It must start anew each time that it is called.`,
      );
  }
  const solving = finder.finish();
  for (let solved = 1, next = solving.next(); ; solved++, next = solving.next()) {
    if (next.done) {
      job.onProgress?.(1);
      return next.value;
    }
    await advance(FRAMES_SHARE + ((1 - FRAMES_SHARE) * solved) / (peaks + 1));
  }
}
