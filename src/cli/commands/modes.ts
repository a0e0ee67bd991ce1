import { basename } from 'node:path';
import type { Analysis } from '../../engine/auto/analysis.ts';
import { runAnalysis } from '../../engine/clip/analyze.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import type { ModeSummary } from '../../engine/modal-analysis/finding.ts';
import { colorClipOf, examine } from '../../media/files/examine.ts';
import { ModeLoop } from '../../media/output/loops.ts';
import { Reshaper } from '../../media/reshape.ts';
import { type Cell, csvFile, csvText } from '../../text/csv.ts';
import { digits, formatHz, rounded } from '../../text/format.ts';
import { describeMarker, markersJson } from '../../text/markers.ts';
import {
  describeNoModes,
  describePlace,
  describeSway,
  modeTable,
  orderOf,
  remarksInList,
} from '../../text/mode-table.ts';
import { clipReport, type ListedModes } from '../../text/report/clip.ts';
import { shapesCsv } from '../../text/shapes-csv.ts';
import { formatAmplitude, PLAIN_UNITS } from '../../text/units.ts';
import type { Arguments } from '../arguments.ts';
import { describeRate, forEachFile, Job, type Outcome } from '../job.ts';
import { checkOutputs } from '../output/outputs.ts';
import { writeText } from '../output/text-file.ts';
import { say, showProgress } from '../progress.ts';

/** Those within `--low` and `--high`, which are in Hz. Either may be left out. */
function listOf({ movement, seconds }: Analysis, { given }: Arguments): ListedModes {
  const [low, high] = [Number(given.get('low') ?? 0), Number(given.get('high') ?? Infinity)];
  const isIn = ({ hz, lowHz = hz, highHz = hz, trueHz = hz }: ModeSummary) =>
    (highHz >= low && lowHz <= high) || (trueHz >= low && trueHz <= high);
  const all = movement?.modes.map(({ summary }) => summary) ?? [];
  const indexes = [...all.keys()].filter((at) => isIn(all[at]));
  const modes = indexes.map((at) => {
    const { harmonicOf } = all[at];
    const mode = indexes.indexOf(harmonicOf?.mode ?? -1);
    return { ...all[at], harmonicOf: harmonicOf && mode >= 0 ? { ...harmonicOf, mode } : undefined };
  });
  return { modes, indexes, artifacts: movement?.artifacts ?? [], seconds, scale: 1 };
}

async function listOne(file: string, args: Arguments) {
  const { files, regions, readoutMs, report, shapes, setup } = args;
  const job = await Job.open(file, args, {
    isLumaOnly: !report && setup.markers.length === 0,
    isOneOfMany: files.length > 1,
  });
  try {
    const { units, captureFps } = job;
    const onProgress = (share: number) => showProgress('Finding modes', share);
    const clip = colorClipOf(job.video, job.range, { captureFps, regions, readoutMs, onProgress });
    const examined = report || shapes ? await examine(clip) : undefined;
    const analysis = examined?.analysis ?? (await runAnalysis(clip));
    const about = job.conclude(analysis);
    if (Number(args.given.get('low')) >= analysis.fps / 2 && !readoutMs)
      say(
        `At ${digits(analysis.fps, 5)} fps, nothing over ${formatHz(analysis.fps / 2)} can be listed. For slow motion, add --capture-fps.`,
      );
    const [list, markers] = [listOf(analysis, args), await job.markers()];
    if (examined && report) {
      const kernels = await loadKernels();
      const parts = { ...about, name: basename(file), setup, units, markers };
      writeText(report, clipReport(new ModeLoop(kernels, examined), new Reshaper(kernels), list, parts));
    }
    if (examined && shapes)
      writeText(
        shapes,
        csvFile(
          shapesCsv(
            list.indexes.map((at) => examined.modes[at]),
            clip,
            units,
          ),
        ),
      );
    for (const name of [report, shapes]) if (name) say(`Wrote ${JSON.stringify(name)}.`);
    const { vibration } = analysis.readings;
    const none = analysis.movement?.modes.length
      ? 'No frequency in that band stands out from the noise.'
      : describeNoModes(vibration);
    return {
      list,
      about,
      units,
      markers,
      remark: describeSway(vibration, units) ?? (list.modes.length === 0 ? none : undefined),
    };
  } finally {
    job.video.close();
  }
}

type Listed = Awaited<ReturnType<typeof listOne>>;

const jsonOf = ({ list, about, markers, units: { mmPerPx } }: Listed, rpm?: number) => ({
  modes: list.modes.map((mode) => ({
    ...mode,
    ...(mmPerPx && { amplitudeMm: mmPerPx * mode.amplitudePx }),
    ...(rpm && { order: orderOf(mode, rpm) }),
  })),
  artifacts: list.artifacts,
  ...markersJson(markers),
  ...about,
});

/** A file with no mode, or a bad one, gets a row that says so. */
function tableOf(outcomes: readonly Outcome<Listed>[], rpm?: number): Cell[][] {
  const [header] = modeTable(
    { modes: [], artifacts: [], seconds: 0 },
    outcomes.find(({ units }) => units)?.units ?? PLAIN_UNITS,
  );
  const rows = outcomes.flatMap(({ file, error, list, units, about, remark }) => {
    const own = list && units ? modeTable(list, units, rpm).slice(1) : [];
    const notes = error ?? [...(about?.notices ?? []), remark].filter(Boolean).join(' ');
    const facts = [rounded(about?.fps, 6), about?.fpsSource, about?.frameCount, notes];
    return (own.length > 0 ? own : [header.map(() => undefined)]).map((row) => [file, ...row, ...facts]);
  });
  return [['File', ...header, 'Frame rate (fps)', 'Frame rate from', 'Frames', 'Notes'], ...rows];
}

export async function modes(args: Arguments): Promise<string> {
  const { files, report, shapes, study, json, csv, overwrite } = args;
  const { rpm } = args.setup;
  if (files.length > 1) {
    if (report || shapes)
      throw new Error('--report and --shapes take one input. For a report on two, use eulerscope compare.');
    const outcomes = await forEachFile(files, (file) => listOne(file, args));
    if (!json) return csvText(tableOf(outcomes, rpm));
    return JSON.stringify(
      outcomes.map(({ file, error, ...own }) => ({
        file,
        error,
        ...(own.list && jsonOf(own as Listed, rpm)),
      })),
    );
  }
  checkOutputs({ report, shapes }, files, study, overwrite);
  const listed = await listOne(files[0], args);
  const { list, about, units, markers, remark } = listed;
  if (json) return JSON.stringify(jsonOf(listed, rpm));
  say(describeRate(about));
  if (csv) return csvText(modeTable(list, units, rpm));
  const lines = list.modes.map((mode, at) =>
    [
      `${mode.hz.toPrecision(5)} Hz, ${formatAmplitude(mode.amplitudePx, units)}, confidence ${mode.confidence.toFixed(2)}`,
      `strongest ${describePlace(mode.region)}`,
      ...(rpm ? [`order ${orderOf(mode, rpm)}`] : []),
      ...remarksInList(list, at, units),
    ].join('; '),
  );
  return [...lines, remark, ...markers.map((marker) => describeMarker(marker, units))]
    .filter(Boolean)
    .join('\n');
}
