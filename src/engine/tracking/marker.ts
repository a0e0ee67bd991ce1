import type { Region, Size } from '../image/frame.ts';
import type { Point } from './search.ts';

/** A marker's square: this share of the frame's longer side, but at least so many pixels. */
const MARKER = { share: 0.07, px: 24 };

/** The square that is followed around a point, in fractions of the frame. */
export function markerRegion(point: Point, frame: Size): Region {
  const side = Math.max(MARKER.px, MARKER.share * Math.max(frame.width, frame.height));
  const [width, height] = [frame.width, frame.height].map((length) => Math.min(1, side / length));
  const cornerOf = (middle: number, length: number) => Math.max(0, Math.min(1 - length, middle - length / 2));
  return { x: cornerOf(point.x, width), y: cornerOf(point.y, height), width, height };
}
