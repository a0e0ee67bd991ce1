import { type RefObject, useEffect, useEffectEvent } from 'react';
import { sameSize } from '../../engine/image/frame.ts';
import { CYCLE_SECONDS } from '../../media/output/loop-timing.ts';

/** Fills a canvas with what `draw` gives at each share of a cycle, for as long as it gives a picture. */
export function useLoop(
  canvas: RefObject<HTMLCanvasElement | null>,
  draw: (turn: number) => Promise<ImageBitmap> | undefined,
  isHeld: RefObject<boolean>,
): void {
  const drawNow = useEffectEvent(draw);
  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    let [turn, lastMs] = [0, performance.now()];
    const show = async (timeMs: number) => {
      if (!isHeld.current) turn += (timeMs - lastMs) / 1000 / CYCLE_SECONDS;
      lastMs = timeMs;
      const bitmap = await drawNow(turn)?.catch(() => undefined);
      if (!bitmap || !context) return;
      if (!sameSize(context.canvas, bitmap))
        Object.assign(context.canvas, { width: bitmap.width, height: bitmap.height });
      context.drawImage(bitmap, 0, 0);
      bitmap.close();
      if (context.canvas.isConnected) request = requestAnimationFrame(show);
    };
    let request = requestAnimationFrame(show);
    return () => cancelAnimationFrame(request);
  }, [canvas, isHeld]);
}
