// Regions and lines, all handled as two points.
import { create } from 'zustand';
import type { Region } from '../../engine/image/frame.ts';
import type { Line } from '../../pipeline/capture/slice.ts';
import { setSlice, useAnalysis } from '../../state/analysis.ts';
import { useParams } from '../../state/params.ts';
import { MOST_REGIONS } from '../../text/link.ts';

/** A line by its name, or a region by its place in the list. */
export type ShapeId = 'slice' | 'ruler' | number;

const SMALLEST_SIDE = 0.03;

/** The shape that a drag on the picture draws anew. */
export const useActiveShape = create<{ id: ShapeId }>(() => ({ id: 0 }));

export const cornersOf = ({ x, y, width, height }: Region): Line => ({
  x1: x,
  y1: y,
  x2: x + width,
  y2: y + height,
});

function regionBetween({ x1, y1, x2, y2 }: Line): Region {
  const [width, height] = [x2 - x1, y2 - y1].map((side) => Math.max(SMALLEST_SIDE, Math.abs(side)));
  return { x: Math.min(x1, x2, 1 - width), y: Math.min(y1, y2, 1 - height), width, height };
}

/** `null` removes the shape. */
export function setShape(id: ShapeId, line: Line | null): void {
  useActiveShape.setState({ id: line ? id : 0 });
  if (id === 'slice') setSlice(line);
  else if (id === 'ruler') useAnalysis.setState({ ruler: line });
  else
    useParams.setState(({ regions }) => ({
      regions: regions.toSpliced(id, 1, ...(line ? [regionBetween(line)] : [])),
    }));
}

export function addRegion(): void {
  const count = useParams.getState().regions.length;
  const shift = 0.08 * count;
  if (count < MOST_REGIONS)
    setShape(count, { x1: 0.3 + shift, y1: 0.25 + shift, x2: 0.7 + shift, y2: 0.7 + shift });
}

const FIRST_LINES = {
  slice: { x1: 0.45, y1: 0.2, x2: 0.45, y2: 0.8 },
  ruler: { x1: 0.3, y1: 0.85, x2: 0.7, y2: 0.85 },
};

export const toggleLine = (id: keyof typeof FIRST_LINES): void =>
  setShape(id, useAnalysis.getState()[id] ? null : FIRST_LINES[id]);
