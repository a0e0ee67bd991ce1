import { type ReactNode, useEffect, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { digits } from '../../text/format.ts';

const HEIGHT = 168;

interface ChartProps {
  /** The x values, then one or two lines. */
  data: Float64Array[];
  xUnit: string;
  /** Fills under the line, from zero, with room above for labels. */
  filled?: boolean;
  /** Room around the line, in its unit, so that a steady one looks steady. */
  leastSpan?: number;
  /** Laid over the plotting area. */
  children?: ReactNode;
}

export function Chart({ data, xUnit, filled, leastSpan, children }: ChartProps) {
  const host = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<uPlot>();
  useEffect(() => {
    const element = host.current as HTMLElement;
    // The theme's colors reach the canvas through properties that the browser resolves.
    const color = (property: 'color' | 'borderTopColor' | 'outlineColor' | 'textDecorationColor') => () =>
      getComputedStyle(element)[property];
    const axis = (unit: string): uPlot.Axis => ({
      stroke: color('color'),
      font: '11px system-ui, sans-serif',
      grid: { stroke: color('borderTopColor'), width: 1 },
      ticks: { show: false },
      values: (_, splits) => splits.map((value) => `${digits(value, 4)}${unit}`),
    });
    const line = { width: 1.5, points: { show: false } };
    const created = new uPlot(
      {
        width: element.clientWidth,
        height: HEIGHT,
        padding: [8, 18, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: {
          x: { time: false },
          y: filled
            ? { range: (_, _min, max) => [0, 1.3 * max || 1] }
            : leastSpan
              ? { range: (_, min, max) => [min - leastSpan / 2, max + leastSpan / 2] }
              : {},
        },
        axes: [
          { ...axis(` ${xUnit}`), size: 24, space: 64 },
          { ...axis(''), size: 48 },
        ],
        series: [
          {},
          { ...line, stroke: color('outlineColor'), fill: filled ? 'rgb(240 160 60 / 16%)' : undefined },
          { ...line, stroke: color('textDecorationColor') },
        ],
      },
      [[], [], []],
      element,
    );
    const observer = new ResizeObserver(() =>
      created.setSize({ width: element.clientWidth, height: HEIGHT }),
    );
    observer.observe(element);
    setPlot(created);
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, [xUnit, filled, leastSpan]);
  useEffect(() => plot?.setData([data[0], data[1], data[2] ?? []]), [plot, data]);
  return (
    <div ref={host} className="chart">
      {plot && createPortal(children, plot.over)}
    </div>
  );
}
