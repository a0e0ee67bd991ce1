import { type KeyboardEvent, type PointerEvent, useRef } from 'react';
import type { Point } from '../../engine/tracking/search.ts';
import type { Line } from '../../pipeline/capture/slice.ts';
import { addMarker } from '../../state/markers.ts';
import { useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { useSetup } from '../../state/setup.ts';
import { useTools } from '../../state/tools.ts';
import { useDrag } from '../fields/useDrag.ts';
import { boxStyle, cornersOf, type ShapeId, setShape, shapeToDraw, stepFor, within } from './drawing.ts';
import { Markers } from './Markers.tsx';

function AxesMarks({ axes, aspect, isYUp }: { axes: Line; aspect: number; isYUp?: boolean }) {
  const { x1, y1, x2, y2 } = axes;
  const way = isYUp ? -1 : 1;
  const ends = { x: [x2, y2], y: [x1 - (way * (y2 - y1)) / aspect, y1 + way * (x2 - x1) * aspect] };
  return (
    <>
      <svg className="overlay" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
        <path className="axes" d={`M${ends.x}L${x1} ${y1}L${ends.y}`} />
      </svg>
      {Object.entries(ends).map(([name, [x, y]]) => (
        <i key={name} className="axis-name" style={{ left: `${100 * x}%`, top: `${100 * y}%` }} aria-hidden>
          {name}
        </i>
      ))}
    </>
  );
}

/** The regions, lines and markers on a picture. A click puts a marker, and a drag draws. */
export function Shapes({ mirror }: { mirror: boolean }) {
  const regions = useParams((params) => params.regions);
  const { slice, showsRuler } = useTools();
  const ruler = useSetup((setup) => (showsRuler ? setup.ruler : undefined));
  const { axes, isYUp } = useSetup();
  const aspect = useSession((session) => session.aspect ?? 1);
  const surface = useRef<HTMLDivElement>(null);
  const drag = useRef<{ id: ShapeId; line: Line; end: 1 | 2; isNew: boolean }>(undefined);
  const { press, watchers } = useDrag();
  const shapes: [id: ShapeId, name: string, line: Line][] = regions.map((region, at) => [
    at,
    `Region ${at + 1}`,
    cornersOf(region),
  ]);
  if (slice) shapes.push(['slice', 'Slice line', slice]);
  if (ruler) shapes.push(['ruler', 'Scale line', ruler]);
  if (axes) shapes.push(['axes', 'Axes', axes]);

  function pointAt({ clientX, clientY }: PointerEvent): Point {
    const { left, top, width, height } = (surface.current as HTMLElement).getBoundingClientRect();
    const x = within((clientX - left) / width);
    return { x: mirror ? 1 - x : x, y: within((clientY - top) / height) };
  }

  function grab(event: PointerEvent, what: NonNullable<typeof drag.current>): void {
    if (event.button !== 0) return;
    event.stopPropagation();
    surface.current?.setPointerCapture(event.pointerId);
    drag.current = what;
  }

  function draw(event: PointerEvent): void {
    const { x, y } = pointAt(event);
    grab(event, { id: shapeToDraw(), line: { x1: x, y1: y, x2: x, y2: y }, end: 2, isNew: true });
  }

  function move(event: PointerEvent): void {
    if (!drag.current) return;
    const { id, line, end, isNew } = drag.current;
    const { x, y } = pointAt(event);
    // The axes keep their direction while their origin moves.
    const far = id === 'axes' &&
      end === 1 && { x2: within(x + line.x2 - line.x1), y2: within(y + line.y2 - line.y1) };
    if (!isNew || press.isDrag) setShape(id, { ...line, ...far, [`x${end}`]: x, [`y${end}`]: y });
  }

  function nudge(event: KeyboardEvent, id: ShapeId, line: Line, end: 1 | 2): void {
    if (event.key === 'Delete' || event.key === 'Backspace') setShape(id, null);
    const step = stepFor(event.key, mirror);
    if (!step) return;
    event.preventDefault();
    const moved = { ...line };
    for (const each of event.shiftKey || (id === 'axes' && end === 1) ? ([1, 2] as const) : [end]) {
      moved[`x${each}`] = within(line[`x${each}`] + step.x);
      moved[`y${each}`] = within(line[`y${each}`] + step.y);
    }
    setShape(id, moved);
  }

  return (
    <div
      ref={surface}
      className="shapes"
      {...watchers}
      onPointerDown={draw}
      onPointerMove={move}
      onPointerUp={(event) => drag.current?.isNew && !press.isDrag && addMarker(pointAt(event))}
      onLostPointerCapture={() => {
        drag.current = undefined;
      }}
    >
      {regions.map((region, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a region is known by its number
        <div key={at} className="box" style={boxStyle(region)} aria-hidden>
          <span>{at + 1}</span>
        </div>
      ))}
      <svg className="overlay" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
        {slice && <line className="slice" {...slice} />}
        {ruler && <line className="ruler" {...ruler} />}
      </svg>
      {axes && <AxesMarks axes={axes} aspect={aspect} isYUp={isYUp} />}
      <Markers mirror={mirror} pointAt={pointAt} />
      {shapes.flatMap(([id, name, line]) =>
        ([1, 2] as const).map((end) => (
          <button
            key={`${id}-${end}`}
            type="button"
            className="handle"
            aria-label={`${name}, handle ${end}`}
            title="Drag, or use the arrow keys. Delete removes it."
            style={{ left: `${100 * line[`x${end}`]}%`, top: `${100 * line[`y${end}`]}%` }}
            onPointerDown={(event) => grab(event, { id, line, end, isNew: false })}
            onKeyDown={(event) => nudge(event, id, line, end)}
          />
        )),
      )}
    </div>
  );
}
