import { ZoomIn, ZoomOut } from 'lucide-react';
import { type PointerEvent, useMemo, useState } from 'react';
import { differentiate } from '../../engine/modal-analysis/kinematics.ts';
import { seek, useSession } from '../../state/session.ts';
import { useUnits } from '../../state/tools.ts';
import { formatHz } from '../../text/format.ts';
import { lengthUnit } from '../../text/units.ts';
import { Select } from '../fields/choices.tsx';
import { IconButton } from '../fields/IconButton.tsx';
import { shareAcross, useDrag } from '../fields/useDrag.ts';
import { Figure, Keys, type Range, TimeChart, timeColumns } from './Chart.tsx';
import type { Trace } from './trace.ts';

/** By the order of the derivative. */
const QUANTITIES = ['Displacement', 'Velocity', 'Acceleration'];
/** Live, more cycles than this would be a smear. */
const MOST_CYCLES = 14;
const ZOOM_STEP = 3;
const FEWEST_SAMPLES = 8;
/** A derivative keeps all up to this many times the fastest frequency that was found, or this share of the rate with none. */
const CUTOFF = { times: 3, share: 0.05 };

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
  const [quantity, setQuantity] = useState(QUANTITIES[0]);
  const [zoom, setZoom] = useState<Range>();
  const { name, seconds, slowdown, even, peaksHz, isLive, beats, beatErrorSeconds } = trace;
  const isMovement = trace.unit === 'px';
  const order = isMovement ? (QUANTITIES.indexOf(quantity) as 0 | 1 | 2) : 0;
  const scale = (isMovement && units.mmPerPx) || 1;
  const unit = isMovement ? lengthUnit(units) + ['', '/s', '/s²'][order] : trace.unit;
  const cutoffHz = Math.min(
    even.rate / 2,
    CUTOFF.times * Math.max(0, ...peaksHz) || CUTOFF.share * even.rate,
  );
  const data = useMemo(() => {
    if (order === 0) return [seconds, ...trace.waves.map((wave) => wave.map((value) => scale * value))];
    const waves = even.waves.map((wave) => differentiate(wave, order, cutoffHz / even.rate));
    const sampleAt = (time: number) => Math.round(((time - seconds[0]) * even.rate) / slowdown);
    return [
      seconds,
      ...waves.map((wave) =>
        seconds.map(
          (time, at) =>
            scale * even.rate ** order * wave[wave.length === seconds.length ? at : sampleAt(time)],
        ),
      ),
    ];
  }, [trace, seconds, even, slowdown, order, scale, cutoffHz]);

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
    setZoom(length < 0.99 * (last - first) ? [from, from + length] : undefined);
  };
  const zoomBy = (factor: number) => {
    const { position } = useSession.getState();
    zoomTo(
      position >= range[0] && position <= range[1] ? position : (range[0] + range[1]) / 2,
      (range[1] - range[0]) / factor,
    );
  };
  const axes = isMovement ? ['x', 'y'] : [];
  const columns = () => [
    ...timeColumns(seconds, slowdown),
    ...data.slice(1).map((values, at) => ({
      header: `${[name, axes[at], order > 0 && QUANTITIES[order].toLowerCase()].filter(Boolean).join(' ')} (${unit})`,
      values,
    })),
    ...(beats ? [{ header: 'Beat times (s)', values: beats }] : []),
  ];
  return (
    <Figure
      title="Waveform"
      wide={!isLive}
      note={
        <>
          {name}, {unit} <Keys names={isMovement ? ['x →', 'y ↓'] : []} />
          {beatErrorSeconds && ` · beats ± ${Math.round(1000 * beatErrorSeconds)} ms`}
          {order > 0 && ` · up to ${formatHz(cutoffHz)}`}
        </>
      }
      columns={columns}
      tools={
        <>
          {isMovement && (
            <Select
              bare
              label="Quantity"
              value={quantity}
              options={QUANTITIES.map((each) => [each, each] as const)}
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
        {!isLive && <TimeSurface range={range} onZoom={([from, to]) => zoomTo((from + to) / 2, to - from)} />}
      </TimeChart>
    </Figure>
  );
}
