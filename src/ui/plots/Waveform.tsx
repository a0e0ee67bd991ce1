import { ZoomIn, ZoomOut } from 'lucide-react';
import { type PointerEvent, useMemo, useState } from 'react';
import { changeMarker } from '../../state/markers.ts';
import { seek, useSession } from '../../state/session.ts';
import { useSetup } from '../../state/setup.ts';
import { useUnits } from '../../state/tools.ts';
import { describeFit, type FitChoice } from '../../text/fit.ts';
import type { Range } from '../../text/plot.ts';
import { wavePlot } from '../../text/wave-plot.ts';
import { Select } from '../fields/choices.tsx';
import { IconButton } from '../fields/IconButton.tsx';
import { shareAcross, useDrag } from '../fields/useDrag.ts';
import { Figure, Keys, TimeChart, timeColumns } from './Chart.tsx';
import { FitRow } from './FitRow.tsx';
import { QUANTITIES, type Quantity, quantityOf } from './quantities.ts';
import type { Trace } from './trace.ts';

/** Live, more cycles than this would be a smear. */
const MOST_CYCLES = 14;
const ZOOM_STEP = 3;
const FEWEST_SAMPLES = 5;

/** The zero stays in view. */
const aroundZero = (min: number, max: number): Range => {
  const room = 0.06 * (Math.max(0, max) - Math.min(0, min)) || 1;
  return [Math.min(0, min) - room, Math.max(0, max) + room];
};

const percentAt = (time: number, [from, to]: Range) => `${(100 * (time - from)) / (to - from)}%`;

/** Apart from the rest, since it changes with every frame. */
function Playhead({ range }: { range: Range }) {
  const position = useSession((session) => session.position);
  return (
    position >= range[0] &&
    position <= range[1] && <i className="playhead" style={{ left: percentAt(position, range) }} />
  );
}

/** A click seeks, and a drag zooms. */
export function TimeSurface({ range, onZoom }: { range: Range; onZoom?(range: Range): void }) {
  const { press, watchers } = useDrag();
  const [span, setSpan] = useState<Range>();
  const timeAt = (event: PointerEvent) => range[0] + shareAcross(event) * (range[1] - range[0]);
  const [from, to] = span?.toSorted((a, b) => a - b) ?? [];
  return (
    <div
      className="time-surface"
      {...watchers}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        setSpan([timeAt(event), timeAt(event)]);
      }}
      onPointerMove={(event) => span && press.isDrag && setSpan([span[0], timeAt(event)])}
      onPointerUp={(event) => (press.isDrag && onZoom ? onZoom([from, to]) : seek(timeAt(event)))}
      onLostPointerCapture={() => setSpan(undefined)}
    >
      {to > from && onZoom && (
        <div
          className="pass-band"
          style={{ left: percentAt(from, range), width: percentAt(range[0] + to - from, range) }}
        />
      )}
      <Playhead range={range} />
    </div>
  );
}

export function Waveform({ trace }: { trace: Trace }) {
  const units = useUnits();
  const { axes, isYUp } = useSetup();
  const [wanted, setQuantity] = useState<Quantity>(QUANTITIES[0]);
  const [zoom, setZoom] = useState<Range>();
  const [unkeptChoice, setUnkeptChoice] = useState<FitChoice>();
  const { name, seconds, slowdown, even, peaksHz, isLive, beats, beatErrorSeconds, marker } = trace;
  const isMovement = trace.unit === 'px';
  const quantities = QUANTITIES.filter((each) => each !== 'Turn' || marker?.degrees.some(Number.isFinite));
  const quantity = isMovement && quantities.includes(wanted) ? wanted : QUANTITIES[0];
  const isDerived = quantity === 'Velocity' || quantity === 'Acceleration';
  const wordFor = (each: Quantity) => (each === 'Displacement' && marker && axes ? 'Position' : each);
  const shown = useMemo(() => quantityOf(trace, quantity, units), [trace, quantity, units]);
  const { unit, waves, method } = shown;

  const isFittable = isMovement && !isLive && !isDerived;
  const kept = marker ? marker.fit : unkeptChoice;
  const fitted = isFittable ? waves.find(([wave]) => wave === kept?.wave)?.[1] : undefined;
  const choice = fitted && kept;
  const setChoice = (next?: FitChoice) =>
    marker ? changeMarker(marker.number - 1, { fit: next }) : setUnkeptChoice(next);
  const fit = useMemo(
    () => choice && fitted && describeFit(choice, seconds, slowdown, fitted, unit),
    [choice, fitted, seconds, slowdown, unit],
  );
  const data = useMemo(
    () => [seconds, waves[0][1], waves[1]?.[1] ?? [], fit?.values ?? []],
    [seconds, waves, fit],
  );

  const [first, last] = [seconds[0], seconds[seconds.length - 1]];
  const whole: Range = [
    isLive ? Math.max(first, last - (MOST_CYCLES * slowdown) / (peaksHz[0] ?? 0)) : first,
    last,
  ];
  const isZoomed = zoom !== undefined && !isLive && zoom[1] > first && zoom[0] < last;
  const range = isZoomed ? zoom : whole;
  const zoomTo = (middle: number, wanted: number) => {
    const length = Math.max(wanted, (FEWEST_SAMPLES * slowdown) / even.rate);
    const from = Math.max(first, Math.min(last - length, middle - length / 2));
    const next: Range | undefined = length < 0.99 * (last - first) ? [from, from + length] : undefined;
    setZoom(next);
    return next;
  };
  const zoomBy = (factor: number) => {
    const { position } = useSession.getState();
    zoomTo(
      position >= range[0] && position <= range[1] ? position : (range[0] + range[1]) / 2,
      (range[1] - range[0]) / factor,
    );
  };
  const choose = ([from, to]: Range) => {
    const next = zoomTo((from + to) / 2, to - from);
    if (choice) setChoice({ ...choice, start: next?.[0], end: next?.[1] });
  };
  const columns = () => [
    ...timeColumns(seconds, slowdown),
    ...waves.map(([wave, values]) => ({
      header: `${[name, wave, isDerived && quantity.toLowerCase()].filter(Boolean).join(' ')} (${unit})`,
      values,
    })),
    ...(beats ? [{ header: 'Beat times (s)', values: beats }] : []),
    ...(fit ? [{ header: `Fit (${unit})`, values: fit.values }] : []),
  ];
  const yLabel = `${isMovement ? wordFor(quantity) : 'Change'} (${unit})`;
  const title = [name, method].filter(Boolean).join(', ');
  const keys = marker && axes ? ['x', 'y'] : ['x →', marker && isYUp ? 'y ↑' : 'y ↓'];
  return (
    <Figure
      title="Waveform"
      wide={!isLive}
      note={
        <>
          {name}, {unit} <Keys names={waves.length > 1 ? keys : []} />
          {quantity === 'Turn' && (isYUp ? 'counterclockwise' : 'clockwise')}
          {beatErrorSeconds && ` · beats ± ${Math.round(1000 * beatErrorSeconds)} ms`}
          {method && ` · ${method}`}
        </>
      }
      columns={columns}
      picture={() => wavePlot({ title, yLabel, seconds, slowdown, range, waves }, choice, fit)}
      tools={
        <>
          {isMovement && (
            <Select<Quantity>
              bare
              label="Quantity"
              value={quantity}
              options={quantities.map((each) => [each, wordFor(each)] as const)}
              onChange={setQuantity}
            />
          )}
          {!isLive && <IconButton label="Zoom in" icon={ZoomIn} onClick={() => zoomBy(ZOOM_STEP)} />}
          {!isLive && (
            <IconButton
              label="Zoom out"
              icon={ZoomOut}
              disabled={!isZoomed}
              onClick={() => zoomBy(1 / ZOOM_STEP)}
            />
          )}
        </>
      }
    >
      <TimeChart data={data} slowdown={slowdown} xRange={range} yRange={aroundZero}>
        {beats
          ?.filter((time) => time >= range[0] && time <= range[1])
          .slice(0, 100)
          .map((time) => (
            <i key={time} className="beat" style={{ left: percentAt(time, range) }} />
          ))}
        {!isLive && <TimeSurface range={range} onZoom={choose} />}
      </TimeChart>
      {isFittable && (marker || choice || isZoomed) && (
        <FitRow
          shown={shown}
          choice={choice}
          fit={fit}
          zoom={isZoomed ? zoom : undefined}
          onChange={setChoice}
        />
      )}
    </Figure>
  );
}
