import type { Analysis } from '../../engine/auto/analysis.ts';
import { runAnalysis } from '../../engine/clip/analyze.ts';
import { type MeterKind, TOO_SHORT } from '../../engine/meters/reading.ts';
import { type Cell, csvText } from '../../text/csv.ts';
import { describePlace, remarksOn } from '../../text/mode-table.ts';
import { seriesTable } from '../../text/series.ts';
import { describeTransient, NOT_MEDICAL } from '../../text/signals.ts';
import { amplitudeScale, formatAmplitude, lengthUnit, PLAIN_UNITS, type Units } from '../../text/units.ts';
import type { Arguments } from '../arguments.ts';
import { describeRate, Job } from '../job.ts';
import { say } from '../progress.ts';

function describe({ readings, fitting, seconds, signals }: Analysis, units: Units): string {
  const lines = Object.entries(readings).map(([kind, reading]) => {
    if (reading.state !== 'ok')
      return `${kind}: ${!fitting.includes(kind as MeterKind) ? 'none' : reading.state === 'no-signal' ? reading.reason : TOO_SHORT}`;
    const value = reading.amplitudePx
      ? [`${reading.hz.toPrecision(4)} Hz`, formatAmplitude(reading.amplitudePx, units)]
      : [`${(60 * reading.hz).toFixed(1)} a minute`];
    const place = reading.region ? [`strongest ${describePlace(reading.region)}`] : [];
    return `${kind}: ${[[...value, `confidence ${reading.confidence.toFixed(2)}`].join(', '), ...place, ...remarksOn(reading, seconds, units)].join('; ')}`;
  });
  const once = signals
    .filter(({ kind }) => kind === 'movement')
    .map((signal) => `movement: ${describeTransient(signal, units)}`);
  return [...lines, ...once, NOT_MEDICAL].join('\n');
}

function jsonOf({ readings, signals, series }: Analysis, { mmPerPx, series: hasSeries }: Arguments) {
  const { vibration } = readings;
  const inMm = mmPerPx && vibration.state === 'ok' && { amplitudeMm: mmPerPx * (vibration.amplitudePx ?? 0) };
  return {
    ...readings,
    vibration: { ...vibration, ...inMm },
    signals,
    ...(hasSeries && { series }),
  };
}

async function measureOne(file: string, args: Arguments) {
  const { regions, readoutMs, files } = args;
  const job = await Job.open(file, args, { isOneOfMany: files.length > 1 });
  try {
    const analysis = await runAnalysis({ ...job.clip('Measuring'), regions, readoutMs });
    return { analysis, about: job.conclude(analysis) };
  } finally {
    job.video.close();
  }
}

type Outcome = { file: string; error?: string } & Partial<Awaited<ReturnType<typeof measureOne>>>;

function tableOf(outcomes: readonly Outcome[], units: Units): Cell[][] {
  const header = [
    'File',
    'Pulse (a minute)',
    'Pulse confidence',
    'Breathing (a minute)',
    'Breathing confidence',
    'Vibration (Hz)',
    'Vibration confidence',
    `Amplitude (${lengthUnit(units)} peak)`,
    'Doubts',
    'Frame rate (fps)',
    'Frame rate from',
    'Frames',
    'Notes',
  ];
  const rows = outcomes.map(({ file, error, analysis, about }) => {
    const given = (['pulse', 'breathing', 'vibration'] as const).map((kind) => {
      const reading = analysis?.readings[kind];
      return reading?.state === 'ok' ? { ...reading, name: kind } : undefined;
    });
    const rounded = (value: number | undefined, count: number) => value && Number(value.toPrecision(count));
    return [
      file,
      ...given.flatMap((each, at) => [
        rounded(each && each.hz * (at < 2 ? 60 : 1), 5),
        rounded(each?.confidence, 2),
      ]),
      rounded(given[2]?.amplitudePx && given[2].amplitudePx * amplitudeScale(units), 4),
      given
        .flatMap((each) => (each?.doubts.length ? `${each.name}: ${each.doubts.join(' ')}` : []))
        .join('; '),
      rounded(about?.fps, 6),
      about?.fpsSource,
      about?.frameCount,
      error ?? about?.notices.join(' '),
    ];
  });
  return [header, ...rows];
}

/** A bad file gets its row, and makes the command fail once the others are done. */
async function measureMany(args: Arguments): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const file of args.files) {
    const outcome = await measureOne(file, args).catch(({ message }: Error) => {
      say(`eulerscope: ${message}`);
      process.exitCode = 1;
      return { error: message };
    });
    outcomes.push({ file, ...outcome });
  }
  return outcomes;
}

export async function measure(args: Arguments): Promise<string> {
  const { files, mmPerPx, json, csv, series } = args;
  const units = { ...PLAIN_UNITS, mmPerPx };
  if (files.length > 1) {
    if (series && !json) say('--series needs one file, or --json. It is ignored.');
    const outcomes = await measureMany(args);
    if (!json) return csvText(tableOf(outcomes, units));
    return JSON.stringify(
      outcomes.map(({ analysis, about, ...rest }) => ({
        ...rest,
        ...(analysis && jsonOf(analysis, args)),
        ...about,
      })),
    );
  }
  const { analysis, about } = await measureOne(files[0], args);
  if (json) return JSON.stringify({ ...jsonOf(analysis, args), ...about });
  if (!series)
    return csv
      ? csvText(tableOf([{ file: files[0], analysis, about }], units))
      : `${describe(analysis, units)}\n${describeRate(about)}`;
  const { beatErrorSeconds } = analysis.series;
  say(describeRate(about));
  if (beatErrorSeconds)
    say(`A beat’s time has a standard error of about ${Math.round(1000 * beatErrorSeconds)} ms.`);
  return csvText(seriesTable(analysis.series));
}
