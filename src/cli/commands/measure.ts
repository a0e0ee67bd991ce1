import type { Analysis } from '../../engine/auto/analysis.ts';
import { runAnalysis } from '../../engine/clip/analyze.ts';
import { type MeterKind, TOO_SHORT } from '../../engine/meters/reading.ts';
import { type Cell, csvText } from '../../text/csv.ts';
import { rounded } from '../../text/format.ts';
import { describeMarker, markersJson } from '../../text/markers.ts';
import { describePlace, remarksOn } from '../../text/mode-table.ts';
import { seriesTable } from '../../text/series.ts';
import { describeTransient, NOT_MEDICAL } from '../../text/signals.ts';
import { formatAmplitude, lengthUnit, PLAIN_UNITS, type Units } from '../../text/units.ts';
import type { Arguments } from '../arguments.ts';
import { describeRate, forEachFile, Job, type Outcome } from '../job.ts';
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

function jsonOf(
  { analysis, about, markers, units: { mmPerPx } }: Measured,
  { series: hasSeries }: Arguments,
) {
  const { readings, signals, series } = analysis;
  const { vibration } = readings;
  const inMm = mmPerPx && vibration.state === 'ok' && { amplitudeMm: mmPerPx * (vibration.amplitudePx ?? 0) };
  return {
    ...readings,
    vibration: { ...vibration, ...inMm },
    signals,
    ...(hasSeries && { series }),
    ...markersJson(markers),
    ...about,
  };
}

async function measureOne(file: string, args: Arguments) {
  const { regions, readoutMs, files } = args;
  const job = await Job.open(file, args, { isOneOfMany: files.length > 1 });
  try {
    const analysis = await runAnalysis({ ...job.clip('Measuring'), regions, readoutMs });
    return { analysis, about: job.conclude(analysis), units: job.units, markers: await job.markers() };
  } finally {
    job.video.close();
  }
}

type Measured = Awaited<ReturnType<typeof measureOne>>;

function tableOf(outcomes: readonly Outcome<Measured>[]): Cell[][] {
  const header = [
    'File',
    'Pulse (a minute)',
    'Pulse confidence',
    'Breathing (a minute)',
    'Breathing confidence',
    'Vibration (Hz)',
    'Vibration confidence',
    `Amplitude (${lengthUnit(outcomes.find(({ units }) => units)?.units ?? PLAIN_UNITS)} peak)`,
    'Doubts',
    'Frame rate (fps)',
    'Frame rate from',
    'Frames',
    'Notes',
  ];
  const rows = outcomes.map(({ file, error, analysis, about, units }) => {
    const given = (['pulse', 'breathing', 'vibration'] as const).map((kind) => {
      const reading = analysis?.readings[kind];
      return reading?.state === 'ok' ? { ...reading, name: kind } : undefined;
    });
    return [
      file,
      ...given.flatMap((each, at) => [
        rounded(each && each.hz * (at < 2 ? 60 : 1), 5),
        rounded(each?.confidence, 2),
      ]),
      rounded(given[2]?.amplitudePx && given[2].amplitudePx * (units?.mmPerPx ?? 1), 4),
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

export async function measure(args: Arguments): Promise<string> {
  const { files, json, csv, series } = args;
  if (files.length > 1) {
    if (series && !json) say('--series needs one file, or --json. It is ignored.');
    const outcomes = await forEachFile(files, (file) => measureOne(file, args));
    if (!json) return csvText(tableOf(outcomes));
    return JSON.stringify(
      outcomes.map(({ file, error, ...own }) => ({
        file,
        error,
        ...(own.analysis && jsonOf(own as Measured, args)),
      })),
    );
  }
  const measured = await measureOne(files[0], args);
  const { analysis, about, units, markers } = measured;
  if (json) return JSON.stringify(jsonOf(measured, args));
  if (!series)
    return csv
      ? csvText(tableOf([{ file: files[0], ...measured }]))
      : [
          ...markers.map((marker) => describeMarker(marker, units)),
          describe(analysis, units),
          describeRate(about),
        ].join('\n');
  const { beatErrorSeconds } = analysis.series;
  say(describeRate(about));
  if (beatErrorSeconds)
    say(`A beat’s time has a standard error of about ${Math.round(1000 * beatErrorSeconds)} ms.`);
  return csvText(seriesTable(analysis.series));
}
