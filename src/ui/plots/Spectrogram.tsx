import { useCallback, useMemo } from 'react';
import { velocitySpectrogram } from '../../engine/modal-analysis/kinematics.ts';
import type { Range } from '../../text/plot.ts';
import { Figure, TimeChart } from './Chart.tsx';
import { axisEnd } from './Spectrum.tsx';
import type { Trace } from './trace.ts';
import { TimeSurface } from './Waveform.tsx';

const RANGE_DB = 45;
/** From silence to the strongest, in even steps of lightness. */
const COLORS = [
  [8, 10, 20],
  [60, 30, 105],
  [175, 55, 95],
  [245, 140, 45],
  [255, 240, 185],
];

function paint(columns: readonly Float64Array[], rows: number): ImageData {
  const image = new ImageData(columns.length, rows);
  const top = columns.reduce((most, column) => Math.max(most, ...column.subarray(0, rows)), 1e-30);
  for (const [x, column] of columns.entries())
    for (let bin = 0; bin < rows; bin++) {
      const level =
        (COLORS.length - 1) *
        Math.max(0, Math.min(0.999, 1 + (10 * Math.log10(column[bin] / top)) / RANGE_DB));
      const [from, to] = COLORS.slice(Math.floor(level));
      const at = 4 * ((rows - 1 - bin) * columns.length + x);
      for (let part = 0; part < 3; part++)
        image.data[at + part] = from[part] + (level % 1) * (to[part] - from[part]);
      image.data[at + 3] = 255;
    }
  return image;
}

export function Spectrogram({ trace }: { trace: Trace }) {
  const { name, even, seconds, slowdown } = trace;
  const topHz = axisEnd(trace);
  const { image, range, shownHz } = useMemo(() => {
    const { columns, hop, window } = velocitySpectrogram(even.waves);
    const binHz = even.rate / 2 / (columns[0].length - 1);
    const rows = Math.min(columns[0].length, Math.ceil(topHz / binHz) + 1);
    const timeOf = (column: number) =>
      seconds[0] + (slowdown * (window / 2 + (column - 0.5) * hop)) / even.rate;
    return {
      image: paint(columns, rows),
      range: [timeOf(0), timeOf(columns.length)] as Range,
      shownHz: [-binHz / 2, (rows - 0.5) * binHz] as Range,
    };
  }, [even, seconds, slowdown, topHz]);
  const draw = useCallback(
    (canvas: HTMLCanvasElement | null) => {
      if (canvas)
        Object.assign(canvas, { width: image.width, height: image.height })
          .getContext('2d')
          ?.putImageData(image, 0, 0);
    },
    [image],
  );
  const data = useMemo(() => [range, [Number.NaN, Number.NaN]], [range]);
  const picture = () => {
    const canvas = document.createElement('canvas');
    draw(canvas);
    return {
      title: `Spectrogram: ${name}, brighter for more velocity over ${RANGE_DB} dB`,
      xLabel: 'Time (s)',
      yLabel: 'Frequency (Hz)',
      xRange: [range[0] / slowdown, range[1] / slowdown] as const,
      yRange: shownHz,
      lines: [],
      underlay: canvas.toDataURL(),
    };
  };
  return (
    <Figure title="Spectrogram" note={`${name}: Hz over time, brighter for more velocity`} picture={picture}>
      <TimeChart data={data} slowdown={slowdown} xRange={range} yRange={() => shownHz}>
        <canvas ref={draw} className="spectrogram" role="img" aria-label="Spectrogram" />
        <TimeSurface range={range} />
      </TimeChart>
    </Figure>
  );
}
