import { type KeyboardEvent, useEffect, useRef } from 'react';
import { modeClient, useModes } from '../../state/modes.ts';
import { useSession } from '../../state/session.ts';
import { useLoop } from '../fields/useLoop.ts';
import { stepFor, within } from '../picture/drawing.ts';

const STEP = 0.02;

/** The chosen mode in slow motion, laid over the amplified picture. */
export function ModeLoop({ mirror }: { mirror: boolean }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const point = useModes((state) => state.point);
  // Only a pause made while the mode shows holds it, so one chosen on a paused clip still moves.
  const isHeld = useRef(false);
  useEffect(
    () =>
      useSession.subscribe(({ playback }, before) => {
        if (playback.playing !== before.playback.playing) isHeld.current = !playback.playing;
      }),
    [],
  );
  useLoop(
    canvas,
    (turn) => {
      const { look } = useModes.getState();
      return look && modeClient()?.call('draw', look, turn);
    },
    isHeld,
  );

  const moveTo = (...place: number[]) => {
    const [x, y] = place.map(within);
    useModes.setState({ point: { x, y } });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const step = stepFor(event.key, mirror, STEP);
    if (!step) return;
    event.preventDefault();
    moveTo((point?.x ?? 0.5) + step.x, (point?.y ?? 0.5) + step.y);
  };
  return (
    <button
      type="button"
      className="mode-loop"
      aria-label="Measure a point: click, or use the arrow keys"
      onKeyDown={onKeyDown}
      onPointerDown={({ nativeEvent: { offsetX, offsetY }, currentTarget }) =>
        moveTo(offsetX / currentTarget.clientWidth, offsetY / currentTarget.clientHeight)
      }
    >
      <canvas ref={canvas} role="img" aria-label="Mode" />
      {point && <i style={{ left: `${100 * point.x}%`, top: `${100 * point.y}%` }} />}
    </button>
  );
}
