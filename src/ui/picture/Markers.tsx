import { type KeyboardEvent, type PointerEvent, useState } from 'react';
import { markerRegion } from '../../engine/tracking/marker.ts';
import type { Point } from '../../engine/tracking/search.ts';
import { indexAt } from '../../media/files/retime.ts';
import type { MarkerView } from '../../pipeline/markers/messages.ts';
import { changeMarker, moveMarker, useMarkers } from '../../state/markers.ts';
import { useSession } from '../../state/session.ts';
import { useSetup } from '../../state/setup.ts';
import { useTools } from '../../state/tools.ts';
import { useDrag } from '../fields/useDrag.ts';
import { boxStyle, stepFor, within } from './drawing.ts';

const frameAt = ({ trajectory, originSeconds }: MarkerView, position: number) =>
  indexAt(trajectory.seconds, position - originSeconds + 1e-4);

/** Each rides on its part, as the square that is followed. */
export function Markers({ mirror, pointAt }: { mirror: boolean; pointAt(event: PointerEvent): Point }) {
  const markers = useSetup((setup) => setup.markers);
  const { views, points } = useMarkers();
  const position = useSession((session) => (markers.length > 0 ? session.position : 0));
  const size = useSession(({ stats }) => (markers.length > 0 ? stats?.size : undefined));
  const [held, setHeld] = useState<{ index: number; point: Point }>();
  const { press, watchers } = useDrag();
  if (!size) return null;
  return markers.map((marker, index) => {
    const view = views[index];
    const frame = view && frameAt(view, view.ride.length > 0 ? position : Infinity);
    const point = held?.index === index ? held.point : (points[index] ?? view?.ride[frame] ?? marker);
    const isLost = view && Number.isNaN(view.trajectory.x[frame]) && Number.isNaN(view.trajectory.y[frame]);
    const nudge = (event: KeyboardEvent) => {
      if (event.key === 'Delete' || event.key === 'Backspace') changeMarker(index, null);
      const step = stepFor(event.key, mirror);
      if (!step) return;
      event.preventDefault();
      moveMarker(index, { x: within(point.x + step.x), y: within(point.y + step.y) });
    };
    return (
      <button
        // biome-ignore lint/suspicious/noArrayIndexKey: a marker is known by its number
        key={index}
        type="button"
        className="marker"
        aria-label={`Marker ${index + 1}`}
        title="Drag, or use the arrow keys. Delete removes it."
        data-lost={isLost || undefined}
        data-reference={marker.isReference || undefined}
        style={boxStyle(markerRegion(point, size))}
        {...watchers}
        onPointerDown={(event) => {
          event.stopPropagation();
          event.currentTarget.setPointerCapture(event.pointerId);
          // It takes all gestures, so a finger drags it any way.
          press.isTouch = false;
        }}
        onPointerMove={(event) => press.isDown && press.isDrag && setHeld({ index, point: pointAt(event) })}
        onLostPointerCapture={() => {
          if (held) moveMarker(index, held.point);
          setHeld(undefined);
        }}
        onClick={() => useTools.setState({ plotted: `Marker ${index + 1}` })}
        onKeyDown={nudge}
      >
        <span>{index + 1}</span>
      </button>
    );
  });
}
