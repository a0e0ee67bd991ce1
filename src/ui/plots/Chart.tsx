import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { downloadCsv, downloadPlot } from '../../state/download.ts';
import { type Column, columnsCsv } from '../../text/csv.ts';
import { digits } from '../../text/format.ts';
import { MOST_DOTS, type Plot, type Range } from '../../text/plot.ts';
import { SaveButton } from '../fields/SaveButton.tsx';

const HEIGHT = 168;

interface ChartProps {
  /** The x values, then up to two lines, and a fitted one. NaN is a gap. */
  data: readonly ArrayLike<number>[];
  xUnit: string;
  /** Left out, the data's own. */
  xRange?: Range;
  /** The y axis, from the least and the most of the lines in view. */
  yRange?(min: number, max: number): Range;
  filled?: boolean;
  /** Laid over the plotting area. */
  children?: ReactNode;
}

const withRoom = (min: number, max: number): Range => [
  min - 0.06 * (max - min || 1),
  max + 0.06 * (max - min || 1),
];

export const fromZero = (_min: number, max: number): Range => [0, 1.3 * max || 1];

export function Chart({ data, xUnit, xRange, yRange = withRoom, filled, children }: ChartProps) {
  const host = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<uPlot>();
  const ranges = useRef({ xRange, yRange });
  ranges.current = { xRange, yRange };
  useEffect(() => {
    const element = host.current as HTMLElement;
    // The theme's colors reach the canvas through properties that the browser resolves.
    const color =
      (property: 'color' | 'borderTopColor' | 'outlineColor' | 'textDecorationColor' | 'caretColor') => () =>
        getComputedStyle(element)[property];
    const axis = (unit: string): uPlot.Axis => ({
      stroke: color('color'),
      font: '11px system-ui, sans-serif',
      grid: { stroke: color('borderTopColor'), width: 1 },
      ticks: { show: false },
      values: (_, splits) => splits.map((value) => `${digits(value, 6)}${unit}`),
    });
    const hasDots = ({ series: [{ idxs }] }: uPlot) =>
      idxs !== undefined && !filled && idxs[1] - idxs[0] < MOST_DOTS;
    const line = (stroke: () => string) => ({
      stroke,
      width: 1.25,
      points: { show: hasDots, size: 4, fill: stroke },
    });
    const created = new uPlot(
      {
        width: element.clientWidth,
        height: HEIGHT,
        padding: [8, 18, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: {
          x: { time: false, range: (_, min, max) => [...(ranges.current.xRange ?? [min ?? 0, max ?? 1])] },
          y: { range: (_, min, max) => [...ranges.current.yRange(min ?? 0, max ?? 0)] },
        },
        axes: [
          { ...axis(` ${xUnit}`), size: 24, space: 68 },
          { ...axis(''), size: 52, space: 24 },
        ],
        series: [
          {},
          { ...line(color('outlineColor')), fill: filled ? 'rgb(240 160 60 / 16%)' : undefined },
          line(color('textDecorationColor')),
          { stroke: color('caretColor'), width: 1, dash: [5, 3], points: { show: false } },
        ],
      },
      [[], [], [], []],
      element,
    );
    const resizes = new ResizeObserver(() => created.setSize({ width: element.clientWidth, height: HEIGHT }));
    const themes = new MutationObserver(() => created.redraw());
    resizes.observe(element);
    themes.observe(document.documentElement, { attributeFilter: ['data-theme'] });
    setPlot(created);
    return () => {
      resizes.disconnect();
      themes.disconnect();
      created.destroy();
    };
  }, [xUnit, filled]);
  const [from, to] = xRange ?? [];
  useEffect(() => {
    const [xs, ...lines] = [0, 1, 2, 3].map((at) =>
      Array.from(data[at] ?? [], (value) => (Number.isNaN(value) ? null : value)),
    );
    plot?.setData([xs as number[], ...lines]);
    if (from !== undefined && to !== undefined) plot?.setScale('x', { min: from, max: to });
  }, [plot, data, from, to]);
  return (
    <div ref={host} className="chart">
      {plot && createPortal(children, plot.over)}
    </div>
  );
}

const isSlowed = (slowdown: number) => Math.abs(slowdown - 1) > 1e-3;

/** Takes the player's times, and shows true ones, as every frequency and span does. */
export function TimeChart({
  data,
  xRange,
  slowdown,
  ...props
}: Omit<ChartProps, 'xUnit'> & { slowdown: number }) {
  const scaled = useMemo(
    () => [Float64Array.from(data[0], (time) => time / slowdown), ...data.slice(1)],
    [data, slowdown],
  );
  return (
    <>
      <Chart
        {...props}
        data={scaled}
        xUnit="s"
        xRange={xRange && [xRange[0] / slowdown, xRange[1] / slowdown]}
      />
      {isSlowed(slowdown) && <p className="note clock">True time, as it was filmed</p>}
    </>
  );
}

interface FigureProps {
  title: string;
  note?: ReactNode;
  /** What the CSV button saves: the plotted values. */
  columns?(): Column[];
  /** What the PNG button saves. */
  picture?(): Plot;
  tools?: ReactNode;
  wide?: boolean;
  children: ReactNode;
}

export function Figure({ title, note, columns, picture, tools, wide, children }: FigureProps) {
  const name = title.toLowerCase();
  return (
    <figure className={wide ? 'wide' : undefined}>
      <figcaption>
        <b>{title}</b> <span className="note">{note}</span>
        <div className="group">
          {tools}
          {columns && (
            <SaveButton
              name={name}
              format="CSV"
              onClick={() => downloadCsv(columnsCsv(columns()), name.replaceAll(' ', '-'))}
            />
          )}
          {picture && (
            <SaveButton
              name={name}
              format="PNG"
              onClick={() => downloadPlot(picture(), name.replaceAll(' ', '-'))}
            />
          )}
        </div>
      </figcaption>
      {children}
    </figure>
  );
}

export const Keys = ({ names }: { names: readonly string[] }) =>
  names.map((name, at) => (
    <i key={name} className={at ? 'key-y' : 'key-x'}>
      {' '}
      {name}
    </i>
  ));

/** The player's time, and the true time too where that differs. */
export const timeColumns = (seconds: Float64Array, slowdown: number): Column[] => [
  { header: 'Time (s)', values: seconds },
  ...(isSlowed(slowdown)
    ? [{ header: 'True time (s)', values: seconds.map((time) => time / slowdown) }]
    : []),
];
