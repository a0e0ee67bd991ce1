// The comparing worker: measures two files alike, and draws them side by side.
import { loadKernels } from '../../engine/image/wasm.ts';
import { Converter } from '../../media/convert.ts';
import { type Comparison, compareVideos, type Take } from '../../media/files/compare.ts';
import { openVideo } from '../../media/files/open.ts';
import { PairLoop, pairCell } from '../../media/output/loops.ts';
import { scratchCanvas } from '../../media/picture.ts';
import { toProblem } from '../../media/problem.ts';
import { pairCaptions, summarize } from '../../text/comparison.ts';
import { comparisonReport } from '../../text/report/comparison.ts';
import { type Origin, originOf } from '../../text/report/origin.ts';
import type { Units } from '../../text/units.ts';
import { answerCalls } from '../calls.ts';
import { saveLoop } from '../saving/loop.ts';
import type { ComparedClip, CompareNews, CompareService, PairLook } from './messages.ts';

answerCalls<CompareService, CompareNews>(async (tell) => {
  const [kernels, converter] = await Promise.all([loadKernels(), Converter.create()]);
  const context = scratchCanvas({ width: 1, height: 1 });
  let found: { comparison: Comparison; loop: PairLoop; origins: Origin[] };
  let shown: { key: string; paint: ReturnType<PairLoop['painter']> } | undefined;

  function painterOf({ pair, gain }: PairLook, units: Units) {
    const { comparison, loop } = found;
    const own = comparison.pairs.at(pair);
    return loop.painter(
      own,
      gain,
      pairCell(comparison.takes[0].picture),
      pairCaptions(own, gain, comparison, units),
    );
  }

  const open = async ({ file, ...rest }: ComparedClip): Promise<Take> => ({
    ...rest,
    video: await openVideo(file, converter).catch((error) => {
      throw new Error(`“${file.name}” cannot be read. ${toProblem(error).message}`);
    }),
  });

  return {
    async compare(clips, options) {
      const takes = [await open(clips[0]), await open(clips[1])] as const;
      const onProgress = (progress: number) => tell({ progress });
      const comparison = await compareVideos(takes, { ...options, needsShapes: true, onProgress }).finally(
        () => {
          for (const { video } of takes) video.close();
        },
      );
      const origins = takes.map(({ video, captureFps }, at) =>
        originOf(clips[at].file.name, video.info, captureFps),
      );
      found = { comparison, origins, loop: new PairLoop(kernels, converter, comparison) };
      const summary = summarize(comparison);
      return {
        ...summary,
        cautions: [
          ...summary.cautions,
          ...origins[1].notices.map((notice) => `${origins[1].name}: ${notice}`),
        ],
      };
    },
    draw(look, units, turn) {
      const key = JSON.stringify([look, units]);
      if (shown?.key !== key) shown = { key, paint: painterOf(look, units) };
      converter.draw(context, shown.paint(turn));
      return context.canvas.transferToImageBitmap();
    },
    loop: (look, units, format) => saveLoop(format, painterOf(look, units)),
    report: (setup, units) =>
      comparisonReport(found.comparison, found.loop, converter, { origins: found.origins, setup, units }),
  };
});
