import { basename } from 'node:path';
import type { Pair } from '../../engine/auto/comparison.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { type Comparison, compareVideos } from '../../media/files/compare.ts';
import { LOOPS, turnsOf } from '../../media/output/loop-timing.ts';
import { PairLoop, pairCell } from '../../media/output/loops.ts';
import { Reshaper } from '../../media/reshape.ts';
import {
  describePair,
  gainFor,
  pairCaptions,
  pairTable,
  SIDE_NAMES,
  summarize,
} from '../../text/comparison.ts';
import { csvText } from '../../text/csv.ts';
import { comparisonReport } from '../../text/report/comparison.ts';
import type { Units } from '../../text/units.ts';
import type { Arguments } from '../arguments.ts';
import { describeRate, Job } from '../job.ts';
import { checkOutputs } from '../output/outputs.ts';
import { writeText } from '../output/text-file.ts';
import { VideoOutput } from '../output/video-output.ts';
import { say, showProgress } from '../progress.ts';

/** Of the largest movement. */
async function writeVideo(
  output: VideoOutput,
  isGif: boolean,
  comparison: Comparison,
  loop: PairLoop,
  units: Units,
): Promise<void> {
  const [pair, { picture }] = [comparison.pairs.at(0), comparison.takes[0]];
  const gain = gainFor(pair, picture);
  const paint = loop.painter(pair, gain, pairCell(picture), pairCaptions(pair, gain, comparison, units));
  const length = LOOPS[isGif ? 'gif' : 'mp4'];
  const { fps } = length;
  const timing = {
    fps,
    captureFps: fps,
    slowdown: 1,
    isVariable: false,
    isMagnified: true,
    sound: undefined,
    end: Infinity,
  };
  for (const [frame, turn] of turnsOf(length).entries())
    await output.add({ ...paint(turn), timestampUs: (1e6 * frame) / fps }, timing);
  await output.finish();
}

function jsonOf(
  { sides, ratio, exceedsError, region, fitsHz }: Pair,
  mmPerPx: number | undefined,
  zoom: number,
) {
  const [before, after] = sides.map(({ mode }, at) =>
    mode
      ? { ...mode, ...(mmPerPx && { amplitudeMm: (mmPerPx * mode.amplitudePx) / (at ? zoom : 1) }) }
      : null,
  );
  return {
    before,
    after,
    ratio: ratio?.value ?? null,
    ratioError: ratio?.error,
    exceedsError,
    region,
    fitsHz,
  };
}

export async function compare(args: Arguments): Promise<string> {
  const { files, report, video, study, overwrite, regions, readoutMs, setup, json, csv } = args;
  checkOutputs({ report, video }, files, study, overwrite);
  const output = video ? new VideoOutput(video, overwrite) : undefined;
  const jobs = [
    await Job.open(files[0], args, { isOneOfMany: true }),
    await Job.open(files[1], args, { isOneOfMany: true }),
  ] as const;
  const [{ units }] = jobs;
  const comparison = await compareVideos(jobs, {
    regions,
    readoutMs,
    markers: report ? setup.markers : [],
    needsShapes: Boolean(report || video),
    onProgress: (share) => showProgress('Comparing', share),
  });
  const abouts = jobs.map((job, at) => job.conclude(comparison.takes[at].analysis));
  const { pairs, cautions, isAligned, zoom } = summarize(comparison);
  for (const caution of cautions) say(caution);

  const kernels = await loadKernels();
  const reshaper = new Reshaper(kernels);
  const loop = new PairLoop(kernels, reshaper, comparison);
  if (output) await writeVideo(output, /\.gif$/i.test(video ?? ''), comparison, loop, units);
  const origins = abouts.map((about, at) => ({ ...about, name: basename(files[at]) }));
  if (report) writeText(report, comparisonReport(comparison, loop, reshaper, { origins, setup, units }));
  for (const name of [video, report]) if (name) say(`Wrote ${JSON.stringify(name)}.`);

  if (json)
    return JSON.stringify({
      pairs: pairs.map((pair) => jsonOf(pair, units.mmPerPx, zoom)),
      isAligned,
      clips: abouts.map((about, at) => ({ file: files[at], ...about })),
      notices: cautions,
    });
  for (const [at, about] of abouts.entries()) say(`${SIDE_NAMES[at]}: ${describeRate(about)}`);
  if (csv) return csvText(pairTable(pairs, units, setup.rpm));
  return (
    pairs.map((pair) => describePair(pair, units)).join('\n') ||
    'No frequency stands out from the noise in either clip.'
  );
}
