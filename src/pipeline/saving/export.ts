import { measureBlush, paintsBlush } from '../../engine/clip/blush.ts';
import { feedsOf } from '../../engine/clip/magnify.ts';
import { isPrecomputed } from '../../engine/clip/precompute.ts';
import { levelSize } from '../../engine/image/frame.ts';
import { scaledSettings } from '../../engine/settings/resolve.ts';
import { BlushTrack } from '../../engine/skin/pulse/blush-track.ts';
import { Converter } from '../../media/convert.ts';
import { clipOf } from '../../media/files/clip.ts';
import { blushContext, pictureContext } from '../../media/files/context.ts';
import { openVideo } from '../../media/files/open.ts';
import { endOfPicture, endsEarly, framesIn } from '../../media/files/video-file.ts';
import { needsEvenSides } from '../../media/output/formats.ts';
import { type Pair, writeMagnified } from '../../media/output/magnified-video.ts';
import { BT601, copyOf, type Picture, recycle } from '../../media/picture.ts';
import { ProblemError } from '../../media/problem.ts';
import { captionText } from '../../text/video-notes.ts';
import { Amplifier } from '../pool/amplifier.ts';
import type { ExportJob, Outcome, Progress } from './messages.ts';
import { Output } from './output.ts';

const release = ({ clean, amplified }: Pair) => [clean.data, amplified.data].forEach(recycle);

/** Returns whether the source ended before the range did. */
async function run(job: ExportJob, output: Output, stop: AbortSignal, report: (progress: Progress) => void) {
  const converter = await Converter.create();
  const video = await openVideo(job.file, converter);
  const { settings, halvings, overlay } = job.recipe;
  const scaled = scaledSettings(settings, halvings);
  const amplifier = new Amplifier(
    { settings: scaled, overlay, halvings: 0 },
    converter,
    navigator.hardwareConcurrency,
  );
  const size = levelSize(video.info, halvings);
  const total = framesIn(job.range, video.info);
  // `warp` tracks, plans and draws. `flush` may have to measure first.
  const passes = paintsBlush(settings)
    ? 2 - Number(Boolean(job.blush))
    : isPrecomputed(settings) && settings.amplification !== 0
      ? 3
      : 1;
  const startMs = performance.now();
  let [read, color, endSeconds] = [0, BT601, 0];
  const advance = () => {
    const share = Math.min(1, read / (passes * total));
    report({
      frames: output.frames,
      lost: 0,
      share,
      secondsLeft: share ? ((performance.now() - startMs) / 1000) * (1 / share - 1) : undefined,
    });
  };
  // Several readers run at once, and each needs its own decoder.
  async function* frames(range = job.range) {
    const own = await openVideo(job.file, converter);
    const onPicture = (picture: Picture) => {
      color = picture.color;
      read++;
      advance();
    };
    try {
      for await (const each of clipOf(own, range, { halvings, reshaper: converter, onPicture }).frames()) {
        stop.throwIfAborted();
        yield each;
      }
    } finally {
      own.close();
    }
  }
  const findBlush = () => {
    if (job.blush) return new BlushTrack(job.blush);
    const { captureFps } = settings;
    const around = blushContext(job.range, captureFps, video.info);
    return measureBlush({ ...size, captureFps, frames: () => frames(around) }, overlay.region);
  };
  const isWhole = job.range.start === 0 && job.range.end >= video.info.seconds;
  const around = pictureContext(job.range, settings, video.info);
  async function* handOver(pending: Promise<Pair> | undefined) {
    const pair = await pending;
    if (!pair) return;
    endSeconds = endOfPicture(pair.clean, video.info);
    yield pair;
    release(pair);
  }
  // One frame is amplified while the one before it is encoded.
  async function* pairs() {
    let pending: Promise<Pair> | undefined;
    try {
      for await (const { frame, timestamp, join, field, isKept } of feedsOf({
        ...size,
        frames,
        settings: scaled,
        region: overlay.region,
        context: isWhole ? undefined : { ...size, frames: () => frames(around) },
        blush: paintsBlush(settings) ? await findBlush() : undefined,
      })) {
        const picture = copyOf({ ...size, color, data: frame as Picture['data'], timestampUs: timestamp });
        const previous = pending;
        await previous;
        pending = amplifier.process(picture, join, field);
        if (amplifier.refusal) throw new ProblemError(amplifier.refusal);
        yield* handOver(previous);
        if (isKept) continue;
        release(await pending);
        pending = undefined;
      }
    } catch (error) {
      if (!stop.aborted) throw error;
    }
    yield* handOver(pending);
  }
  const { content, steadiesCamera, caption } = job;
  const told = content === 'clean' ? { ...settings, amplification: 0 } : settings;
  await writeMagnified(
    pairs(),
    {
      content,
      steadiesCamera,
      needsEvenSides: needsEvenSides(job.format),
      caption: caption && {
        textFor: (achieved) => captionText(told, job.captureFps, job.fps, caption.hz, achieved),
        mmPerPx: caption.mmPerPx && caption.mmPerPx * 2 ** halvings,
      },
    },
    (picture) => output.add([picture]).then(advance),
  );
  return !stop.aborted && endsEarly(endSeconds, job.range, video.info);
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
