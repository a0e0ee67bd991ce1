import { useMemo } from 'react';
import type { Analysis } from '../../engine/auto/analysis.ts';
import type { Rate } from '../../engine/meters/reading.ts';
import type { Range } from '../../text/plot.ts';
import { wavePlot } from '../../text/wave-plot.ts';
import { Figure, TimeChart, timeColumns } from './Chart.tsx';
import { originOf } from './trace.ts';

const NAMES = {
  pulse: ['Pulse over time', 'Beats a minute'],
  breathing: ['Breathing over time', 'Breaths a minute'],
};
/** Room around the line, so that a steady rate looks steady. */
const ROOM = 6;

/** Seconds. Rates further apart had none between them, and the line breaks there. */
const LONGEST_STEP = { pulse: { live: 2, file: 2 }, breathing: { live: 3, file: 16 } };

const withGaps = (rates: readonly Rate[], longest: number): Rate[] =>
  rates.flatMap((rate, at) =>
    rates[at + 1]?.seconds > rate.seconds + longest
      ? [rate, { ...rate, seconds: rate.seconds + longest / 2, hz: Number.NaN }]
      : rate,
  );

const withRoom = (min: number, max: number): Range => [Math.max(0, min - ROOM), max + ROOM];

export function RatePlot({ analysis, kind }: { analysis: Analysis; kind: keyof typeof NAMES }) {
  const rates = analysis.series[kind];
  const [data, lines] = useMemo(() => {
    const columnsOf = (some: readonly Rate[]) => [
      Float64Array.from(some, ({ seconds }) => originOf(analysis) + seconds * analysis.slowdown),
      Float64Array.from(some, ({ hz }) => 60 * hz),
    ];
    return [
      columnsOf(rates),
      columnsOf(withGaps(rates, LONGEST_STEP[kind][analysis.isLive ? 'live' : 'file'])),
    ];
  }, [rates, analysis, kind]);
  const [origin, end] = [originOf(analysis), originOf(analysis) + analysis.seconds * analysis.slowdown];
  if (rates.length < 2) return null;
  const [title, unit] = NAMES[kind];
  const columns = () => [
    ...timeColumns(data[0], analysis.slowdown),
    { header: unit, values: data[1] },
    { header: 'Confidence', values: rates.map(({ confidence }) => Number(confidence.toFixed(2))) },
  ];
  return (
    <Figure
      title={title}
      note={unit}
      columns={columns}
      picture={() =>
        wavePlot({
          title: `${title}, not a medical measurement`,
          yLabel: unit,
          seconds: lines[0],
          slowdown: analysis.slowdown,
          waves: [[unit, lines[1]]],
        })
      }
    >
      <TimeChart
        data={lines}
        slowdown={analysis.slowdown}
        xRange={[analysis.isLive ? data[0][0] : origin, end]}
        yRange={withRoom}
      />
    </Figure>
  );
}
