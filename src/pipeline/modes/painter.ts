// Draws a mode: the bent picture, with arrows or a color map over it.
import { arrowsOf, colorMapOf } from '../../engine/shapes/marks.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import type { ModeLoop } from '../../media/output/loops.ts';
import { scratchCanvas } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import type { ModeLook } from './messages.ts';

/** A smaller picture is enlarged, so that arrows stay crisp. */
const LEAST_SIDE = 640;

function colorMap(mode: Mode): OffscreenCanvas {
  const { columns, rows } = mode.shape;
  const canvas = new OffscreenCanvas(columns, rows);
  canvas.getContext('2d')?.putImageData(new ImageData(colorMapOf(mode), columns, rows), 0, 0);
  return canvas;
}

export class ModePainter {
  readonly context: OffscreenCanvasRenderingContext2D;
  private readonly bent: OffscreenCanvasRenderingContext2D;
  private readonly maps: OffscreenCanvas[] = [];

  constructor(
    private readonly reshaper: Reshaper,
    readonly loop: ModeLoop,
  ) {
    const { width, height } = loop.examined.picture;
    const zoom = Math.ceil(LEAST_SIDE / Math.max(width, height));
    this.context = scratchCanvas({ width: zoom * width, height: zoom * height });
    this.context.scale(zoom, zoom);
    this.bent = scratchCanvas({ width, height });
  }

  paint(look: ModeLook, turn: number): void {
    const { loop, context } = this;
    const { modes, picture } = loop.examined;
    const [mode, radians] = [modes[look.mode], loop.radiansAt(look.mode, turn)];
    this.reshaper.draw(this.bent, loop.draw(look.mode, look.gain, radians));
    context.drawImage(this.bent.canvas, 0, 0);
    if (look.overlay === 'arrows') {
      const { path, strokes } = arrowsOf(mode, picture, radians);
      const lines = new Path2D(path);
      for (const { color, width } of strokes)
        Object.assign(context, { strokeStyle: color, lineWidth: width, lineCap: 'round' }).stroke(lines);
    } else if (look.overlay === 'map') {
      const { columns, rows, cellPx } = mode.shape;
      this.maps[look.mode] ??= colorMap(mode);
      context.drawImage(this.maps[look.mode], 0, 0, columns * cellPx, rows * cellPx);
    }
  }
}
