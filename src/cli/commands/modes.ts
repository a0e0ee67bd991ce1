import { basename } from 'node:path';
import { runAnalysis } from '../../engine/clip/analyze.ts';
import { findShapes } from '../../engine/clip/shapes.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import type { ModeSummary } from '../../engine/modal-analysis/finding.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import { clipOf } from '../../media/files/clip.ts';
import { BT601, pictureOf } from '../../media/picture.ts';
import { Reshaper } from '../../media/reshape.ts';
import { csvFile, csvText } from '../../text/csv.ts';
import { digits, formatHz } from '../../text/format.ts';
import {
  describeNoModes,
  describePlace,
  describeSway,
  modeTable,
  remarksInList,
} from '../../text/mode-table.ts';
import { modeReport } from '../../text/report/clip.ts';
import { shapesCsv } from '../../text/shapes-csv.ts';
import { formatAmplitude, PLAIN_UNITS } from '../../text/units.ts';
import type { Arguments } from '../arguments.ts';
import { pathsOf } from '../input.ts';
import { describeRate, Job } from '../job.ts';
import { isAmong } from '../output/names.ts';
import { checkWritable, writeText } from '../output/text-file.ts';
import { say } from '../progress.ts';

/** `--low` and `--high` are in Hz, and either may be left out. */
function bandOf({ given }: Arguments): (mode: ModeSummary) => boolean {
  const [low, high] = [Number(given.get('low') ?? 0), Number(given.get('high') ?? Infinity)];
  return ({ hz, lowHz = hz, highHz = hz, trueHz = hz }) =>
    (highHz >= low && lowHz <= high) || (trueHz >= low && trueHz <= high);
}

export async function modes(args: Arguments): Promise<string> {
  const { files, regions, readoutMs, mmPerPx, report, shapes, json, csv, overwrite } = args;
  if (report && shapes && isAmong(report, [shapes]))
    throw new Error('--report and --shapes name the same file. Give each its own.');
  for (const name of [report, shapes].filter((each) => each !== undefined)) {
    if (isAmong(name, pathsOf(files[0])))
      throw new Error(`${JSON.stringify(name)} is the input, and would be lost. Choose another name.`);
    checkWritable(name, overwrite);
  }
  const input = await Job.open(files[0], args, { isLumaOnly: !report });
  const job = { ...input.clip('Finding modes'), regions, readoutMs, ignoresPeople: true };
  const share = report || shapes ? 0.5 : 1;
  const analysis = await runAnalysis(job, share);
  const { fps, frameCount, seconds, movement } = analysis;
  const about = input.conclude(analysis);
  if (Number(args.given.get('low')) >= fps / 2 && !readoutMs)
    say(
      `At ${digits(fps, 5)} fps, nothing over ${formatHz(fps / 2)} can be listed. For slow motion, add --capture-fps.`,
    );
  const all = movement?.modes.map(({ summary }) => summary) ?? [];
  const kept = [...all.keys()].filter((at) => bandOf(args)(all[at]));
  const listed = kept.map((at) => {
    const { harmonicOf } = all[at];
    return {
      ...all[at],
      harmonicOf:
        harmonicOf && kept.includes(harmonicOf.mode)
          ? { ...harmonicOf, mode: kept.indexOf(harmonicOf.mode) }
          : undefined,
    };
  });
  const list = { modes: listed, artifacts: movement?.artifacts ?? [], seconds };
  const units = { ...PLAIN_UNITS, mmPerPx };

  if (share < 1) {
    let color = BT601;
    const { frames } = clipOf(input.video, input.range, { onPicture: (picture) => ({ color } = picture) });
    const dense = await findShapes({ ...job, frames }, analysis, share);
    const shaped: Mode[] = listed.flatMap((mode, at) =>
      dense ? { ...mode, shape: dense.shapes[kept[at]] } : [],
    );
    const size = { width: job.width, height: job.height };
    const picture = dense && pictureOf(dense.picture, size, color);
    const reshaper = new Reshaper(await loadKernels());
    const findings = { ...list, modes: shaped, fps, frameCount, size, spectrum: movement?.spectrum };
    if (report)
      writeText(report, modeReport({ title: basename(files[0]), findings, units, picture, reshaper }));
    if (shapes) writeText(shapes, csvFile(shapesCsv(shaped, size, units)));
    for (const name of [report, shapes]) if (name) say(`Wrote ${JSON.stringify(name)}.`);
  }

  if (json)
    return JSON.stringify({
      modes: listed.map((mode) => ({ ...mode, ...(mmPerPx && { amplitudeMm: mmPerPx * mode.amplitudePx }) })),
      artifacts: list.artifacts,
      ...about,
    });
  say(describeRate(about));
  if (csv) return csvText(modeTable(list, units));
  const lines = listed.map(({ hz, amplitudePx, confidence, region }, at) =>
    [
      `${hz.toPrecision(5)} Hz, ${formatAmplitude(amplitudePx, units)}, confidence ${confidence.toFixed(2)}`,
      `strongest ${describePlace(region)}`,
      ...remarksInList(list, at, units),
    ].join('; '),
  );
  const { vibration } = analysis.readings;
  return (
    [...lines, describeSway(vibration, units)].filter(Boolean).join('\n') ||
    (all.length > 0 ? 'No frequency in that band stands out from the noise.' : describeNoModes(vibration))
  );
}
