// Draws a mode: the bent picture, with arrows or a color map over it.
import type { Size } from '../../engine/image/frame.ts';
import { arrowsOf, colorMapOf } from '../../engine/shapes/marks.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import { strongestMovement } from '../../engine/shapes/point.ts';
import { ModeRenderer } from '../../engine/shapes/renderer.ts';
import type { ModeShapes } from '../../engine/shapes/shape-finder.ts';
import { type Color, scratchCanvas } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import type { ModeLook } from './messages.ts';

/** A smaller picture is enlarged, so that arrows stay crisp. */
const LEAST_SIDE = 640;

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
    private readonly modes: readonly Mode[],
    dense: ModeShapes,
  ) {
    this.zoom = Math.ceil(LEAST_SIDE / Math.max(like.width, like.height));
    this.context = scratchCanvas({ width: this.zoom * like.width, height: this.zoom * like.height });
    this.context.scale(this.zoom, this.zoom);
    this.bent = scratchCanvas(like);
    this.renderer = new ModeRenderer(kernels, like, dense);
  }

  /** At turn 0 the strongest place is at the end of its swing. */
  paint(look: ModeLook, turn: number): void {
    const mode = this.modes[look.mode];
    if (this.drawn?.mode !== mode) this.drawn = { mode, phase: strongestMovement(mode.shape).phase };
    const radians = 2 * Math.PI * turn - this.drawn.phase;
    const data = this.renderer.draw(look.mode, [Math.cos(radians), Math.sin(radians)], look.gain);
    this.reshaper.draw(this.bent, { ...this.like, data, timestampUs: 0 });
    this.context.drawImage(this.bent.canvas, 0, 0);
    this.mark(look.overlay, turn);
  }

  private mark(overlay: ModeLook['overlay'], turn: number): void {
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

  private drawArrows(mode: Mode, radians: number): void {
    const { path, strokes } = arrowsOf(mode, this.like, radians);
    const lines = new Path2D(path);
    for (const { color, width } of strokes)
      Object.assign(this.context, { strokeStyle: color, lineWidth: width, lineCap: 'round' }).stroke(lines);
  }
}

function colorMap(mode: Mode): OffscreenCanvas {
  const { columns, rows } = mode.shape;
  const canvas = new OffscreenCanvas(columns, rows);
  canvas.getContext('2d')?.putImageData(new ImageData(colorMapOf(mode), columns, rows), 0, 0);
  return canvas;
}
