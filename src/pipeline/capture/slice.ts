// A space-time slice: the pixels under a line, one column a frame.
import { planeLayouts } from '../../engine/image/frame.ts';
import type { Pair } from '../../media/output/magnified-video.ts';

/** In fractions of the frame. */
export interface Line {
  readonly x1: number;
  readonly y1: number;
  readonly x2: number;
  readonly y2: number;
}

export const SLICE_SAMPLES = 160;
export const SLICE_FRAMES = 300;

/** For each frame since the last: Y, Cb, Cr of each sample, clean and then amplified. */
export type SliceColumns = Uint8Array[];

export function sliceColumn({ clean, amplified }: Pair, { x1, y1, x2, y2 }: Line): Uint8Array {
  const column = new Uint8Array(2 * 3 * SLICE_SAMPLES);
  for (const [index, { width, height, offset }] of planeLayouts(clean).entries()) {
    for (let sample = 0; sample < SLICE_SAMPLES; sample++) {
      const along = sample / (SLICE_SAMPLES - 1);
      const x = (x1 + along * (x2 - x1)) * (width - 1);
      const y = (y1 + along * (y2 - y1)) * (height - 1);
      // Interpolated, or a movement of under a pixel would show as flicker.
      const [left, top] = [Math.floor(x), Math.floor(y)];
      const upper = offset + top * width + left;
      const lower = upper + (top + 1 < height ? width : 0);
      const right = left + 1 < width ? 1 : 0;
      for (let side = 0; side < 2; side++) {
        const { data } = side ? amplified : clean;
        const above = data[upper] + (x - left) * (data[upper + right] - data[upper]);
        const below = data[lower] + (x - left) * (data[lower + right] - data[lower]);
        column[3 * (side * SLICE_SAMPLES + sample) + index] = above + (y - top) * (below - above) + 0.5;
      }
    }
  }
  return column;
}
