import { Fragment, type KeyboardEvent, type PointerEvent, useState } from 'react';
import type { Size } from '../../engine/image/frame.ts';
import type { MarkerMovement } from '../../engine/modal-analysis/marker-movement.ts';
import { markerRegion } from '../../engine/tracking/marker.ts';
import type { Point } from '../../engine/tracking/search.ts';
import { indexAt } from '../../media/files/retime.ts';
import { changeMarker, isShowing, moveMarker, resizeMarker, useMarkers } from '../../state/markers.ts';
import { useSession } from '../../state/session.ts';
import { useSetup } from '../../state/setup.ts';
import { useTools } from '../../state/tools.ts';
import { useDrag } from '../fields/useDrag.ts';
import { boxStyle, stepFor, within } from './drawing.ts';

/** Frames to each side whose places are marked. */
const TRAIL = 12;
/** Of the frame. On a paused file a key makes a fine correction. */
const FINE_STEP = 0.002;

const frameAt = ({ trajectory, originSeconds, ride }: MarkerMovement, position: number) =>
  indexAt(trajectory.seconds, ride.length > 0 ? position - originSeconds + 1e-4 : Infinity);

const isLost = ({ trajectory: { x, y } }: MarkerMovement, frame: number) =>
  Number.isNaN(x[frame]) && Number.isNaN(y[frame]);

function Trail({ movement, frame }: { movement: MarkerMovement; frame: number }) {
  const from = Math.max(0, frame - TRAIL);
  const dots = movement.ride
    .slice(from, frame + TRAIL + 1)
    .map(({ x, y }, at) => (isLost(movement, from + at) ? '' : `M${x} ${y}h0`));
  return (
    <svg className="overlay" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
      <path className="trail" d={dots.join('')} />
    </svg>
  );
}

/** Each rides on its part, as the box that is followed. The one that is plotted has a handle for its size. */
export function Markers({ mirror, pointAt }: { mirror: boolean; pointAt(event: PointerEvent): Point }) {
  const markers = useSetup((setup) => setup.markers);
  const { movements, points } = useMarkers();
  const plotted = useTools((tools) => tools.plotted);
  const position = useSession((session) => (markers.length > 0 ? session.position : 0));
  const isPaused = useSession(({ playback }) => !playback.playing);
  const frameSize = useSession(({ stats }) => (markers.length > 0 ? stats?.size : undefined));
  const [held, setHeld] = useState<{ index: number; point?: Point; size?: Size }>();
  const { press, watchers } = useDrag();
  if (!frameSize) return null;
  const dragging = (change: (at: Point) => typeof held) => ({
    ...watchers,
    onPointerDown(event: PointerEvent) {
      event.stopPropagation();
      event.currentTarget.setPointerCapture(event.pointerId);
      // It takes all gestures, so a finger drags it any way.
      press.isTouch = false;
    },
    onPointerMove: (event: PointerEvent) => press.isDown && press.isDrag && setHeld(change(pointAt(event))),
    onLostPointerCapture() {
      if (held?.point) moveMarker(held.index, held.point);
      if (held?.size) resizeMarker(held.index, held.size);
      setHeld(undefined);
    },
  });
  return markers.map((marker, index) => {
    const name = `Marker ${index + 1}`;
    const movement = movements.at(index);
    const frame = movement ? frameAt(movement, position) : 0;
    const own = held?.index === index ? held : undefined;
    const placed = [...(marker.size ? [marker] : []), ...(marker.corrections ?? [])].find(({ seconds }) =>
      isShowing(seconds),
    );
    const point = own?.point ?? placed ?? points[index] ?? movement?.ride[frame] ?? marker;
    const box = markerRegion(point, frameSize, own?.size ?? marker.size ?? movement?.region);
    const onArrows = (act: (step: Point) => void) => (event: KeyboardEvent) => {
      if (event.key === 'Delete' || event.key === 'Backspace') changeMarker(index, null);
      const step = stepFor(event.key, mirror, isPaused ? FINE_STEP : undefined);
      if (!step) return;
      event.preventDefault();
      act(step);
    };
    const sizeTo = ({ x, y }: Point) => ({
      width: within(2 * Math.abs(x - point.x)),
      height: within(2 * Math.abs(y - point.y)),
    });
    const corner = { x: box.x + box.width, y: box.y + box.height };
    return (
      <Fragment key={name}>
        {plotted === name && isPaused && movement && <Trail movement={movement} frame={frame} />}
        <button
          type="button"
          className="marker"
          aria-label={name}
          title="Drag, or use the arrow keys. On a paused frame, that corrects the track. Delete removes it."
          data-lost={(movement && !placed && isLost(movement, frame)) || undefined}
          data-reference={marker.isReference || undefined}
          style={boxStyle(box)}
          {...dragging((at) => ({ index, point: at }))}
          onClick={() => useTools.setState({ plotted: name })}
          onKeyDown={onArrows(({ x, y }) =>
            moveMarker(index, { x: within(point.x + x), y: within(point.y + y) }),
          )}
        >
          <span>{[index + 1, marker.name].join(' ')}</span>
        </button>
        {plotted === name && (
          <button
            type="button"
            className="handle size"
            aria-label={`Size of marker ${index + 1}`}
            title="Drag to resize, or use the arrow keys"
            style={{ left: `${100 * corner.x}%`, top: `${100 * corner.y}%` }}
            {...dragging((at) => ({ index, size: sizeTo(at) }))}
            onKeyDown={onArrows(({ x, y }) =>
              resizeMarker(index, sizeTo({ x: corner.x + x, y: corner.y + y })),
            )}
          />
        )}
      </Fragment>
    );
  });
}
