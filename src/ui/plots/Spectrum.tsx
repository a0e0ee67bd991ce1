import { useMemo, useState } from 'react';
import { amplitudeSpectrum } from '../../engine/modal-analysis/kinematics.ts';
import type { Band } from '../../engine/signal/band.ts';
import type { Spectrum as SpectrumData } from '../../engine/signal/periodogram.ts';
import { currentBand } from '../../state/analysis.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { useUnits } from '../../state/tools.ts';
import { amplitudeName, amplitudeScale, lengthUnit } from '../../text/units.ts';
import { formatVelocity, velocityBand } from '../../text/velocity.ts';
import { NumberInput } from '../fields/NumberInput.tsx';
import { BandOverlay } from './BandOverlay.tsx';
import { Chart, Figure, fromZero } from './Chart.tsx';
import { type Trace, useTrace } from './trace.ts';

/** Cycles over the trace. Drift in the bins under this would dwarf the rest. */
const DRIFT_CYCLES = 2;

/** In steps of a power of two, so that the axis holds still under a drag. */
export function axisEnd({ even, unit, peaksHz }: Trace, highHz = 0): number {
  const least = unit === 'px' ? (peaksHz.length > 0 ? 2.5 * Math.max(...peaksHz) : Infinity) : 4;
  return Math.min(even.rate / 2, 2 ** Math.ceil(Math.log2(Math.max(least, highHz, ...peaksHz))));
}

function OverallVelocity({ trace: { even, peaksHz } }: { trace: Trace }) {
  const units = useUnits();
  const [typed, setTyped] = useState<Partial<Band>>({});
  const usual = velocityBand(even.rate, peaksHz);
  const top = Number((even.rate / 2).toPrecision(4));
  const [low, high] = [typed.low ?? usual.low, Math.min(top, typed.high ?? usual.high)];
  const velocity = useMemo(
    () => formatVelocity(even.waves, even.rate, { low, high }, units),
    [even, low, high, units],
  );
  return (
    <div className="hint note overall">
      <span>
        Overall velocity{' '}
        <output aria-label="Overall velocity" aria-live="off">
          <b>{velocity}</b>
        </output>
        , from
      </span>
      <NumberInput
        label="Overall velocity from"
        min={0}
        max={high}
        value={low}
        onChange={(hz) => setTyped({ ...typed, low: hz })}
      />
      to
      <NumberInput
        label="Overall velocity to"
        unit="Hz"
        min={low}
        max={top}
        value={high}
        onChange={(hz) => setTyped({ ...typed, high: hz })}
      />
    </div>
  );
}

/** A pulse's rate is that of its beats, counted, and the spectrum's peak may lie a tenth away. */
function peakNear({ binHz, amplitudes }: SpectrumData, hz: number): number {
  const from = Math.round((0.9 * hz) / binHz);
  const near = amplitudes.subarray(from, Math.round((1.1 * hz) / binHz) + 1);
  return near.length > 0 ? binHz * (from + near.indexOf(Math.max(...near))) : hz;
}

const setBand = (band: Band) => changeSettings({ unit: 'hz', ...band });

export function Spectrum({ trace, onBand }: { trace: Trace; onBand?(band: Band): void }) {
  useParams((params) => params.settings);
  const units = useUnits();
  const band = currentBand();
  const { even, peaksHz } = trace;
  const aloneAxis = trace.marker?.aloneAxis;
  const name = aloneAxis ? `${trace.name} along ${aloneAxis} alone` : trace.name;
  const isMovement = trace.unit === 'px';
  const topHz = axisEnd(trace, band.high);
  const [perHz, xUnit] = units.frequency === 'cpm' && isMovement ? [60, 'cpm'] : [1, 'Hz'];
  const scale = isMovement ? amplitudeScale(units) : 1;
  const unit = isMovement ? `${lengthUnit(units)} ${amplitudeName(units)}` : trace.unit;
  const spectrum = useMemo(() => amplitudeSpectrum(even.waves, even.rate), [even]);
  const data = useMemo(() => {
    const { binHz, amplitudes } = spectrum;
    const driftHz = Math.max(
      (DRIFT_CYCLES * even.rate) / even.waves[0].length,
      Math.min(topHz / 50, ...peaksHz.map((hz) => hz / 3)),
    );
    const bins = [...amplitudes.keys()].filter((bin) => bin * binHz >= driftHz && bin * binHz <= topHz);
    return [bins.map((bin) => bin * binHz * perHz), bins.map((bin) => amplitudes[bin] * scale)];
  }, [spectrum, even, peaksHz, topHz, perHz, scale]);
  const labelsHz = isMovement ? peaksHz : peaksHz.map((hz) => peakNear(spectrum, hz));
  const columns = () => [
    { header: `Frequency (${xUnit})`, values: data[0] },
    { header: `${name} amplitude (${unit})`, values: data[1] },
  ];
  const picture = () => ({
    title: `Spectrum: ${name}`,
    xLabel: `Frequency (${xUnit})`,
    yLabel: `Amplitude (${unit})`,
    xRange: [0, topHz * perHz] as const,
    yRange: fromZero(
      0,
      data[1].reduce((a, b) => Math.max(a, b), 0),
    ),
    lines: [{ name, x: data[0], y: data[1] }],
  });
  return (
    <Figure title="Spectrum" note={`${name}, ${unit}`} {...(!onBand && { columns, picture })}>
      <Chart data={data} xUnit={xUnit} xRange={[0, topHz * perHz]} yRange={fromZero} filled>
        <BandOverlay band={band} topHz={topHz} peaksHz={labelsHz} onBand={onBand ?? setBand} />
      </Chart>
      {isMovement && !onBand && !aloneAxis && <OverallVelocity trace={trace} />}
    </Figure>
  );
}

export function LiveSpectrum({ onBand }: { onBand(band: Band): void }) {
  const trace = useTrace();
  return trace && <Spectrum trace={trace} onBand={onBand} />;
}
