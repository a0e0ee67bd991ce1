import { useMemo } from 'react';
import type { RegionView, Trace } from '../../pipeline/meters/messages.ts';
import { currentBand } from '../../state/analysis.ts';
import { download, fileStem } from '../../state/download.ts';
import { useParams } from '../../state/params.ts';
import { spectrumCsv, waveformCsv } from '../../text/csv.ts';
import { BandOverlay } from './BandOverlay.tsx';
import { Chart } from './Chart.tsx';
import { RatePlot } from './RatePlot.tsx';

/** More cycles than this in the waveform would be a smear. */
const MOST_CYCLES = 14;
const EMPTY = [new Float64Array(), new Float64Array()];

interface PlotsProps {
  trace: Trace | undefined;
  movingRegions: readonly RegionView[];
  mmPerPx: number | undefined;
}

/** In steps of a power of two, so that the axis holds still under a drag. */
function axisEnd({ rate, unit, peaksHz }: Trace, highHz: number): number {
  if (unit === 'px' && rate > 14) return rate / 2;
  return Math.min(rate / 2, 2 ** Math.ceil(Math.log2(Math.max(unit === 'px' ? 2 : 4, highHz, ...peaksHz))));
}

export default function Plots({ trace, movingRegions, mmPerPx }: PlotsProps) {
  useParams((params) => params.settings);
  const band = currentBand();
  const topHz = trace ? axisEnd(trace, band.high) : 1;
  const scale = (trace?.unit === 'px' && mmPerPx) || 1;
  const unit = scale === 1 ? trace?.unit : 'mm';

  const spectrum = useMemo(() => {
    if (!trace) return EMPTY;
    const { binHz, amplitudes } = trace.spectrum;
    // Drift and sway in the first bins would dwarf the rest.
    const driftHz = Math.max((2 * trace.rate) / trace.waves[0].length, topHz > 8 ? 0.8 : 0);
    const shown = amplitudes.slice(0, Math.round(topHz / binHz) + 1).fill(0, 0, driftHz / binHz);
    return [shown.map((_, bin) => bin * binHz), shown.map((value) => value * scale)];
  }, [trace, topHz, scale]);
  const waveform = useMemo(() => {
    if (!trace) return EMPTY;
    const waves = trace.waves.map((wave) =>
      wave
        .slice(-Math.ceil((MOST_CYCLES * trace.rate) / (trace.waveHz ?? 0.01)))
        .map((value) => value * scale),
    );
    return [waves[0].map((_, at) => (at + 1 - waves[0].length) / trace.rate), ...waves];
  }, [trace, scale]);

  const csvButton = (name: string, write: typeof waveformCsv) => {
    const save = (first: Trace) => {
      const others = movingRegions.flatMap((moving) =>
        moving.trace && moving.trace !== first && moving.trace.rate === first.rate && first.unit === 'px'
          ? moving.trace
          : [],
      );
      download(
        new Blob([write([first, ...others], mmPerPx)], { type: 'text/csv' }),
        `${fileStem()}-${name}.csv`,
      );
    };
    return (
      <button
        type="button"
        className="quiet"
        aria-label={`Save ${name} as CSV`}
        disabled={!trace}
        onClick={() => trace && save(trace)}
      >
        CSV
      </button>
    );
  };
  const subject = trace && `${trace.name}, ${unit}`;
  return (
    <>
      <figure>
        <figcaption>
          <b>Spectrum</b> <span className="note">{subject}</span> {csvButton('spectrum', spectrumCsv)}
        </figcaption>
        <Chart data={spectrum} xUnit="Hz" filled>
          {trace && <BandOverlay band={band} topHz={topHz} peaksHz={trace.peaksHz} />}
        </Chart>
      </figure>
      <figure>
        <figcaption>
          <b>Waveform</b>
          <span className="note">
            {subject}{' '}
            {waveform.length > 2 && (
              <>
                <i className="key-x">x</i> <i className="key-y">y</i>
              </>
            )}
          </span>
          {csvButton('waveform', waveformCsv)}
        </figcaption>
        <Chart data={waveform} xUnit="s">
          {trace?.beats
            ?.map((at) => at - trace.waves[0].length + waveform[0].length)
            .filter((at) => at >= 0)
            .map((at) => (
              <i key={at} className="beat" style={{ left: `${(100 * at) / (waveform[0].length - 1)}%` }} />
            ))}
        </Chart>
      </figure>
      {trace?.beats && <RatePlot />}
    </>
  );
}
