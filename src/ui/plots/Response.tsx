// How one mode goes: its decay, or its amplitude over a sweep.
import { useMemo } from 'react';
import { decayCurve } from '../../engine/modal-analysis/decay-curve.ts';
import type { FoundMode } from '../../engine/modal-analysis/finding.ts';
import type { Measured } from '../../pipeline/meters/messages.ts';
import { useUnits } from '../../state/tools.ts';
import { digits } from '../../text/format.ts';
import { amplitudeName, amplitudeScale, formatFrequency, lengthUnit } from '../../text/units.ts';
import { wavePlot } from '../../text/wave-plot.ts';
import { Chart, Figure, fromZero, Keys, TimeChart, timeColumns } from './Chart.tsx';
import { originOf } from './trace.ts';

export function Decay({ measured: { analysis, modePlaces }, index }: { measured: Measured; index: number }) {
  const units = useUnits();
  const modes = analysis.movement?.modes ?? [];
  const { mmPerPx = 1 } = units;
  const data = useMemo(() => {
    const curve = decayCurve(modes[index], modes, modePlaces[index].trajectory, analysis.slowdown);
    const scaled = (values: Float64Array) => values.map((px) => px * mmPerPx);
    return (
      curve && [
        curve.seconds.map((time) => originOf(analysis) + time),
        scaled(curve.measured),
        scaled(curve.fitted),
      ]
    );
  }, [analysis, modes, modePlaces, index, mmPerPx]);
  if (!data) return null;
  const { hz, dampingRatio = 0 } = modes[index].summary;
  const names = ['Measured', 'Fitted'];
  return (
    <Figure
      title="Decay"
      note={
        <>
          {formatFrequency(hz, units)}, damping {digits(100 * dampingRatio, 2)}%, {lengthUnit(units)}{' '}
          <Keys names={names} />
        </>
      }
      columns={() => [
        ...timeColumns(data[0], analysis.slowdown),
        ...names.map((name, at) => ({ header: `${name} (${lengthUnit(units)})`, values: data[at + 1] })),
      ]}
      picture={() =>
        wavePlot({
          title: `Decay at ${formatFrequency(hz, units)}`,
          yLabel: `Displacement (${lengthUnit(units)})`,
          seconds: data[0],
          slowdown: analysis.slowdown,
          waves: names.map((name, at) => [name, data[at + 1]]),
        })
      }
    >
      <TimeChart data={data} slowdown={analysis.slowdown} />
    </Figure>
  );
}

export function Sweep({ mode: { sweep = [], summary } }: { mode: FoundMode }) {
  const units = useUnits();
  const scale = amplitudeScale(units);
  const unit = `${lengthUnit(units)} ${amplitudeName(units)}`;
  const data = useMemo(() => {
    const sorted = sweep.toSorted((a, b) => a.hz - b.hz);
    return [sorted.map(({ hz }) => hz), sorted.map(({ amplitudePx }) => scale * amplitudePx)];
  }, [sweep, scale]);
  return (
    <Figure
      title="Sweep"
      note={`${unit} at each speed${summary.isResonance ? `, with a resonance at ${formatFrequency(summary.hz, units)}` : ''}`}
      columns={() => [
        { header: 'Frequency (Hz)', values: data[0] },
        { header: `Amplitude (${unit})`, values: data[1] },
      ]}
      picture={() => ({
        title: 'Sweep',
        xLabel: 'Frequency (Hz)',
        yLabel: `Amplitude (${unit})`,
        lines: [{ name: 'Amplitude', x: data[0], y: data[1] }],
      })}
    >
      <Chart data={data} xUnit="Hz" yRange={fromZero} filled />
    </Figure>
  );
}
