// How fast, and how large, a mode's loop is shown.
import type { Size } from '../../engine/image/frame.ts';

/** One cycle takes this long, in the page and in every file. */
export const CYCLE_SECONDS = 1.2;
export const LOOPS = {
  mp4: { fps: 30, cycles: 4 },
  gif: { fps: 20, cycles: 1 },
};
/** The swing that a mode is shown at, as a share of the frame's longer side. */
const SHOWN_SWING = { share: 0.009, leastPx: 4 };

export const shownGain = (amplitudePx: number, { width, height }: Size, times = 1): number =>
  Math.max(
    1,
    Number(
      (
        (times * Math.max(SHOWN_SWING.leastPx, SHOWN_SWING.share * Math.max(width, height))) /
        amplitudePx
      ).toPrecision(2),
    ),
  );

/** The share of a cycle at each frame of a saved loop. */
export function turnsOf({ fps, cycles }: { fps: number; cycles: number }): number[] {
  const count = Math.round(fps * CYCLE_SECONDS);
  return Array.from({ length: cycles * count }, (_, frame) => frame / count);
}
