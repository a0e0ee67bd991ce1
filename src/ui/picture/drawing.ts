// Regions and lines, all handled as two points.
import type { Region } from '../../engine/image/frame.ts';
import type { Line } from '../../pipeline/capture/slice.ts';
import { useParams } from '../../state/params.ts';
import { useSetup } from '../../state/setup.ts';
import { setSlice, useTools } from '../../state/tools.ts';
import { MOST_REGIONS } from '../../text/link.ts';

/** A line by its name, or a region by its place in the list. */
export type ShapeId = 'slice' | 'ruler' | 'axes' | number;

const SMALLEST_SIDE = 0.03;

export const cornersOf = ({ x, y, width, height }: Region): Line => ({
  x1: x,
  y1: y,
  x2: x + width,
  y2: y + height,
});

export const boxStyle = ({ x, y, width, height }: Region) => ({
  left: `${100 * x}%`,
  top: `${100 * y}%`,
  width: `${100 * width}%`,
  height: `${100 * height}%`,
});

export const within = (share: number): number => Math.max(0, Math.min(1, share));

const KEY_STEPS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** How far an arrow key moves a point, in fractions of the frame. */
export function stepFor(key: string, mirror: boolean, size = 0.01): { x: number; y: number } | undefined {
  if (!Object.hasOwn(KEY_STEPS, key)) return undefined;
  const [x, y] = KEY_STEPS[key];
  return { x: size * (mirror ? -x : x), y: size * y };
}

function regionBetween({ x1, y1, x2, y2 }: Line): Region {
  const [width, height] = [x2 - x1, y2 - y1].map((side) => Math.max(SMALLEST_SIDE, Math.abs(side)));
  return { x: Math.min(x1, x2, 1 - width), y: Math.min(y1, y2, 1 - height), width, height };
}

/** `null` removes the shape. */
export function setShape(id: ShapeId, line: Line | null): void {
  if (id === 'slice') setSlice(line);
  else if (id === 'axes') useSetup.setState({ axes: line ?? undefined });
  else if (id === 'ruler') {
    useSetup.setState(line ? { ruler: line } : { ruler: undefined, rulerMm: undefined });
    useTools.setState({ showsRuler: line !== null });
  } else {
    const { regions: before, confine } = useParams.getState();
    const regions = before.toSpliced(id, 1, ...(line ? [regionBetween(line)] : []));
    useParams.setState({ regions, confine: confine && regions.length > 0 });
  }
}

/** A line that is switched on, or else the last region. */
export function shapeToDraw(): ShapeId {
  const { armed, slice, showsRuler } = useTools.getState();
  const shown = [showsRuler && 'ruler', slice && 'slice'].filter(Boolean) as ShapeId[];
  return (
    (armed && (shown.includes(armed) ? armed : shown[0])) ??
    Math.max(0, useParams.getState().regions.length - 1)
  );
}

export function addRegion(): void {
  const count = useParams.getState().regions.length;
  const shift = 0.08 * count;
  useTools.setState({ armed: undefined });
  if (count < MOST_REGIONS)
    setShape(count, { x1: 0.3 + shift, y1: 0.25 + shift, x2: 0.7 + shift, y2: 0.7 + shift });
}

export function toggleSlice(): void {
  if (!useTools.getState().slice) useTools.setState({ armed: 'slice' });
  setSlice(useTools.getState().slice ? null : { x1: 0.45, y1: 0.2, x2: 0.45, y2: 0.8 });
}

export function toggleRuler(): void {
  const isOn = !useTools.getState().showsRuler;
  useTools.setState(isOn ? { armed: 'ruler' } : { showsRuler: false });
  if (isOn) setShape('ruler', useSetup.getState().ruler ?? { x1: 0.3, y1: 0.85, x2: 0.7, y2: 0.85 });
}
