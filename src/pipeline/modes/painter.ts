// Draws a mode: the bent picture, with arrows or a color map over it.
import type { Size } from '../../engine/image/frame.ts';
import type { FoundModes } from '../../engine/modes/finder.ts';
import type { Mode } from '../../engine/modes/mode.ts';
import { cellMovement, movementAt, strongestMovement } from '../../engine/modes/point.ts';
import { ModeRenderer } from '../../engine/modes/renderer.ts';
import { along } from '../../engine/signal/tone.ts';
import { type Color, scratchCanvas } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import type { ModeLook } from './messages.ts';

/** A smaller picture is enlarged, so that arrows stay crisp. */
const LEAST_SIDE = 640;
const ARROWS_ACROSS = 26;
/** Of the mode's amplitude. Less than this is not marked. */
const FAINTEST = 0.15;
/** The map's colors for moving with the strongest place, and against it. */
const [WITH, AGAINST] = [
  [255, 138, 30],
  [40, 170, 255],
];

export class ModePainter {
  readonly context: OffscreenCanvasRenderingContext2D;
  private readonly bent: OffscreenCanvasRenderingContext2D;
  private readonly renderer: ModeRenderer;
  private readonly zoom: number;
  private drawn: { mode: Mode; phase: number; map?: OffscreenCanvas } | undefined;

  constructor(
    kernels: WebAssembly.Module,
    private readonly reshaper: Reshaper,
    private readonly like: Size & { readonly color: Color },
    private readonly modes: FoundModes['modes'],
    picture: Float32Array,
  ) {
    this.zoom = Math.ceil(LEAST_SIDE / Math.max(like.width, like.height));
    this.context = scratchCanvas({ width: this.zoom * like.width, height: this.zoom * like.height });
    this.context.scale(this.zoom, this.zoom);
    this.bent = scratchCanvas(like);
    this.renderer = new ModeRenderer(kernels, like, picture, modes[0].shape);
  }

  /** At turn 0 the strongest place is at the end of its swing. */
  paint(look: ModeLook, turn: number): void {
    const mode = this.modes[look.mode];
    if (this.drawn?.mode !== mode) this.drawn = { mode, phase: strongestMovement(mode.shape).phase };
    const radians = 2 * Math.PI * turn - this.drawn.phase;
    const data = this.renderer.draw(mode.shape, [Math.cos(radians), Math.sin(radians)], look.gain);
    this.reshaper.draw(this.bent, { ...this.like, data, timestampUs: 0 });
    this.context.drawImage(this.bent.canvas, 0, 0);
    this.mark(look.overlay, turn);
  }

  /** Adds to the last picture painted. */
  mark(overlay: ModeLook['overlay'], turn: number): void {
    const { drawn, context } = this;
    if (!drawn || overlay === 'none') return;
    const { columns, rows, cellPx } = drawn.mode.shape;
    if (overlay === 'arrows') {
      this.drawArrows(drawn.mode, 2 * Math.PI * turn - drawn.phase);
    } else {
      drawn.map ??= colorMap(drawn.mode);
      context.drawImage(drawn.map, 0, 0, columns * cellPx, rows * cellPx);
    }
  }

  private drawArrows({ shape, amplitudePx }: Mode, radians: number): void {
    const { context, like } = this;
    const gap = Math.max(like.width, like.height) / ARROWS_ACROSS;
    const path = new Path2D();
    for (let y = gap / 2; y < like.height; y += gap) {
      for (let x = gap / 2; x < like.width; x += gap) {
        const point = movementAt(shape, x, y);
        if (point.amplitudePx < FAINTEST * amplitudePx) continue;
        const scale = (0.8 * gap) / Math.max(amplitudePx, point.amplitudePx);
        const [dx, dy] = [point.x, point.y].map(
          (tone) => scale * along(tone, [Math.cos(radians), -Math.sin(radians)]),
        );
        path.moveTo(x, y);
        path.lineTo(x + dx, y + dy);
        for (const side of [-0.2, 0.2]) {
          path.moveTo(x + dx, y + dy);
          path.lineTo(x + 0.7 * dx + side * dy, y + 0.7 * dy - side * dx);
        }
      }
    }
    for (const [strokeStyle, width] of [
      ['rgb(0 0 0 / 65%)', 0.14],
      ['#ffd27a', 0.07],
    ] as const) {
      Object.assign(context, { strokeStyle, lineWidth: width * gap, lineCap: 'round' });
      context.stroke(path);
    }
  }
}

function colorMap({ shape, amplitudePx }: Mode): OffscreenCanvas {
  const image = new ImageData(shape.columns, shape.rows);
  const top = strongestMovement(shape);
  for (let cell = 0; cell < shape.columns * shape.rows; cell++) {
    const point = cellMovement(shape, cell);
    const likeness =
      (along(point.x, top.x) + along(point.y, top.y)) / (point.amplitudePx * top.amplitudePx || 1);
    const share = Math.max(0, Math.min(1, 0.5 + likeness));
    const color = WITH.map((level, at) => share * level + (1 - share) * AGAINST[at]);
    image.data.set([...color, 190 * Math.min(1, point.amplitudePx / amplitudePx - FAINTEST / 2)], 4 * cell);
  }
  const canvas = new OffscreenCanvas(shape.columns, shape.rows);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}
