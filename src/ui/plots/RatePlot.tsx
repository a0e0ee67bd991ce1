import { useMemo } from 'react';
import type { Analysis } from '../../engine/auto/analysis.ts';
import { Chart, Figure, type Range, timeColumns } from './Chart.tsx';
import { originOf } from './trace.ts';

const NAMES = {
  pulse: ['Pulse over time', 'Beats a minute'],
  breathing: ['Breathing over time', 'Breaths a minute'],
};
/** Room around the line, so that a steady rate looks steady. */
const ROOM = 6;

const withRoom = (min: number, max: number): Range => [Math.max(0, min - ROOM), max + ROOM];

export function RatePlot({ analysis, kind }: { analysis: Analysis; kind: keyof typeof NAMES }) {
  const rates = analysis.series[kind];
  const data = useMemo(
    () => [
      Float64Array.from(rates, ({ seconds }) => originOf(analysis) + seconds * analysis.slowdown),
      Float64Array.from(rates, ({ hz }) => 60 * hz),
    ],
    [rates, analysis],
  );
  if (rates.length < 2) return null;
  const [title, unit] = NAMES[kind];
  const columns = () => [
    ...timeColumns(data[0], analysis.slowdown),
    { header: unit, values: data[1] },
    { header: 'Confidence', values: rates.map(({ confidence }) => Number(confidence.toFixed(2))) },
  ];
  return (
    <Figure title={title} note={unit} columns={columns}>
      <Chart data={data} xUnit="s" yRange={withRoom} />
    </Figure>
  );
}
