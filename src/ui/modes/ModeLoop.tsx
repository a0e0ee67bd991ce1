import { type KeyboardEvent, useEffect, useRef } from 'react';
import { sameSize } from '../../engine/image/frame.ts';
import { modeClient, useModes } from '../../state/modes.ts';
import { useSession } from '../../state/session.ts';
import { stepFor, within } from '../picture/drawing.ts';

const CYCLE_MS = 1200;
const STEP = 0.02;

/** The chosen mode in slow motion, laid over the amplified picture. */
export function ModeLoop({ mirror }: { mirror: boolean }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const point = useModes((state) => state.point);
  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    let [turn, lastMs] = [0, performance.now()];
    // Only a pause made while the mode shows holds it, so one chosen on a paused clip still moves.
    let isHeld = false;
    const unsubscribe = useSession.subscribe(({ playback }, before) => {
      if (playback.playing !== before.playback.playing) isHeld = !playback.playing;
    });
    const draw = async (timeMs: number) => {
      if (!isHeld) turn += (timeMs - lastMs) / CYCLE_MS;
      lastMs = timeMs;
      const { look } = useModes.getState();
      const bitmap =
        look &&
        (await modeClient()
          ?.call('draw', look, turn)
          .catch(() => undefined));
      if (!bitmap || !context) return;
      if (!sameSize(context.canvas, bitmap))
        Object.assign(context.canvas, { width: bitmap.width, height: bitmap.height });
      context.drawImage(bitmap, 0, 0);
      bitmap.close();
      if (context.canvas.isConnected) request = requestAnimationFrame(draw);
    };
    let request = requestAnimationFrame(draw);
    return () => {
      unsubscribe();
      cancelAnimationFrame(request);
    };
  }, []);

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
