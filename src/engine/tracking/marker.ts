// A marker, and the box that it follows.
import { area, type Region, type Size } from '../image/frame.ts';
import { Workspace } from '../image/workspace.ts';
import { findObjects } from './object.ts';
import { SMALLEST_REGION_PX } from './region-tracker.ts';
import type { Point } from './search.ts';
import { View } from './view.ts';

/** Where there is no object, a marker's square is this share of the frame's longer side, but at least so many pixels. */
const SQUARE = { share: 0.07, px: 24 };
/** An object's box is this much wider, so that it holds the outline. */
const MARGIN = { share: 0.15, px: 6 };
/** Pixels by which a click may miss a small object. */
const CLICK_SLACK = { width: 8, height: 8 };

/** A place in fractions of the frame, at the playing time of the frame that it was put on. */
export interface Placing extends Point {
  /** Live, any number that no other marker has. */
  readonly seconds: number;
}

export interface Marker extends Placing {
  /** In fractions of the frame. Left out, it takes the object under it. */
  readonly size?: Size;
  /** Where it was put by hand on other frames. */
  readonly corrections?: readonly Placing[];
  /** It stands still in the world, so its movement is the camera's. */
  readonly isReference?: boolean;
}

export const middleOf = ({ x, y, width, height }: Region): Point => ({ x: x + width / 2, y: y + height / 2 });

/** The box around a point, in fractions of the frame, moved inside it. */
export function markerRegion(point: Point, frame: Size, size?: Size): Region {
  const side = Math.max(SQUARE.px, SQUARE.share * Math.max(frame.width, frame.height));
  const [width, height] = (['width', 'height'] as const).map((key) =>
    Math.min(1, Math.max(SMALLEST_REGION_PX, size ? size[key] * frame[key] : side) / frame[key]),
  );
  const cornerOf = (middle: number, length: number) => Math.max(0, Math.min(1 - length, middle - length / 2));
  return { x: cornerOf(point.x, width), y: cornerOf(point.y, height), width, height };
}

/** The box that a marker takes in its own I420 frame. */
export function takeRegion(
  kernels: WebAssembly.Module,
  size: Size,
  frame: Uint8Array,
  marker: Marker,
): Region {
  if (marker.size) return markerRegion(marker, size, marker.size);
  const space = new Workspace(size.width);
  const [luma, view] = [space.view(space.reserve(area(size)), size), new View(space, size, 0)];
  space.allocate(kernels);
  view.take(luma, frame);
  const object = findObjects(view, { x: marker.x * size.width, y: marker.y * size.height }, CLICK_SLACK).at(
    -1,
  );
  if (!object) return markerRegion(marker, size);
  const widened = (key: keyof Size) => ((1 + MARGIN.share) * object[key] + MARGIN.px) / size[key];
  return markerRegion({ x: object.x / size.width, y: object.y / size.height }, size, {
    width: widened('width'),
    height: widened('height'),
  });
}
