// Puts pictures on the page's canvases. Pixels go no further up than this.
import { copyOf, type Picture, recycle, takeBuffer } from '../media/picture.ts';
import { Reshaper } from '../media/reshape.ts';
import { type Showing, wallClockMs } from './capture/messages.ts';
import { SLICE_FRAMES, SLICE_SAMPLES, type SliceColumns } from './capture/slice.ts';

export type Surface = 'clean' | 'amplified' | 'clean-slice' | 'amplified-slice';

const SIDES = ['clean', 'amplified'] as const;
const SLICE_SIZE = { width: SLICE_FRAMES, height: SLICE_SAMPLES };

/** Moves a slice one column to the left, and writes the newest at its right edge. */
function scroll(data: Uint8Array, column: Uint8Array, isOdd: boolean): void {
  const { width, height } = SLICE_SIZE;
  data.copyWithin(0, 1, width * height);
  for (let y = 0; y < height; y++) data[(y + 1) * width - 1] = column[3 * y];
  if (isOdd) return;
  data.copyWithin(width * height, width * height + 1);
  // Cb's rows, then Cr's.
  for (let row = 0; row < height; row++) {
    data[width * height + ((row + 1) * width) / 2 - 1] =
      column[3 * ((2 * row) % height) + (2 * row < height ? 1 : 2)];
  }
}

export class Screen {
  /** Milliseconds from a frame's arrival in the capture worker to its drawing, smoothed. */
  delayMs = 0;
  private readonly contexts = new Map<Surface, CanvasRenderingContext2D>();
  /** The first pictures, kept until their canvases are mounted and the kernels are loaded. */
  private readonly waiting = new Map<Surface, Picture>();
  private slices: Uint8Array<ArrayBuffer>[] = [];
  private columns = 0;
  private reshaper: Reshaper | undefined;

  /** Call it before a source starts. The first screen does without the kernels; the workers report their failure. */
  async prepare(): Promise<void> {
    try {
      const { loadKernels } = await import('../engine/image/wasm.ts');
      this.reshaper ??= new Reshaper(await loadKernels());
    } catch {
      return;
    }
    for (const [surface, picture] of this.waiting) this.paint(surface, picture);
  }

  attach(surface: Surface, canvas: HTMLCanvasElement | null): void {
    const context = canvas?.getContext('2d', { alpha: false });
    if (context) this.contexts.set(surface, context);
    else this.contexts.delete(surface);
    const picture = this.waiting.get(surface);
    if (picture) this.paint(surface, picture);
  }

  show(showing: Showing): void {
    for (const side of SIDES) {
      const old = this.waiting.get(side);
      if (old) recycle(old.data);
      if (this.reshaper && this.contexts.has(side)) this.waiting.delete(side);
      else this.waiting.set(side, copyOf(showing[side]));
      this.paint(side, showing[side]);
    }
    if (showing.slice?.length) this.showSlice(showing.slice, showing.clean);
    // For the browser's profiler and the benchmark.
    performance.clearMarks('frame-drawn');
    performance.mark('frame-drawn', { detail: showing.clean.timestampUs });
    this.delayMs += 0.05 * (wallClockMs() - showing.arrivedMs - this.delayMs);
  }

  clear(): void {
    this.waiting.clear();
    this.clearSlice();
  }

  clearSlice(): void {
    this.slices = [];
  }

  /** Of `canvas`, or else of the amplified picture. */
  snapshot(canvas = this.contexts.get('amplified')?.canvas): Promise<Blob | null> {
    return new Promise((resolve) => (canvas ? canvas.toBlob(resolve, 'image/png') : resolve(null)));
  }

  private paint(surface: Surface, picture: Picture): void {
    const context = this.contexts.get(surface);
    if (context) this.reshaper?.draw(context, picture);
  }

  private showSlice(columns: SliceColumns, like: Picture): void {
    for (const [index, side] of SIDES.entries()) {
      this.slices[index] ??= takeBuffer(SLICE_SIZE)
        .fill(128)
        .fill(24, 0, SLICE_FRAMES * SLICE_SAMPLES);
      const data = this.slices[index];
      for (const [at, column] of columns.entries()) {
        scroll(data, column.subarray(3 * SLICE_SAMPLES * index), (this.columns + at) % 2 === 1);
      }
      this.paint(`${side}-slice`, { ...like, ...SLICE_SIZE, data });
    }
    this.columns += columns.length;
  }
}
