// What is drawn over a picture to show a shape: arrows, and a color map.
import type { Size } from '../image/frame.ts';
import { along } from '../signal/tone.ts';
import type { Mode } from './mode.ts';
import { cellMovement, movementAt, strongestMovement } from './point.ts';

const ARROWS_ACROSS = 26;
/** Of the mode's amplitude. Less than this is not marked. */
const FAINTEST = 0.15;
/** The map's colors for moving with the strongest place, and against it. */
const [WITH, AGAINST] = [
  [255, 138, 30],
  [40, 170, 255],
];

/** The arrows at a phase, as SVG path data, and the strokes to draw it with: a dark outline first. */
export function arrowsOf(
  { shape, amplitudePx }: Pick<Mode, 'shape' | 'amplitudePx'>,
  { width, height }: Size,
  radians: number,
) {
  const gap = Math.max(width, height) / ARROWS_ACROSS;
  const line = (x: number, y: number, dx: number, dy: number) =>
    `M${x.toFixed(1)} ${y.toFixed(1)}l${dx.toFixed(1)} ${dy.toFixed(1)}`;
  let path = '';
  for (let y = gap / 2; y < height; y += gap) {
    for (let x = gap / 2; x < width; x += gap) {
      const point = movementAt(shape, x, y);
      if (point.amplitudePx < FAINTEST * amplitudePx) continue;
      const scale = (0.8 * gap) / Math.max(amplitudePx, point.amplitudePx);
      const [dx, dy] = [point.x, point.y].map(
        (tone) => scale * along(tone, [Math.cos(radians), -Math.sin(radians)]),
      );
      path += line(x, y, dx, dy);
      for (const side of [-0.2, 0.2])
        path += line(x + dx, y + dy, side * dy - 0.3 * dx, -side * dx - 0.3 * dy);
    }
  }
  return {
    path,
    strokes: [
      { color: 'rgb(0 0 0 / 65%)', width: 0.14 * gap },
      { color: '#ffd27a', width: 0.07 * gap },
    ],
  };
}

/** RGBA for each cell of the shape. */
export function colorMapOf({
  shape,
  amplitudePx,
}: Pick<Mode, 'shape' | 'amplitudePx'>): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Uint8ClampedArray(4 * shape.columns * shape.rows);
  const top = strongestMovement(shape);
  for (let cell = 0; cell < shape.columns * shape.rows; cell++) {
    const point = cellMovement(shape, cell);
    const cosine =
      (along(point.x, top.x) + along(point.y, top.y)) / (point.amplitudePx * top.amplitudePx || 1);
    const share = Math.max(0, Math.min(1, 0.5 + cosine));
    const color = WITH.map((level, at) => share * level + (1 - share) * AGAINST[at]);
    pixels.set([...color, 190 * Math.min(1, point.amplitudePx / amplitudePx - FAINTEST / 2)], 4 * cell);
  }
  return pixels;
}
