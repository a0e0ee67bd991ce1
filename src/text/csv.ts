// Measurements as CSV. Every cell is a number or words of our own making.
import type { Rate } from '../engine/meters/pulse.ts';
import type { Trace } from '../pipeline/meters/messages.ts';

interface Column {
  readonly header: string;
  readonly values: ArrayLike<number>;
}

export const csvText = (rows: readonly (readonly string[])[]): string =>
  rows.map((row) => `${row.map((cell) => (cell.includes(',') ? `"${cell}"` : cell)).join(',')}\r\n`).join('');

function table(columns: readonly Column[]): string {
  const cell = (value: number | undefined) =>
    value === undefined ? '' : String(Number(value.toPrecision(7)));
  const length = Math.max(...columns.map(({ values }) => values.length));
  const rows = Array.from({ length }, (_, row) => columns.map(({ values }) => cell(values[row])));
  return csvText([columns.map(({ header }) => header), ...rows]);
}

/** Movement goes in millimeters once there is a scale. */
function column({ unit }: Trace, name: string, values: Float64Array, mmPerPx: number | undefined): Column {
  if (unit !== 'px' || !mmPerPx) return { header: `${name} (${unit})`, values };
  return { header: `${name} (mm)`, values: values.map((px) => px * mmPerPx) };
}

/** The traces must share one time base. */
export function waveformCsv(traces: readonly Trace[], mmPerPx?: number): string {
  const time = { header: 'Time (s)', values: traces[0].waves[0].map((_, at) => at / traces[0].rate) };
  const waves = traces.flatMap((trace) =>
    trace.waves.map((wave, axis) =>
      column(trace, trace.waves.length > 1 ? `${trace.name} ${'xy'[axis]}` : trace.name, wave, mmPerPx),
    ),
  );
  return table([time, ...waves]);
}

export function spectrumCsv(traces: readonly Trace[], mmPerPx?: number): string {
  const { binHz, amplitudes } = traces[0].spectrum;
  const frequency = { header: 'Frequency (Hz)', values: amplitudes.map((_, bin) => bin * binHz) };
  return table([
    frequency,
    ...traces.map((trace) => column(trace, `${trace.name} amplitude`, trace.spectrum.amplitudes, mmPerPx)),
  ]);
}

export const rateCsv = (rates: readonly Rate[]): string =>
  table([
    { header: 'Time (s)', values: rates.map(({ seconds }) => seconds) },
    { header: 'Pulse (per minute)', values: rates.map(({ hz }) => Math.round(600 * hz) / 10) },
    { header: 'Confidence', values: rates.map(({ confidence }) => Math.round(100 * confidence) / 100) },
  ]);
