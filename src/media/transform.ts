import { planeLayouts, type Size } from '../engine/image/frame.ts';
import { carry, type Similarity } from '../engine/tracking/alignment.ts';
import { type Picture, takeBuffer } from './picture.ts';

/** The luma of what lies outside. */
const DARK = 24;

/** A new picture, each of whose places shows where `by` carries it in this one. Bilinear. */
export function transform(picture: Picture, size: Size, by: Similarity, outside: 'edge' | 'dark'): Picture {
  const [from, data, sources] = [picture.data, takeBuffer(size), planeLayouts(picture)];
  for (const [index, plane] of planeLayouts(size).entries()) {
    const { width, height, offset } = sources[index];
    const [step, blank] = index > 0 ? [2, 128] : [1, DARK];
    for (let y = 0, at = plane.offset; y < plane.height; y++) {
      const start = carry(by, { x: step / 2, y: step * (y + 0.5) });
      for (let x = 0; x < plane.width; x++) {
        const across = start.x / step - 0.5 + x * by.re;
        const down = start.y / step - 0.5 + x * by.im;
        const u = Math.max(0, Math.min(width - 1.001, across));
        const v = Math.max(0, Math.min(height - 1.001, down));
        const corner = offset + (v | 0) * width + (u | 0);
        const upper = from[corner] + (u - (u | 0)) * (from[corner + 1] - from[corner]);
        const lower =
          from[corner + width] + (u - (u | 0)) * (from[corner + width + 1] - from[corner + width]);
        const isBlank = outside === 'dark' && Math.abs(u - across) + Math.abs(v - down) > 1;
        data[at++] = isBlank ? blank : upper + (v - (v | 0)) * (lower - upper) + 0.5;
      }
    }
  }
  return { ...picture, width: size.width, height: size.height, data };
}
