import type { Analysis } from '../../engine/auto/analysis.ts';
import { runAnalysis } from '../../engine/clip/analyze.ts';
import { type MeterKind, TOO_SHORT } from '../../engine/meters/reading.ts';
import { csvText } from '../../text/csv.ts';
import { describePlace, remarksOn } from '../../text/mode-table.ts';
import { seriesTable } from '../../text/series.ts';
import { describeTransient } from '../../text/signals.ts';
import { formatAmplitude, PLAIN_UNITS, type Units } from '../../text/units.ts';
import type { Arguments } from '../arguments.ts';
import { openInput } from '../input.ts';
import { clipFor } from '../job.ts';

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
  return [...lines, ...once, 'Pulse and breathing are not medical measurements.'].join('\n');
}

function jsonOf(
  { readings, signals, series, fps, frameCount }: Analysis,
  { mmPerPx, series: hasSeries }: Arguments,
) {
  const { vibration } = readings;
  const inMm = mmPerPx && vibration.state === 'ok' && { amplitudeMm: mmPerPx * (vibration.amplitudePx ?? 0) };
  return {
    ...readings,
    vibration: { ...vibration, ...inMm },
    signals,
    ...(hasSeries && { series }),
    fps,
    frameCount,
  };
}

export async function measure(args: Arguments): Promise<string> {
  const { files, regions, readoutMs, mmPerPx, json, series } = args;
  const { video } = await openInput(files[0]);
  const analysis = await runAnalysis({ ...clipFor(video, args, 'Measuring'), regions, readoutMs });
  if (json) return JSON.stringify(jsonOf(analysis, args));
  return series ? csvText(seriesTable(analysis.series)) : describe(analysis, { ...PLAIN_UNITS, mmPerPx });
}
