import { type KeyboardEvent, type PointerEvent, useRef } from 'react';
import type { Line } from '../../pipeline/capture/slice.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useParams } from '../../state/params.ts';
import { cornersOf, type ShapeId, setShape, useActiveShape } from './drawing.ts';
import { boxStyle } from './Findings.tsx';

const KEY_STEP = 0.01;
/** A shorter drag is a click. */
const LEAST_DRAG = 0.02;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const within = (share: number) => Math.max(0, Math.min(1, share));

/** The regions and lines on a picture, with their handles. */
export function Shapes({ mirror }: { mirror: boolean }) {
  const regions = useParams((params) => params.regions);
  const slice = useAnalysis((state) => state.slice);
  const ruler = useAnalysis((state) => state.ruler);
  const surface = useRef<HTMLDivElement>(null);
  const drag = useRef<{ id: ShapeId; line: Line; end: 1 | 2; isNew: boolean }>(undefined);
  const shapes: [id: ShapeId, name: string, line: Line][] = regions.map((region, at) => [
    at,
    `Region ${at + 1}`,
    cornersOf(region),
  ]);
  if (slice) shapes.push(['slice', 'Slice line', slice]);
  if (ruler) shapes.push(['ruler', 'Scale line', ruler]);

  function pointAt({ clientX, clientY }: PointerEvent): [x: number, y: number] {
    const { left, top, width, height } = (surface.current as HTMLElement).getBoundingClientRect();
    const x = within((clientX - left) / width);
    return [mirror ? 1 - x : x, within((clientY - top) / height)];
  }

  function grab(event: PointerEvent, what: NonNullable<typeof drag.current>): void {
    if (event.button !== 0) return;
    event.stopPropagation();
    surface.current?.setPointerCapture(event.pointerId);
    drag.current = what;
  }

  function draw(event: PointerEvent): void {
    const [x, y] = pointAt(event);
    const { id } = useActiveShape.getState();
    grab(event, {
      id: shapes.some((shape) => shape[0] === id) ? id : 0,
      line: { x1: x, y1: y, x2: x, y2: y },
      end: 2,
      isNew: true,
    });
  }

  function move(event: PointerEvent): void {
    if (!drag.current) return;
    const { id, line, end, isNew } = drag.current;
    const [x, y] = pointAt(event);
    if (!isNew || Math.hypot(x - line.x1, y - line.y1) > LEAST_DRAG)
      setShape(id, { ...line, [`x${end}`]: x, [`y${end}`]: y });
  }

  function nudge(event: KeyboardEvent, id: ShapeId, line: Line, end: 1 | 2): void {
    if (event.key === 'Delete' || event.key === 'Backspace') setShape(id, null);
    if (!Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    const [dx, dy] = ARROWS[event.key];
    const moved = { ...line };
    for (const each of event.shiftKey ? ([1, 2] as const) : [end]) {
      moved[`x${each}`] = within(line[`x${each}`] + KEY_STEP * (mirror ? -dx : dx));
      moved[`y${each}`] = within(line[`y${each}`] + KEY_STEP * dy);
    }
    setShape(id, moved);
  }

  return (
    <div
      ref={surface}
      className="shapes"
      data-drawing={shapes.length > 0 || undefined}
      onPointerDown={draw}
      onPointerMove={move}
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
