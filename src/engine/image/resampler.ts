import type { Size } from './frame.ts';
import { chromaRows, type Rows } from './rows.ts';
import type { Layers, Plane, Workspace } from './workspace.ts';

/** Offsets are 16-bit numbers of 128ths of a pixel, and so are their differences. */
export const LONGEST_PX = 120;

/** How far a part can swing before the picture looks melted around it. */
export const ceilingPxOf = ({ width, height }: Size): number =>
  Math.max(12, 0.015 * Math.hypot(width, height));
/** Under this, every offset rounds to nothing. */
const SHORTEST_PX = 1 / 256;
const FURTHEST_OVERRUN_CELLS = 6;

/** Bends I420 frames along a field of cells. The picture never folds or tears, whatever the field. */
export class Resampler {
  /** Pixels rightward and downward. The caller fills it, and `prepare` changes it. */
  readonly field: Layers;
  private readonly spare: Layers;
  private readonly work: number;
  private isStill = true;

  /** `cellPx` is a power of two from 4 up, and the cells cover the frame. */
  constructor(
    private readonly space: Workspace,
    frame: Size,
    cells: Size,
    private readonly cellPx: number,
  ) {
    this.field = space.layers(cells, 2);
    this.spare = space.layers(cells, 2);
    this.work = space.reserve(10 * frame.width + 512);
  }

  /** Multiplies the field by `gain`, holds it softly under `ceilingPx`, and unfolds it. */
  prepare(gain: number, ceilingPx = LONGEST_PX): void {
    const { kernels } = this.space;
    const { field, spare, cellPx } = this;
    const longestPx = kernels.amplifyField(field.ref, gain, Math.min(ceilingPx, LONGEST_PX));
    this.isStill = longestPx < SHORTEST_PX;
    if (this.isStill) return;
    const reach = Math.min(FURTHEST_OVERRUN_CELLS, Math.ceil(longestPx / cellPx));
    kernels.overrunField(field.ref, 0, cellPx, reach, spare.ref);
    kernels.overrunField(spare.ref, 1, cellPx, reach, field.ref);
    kernels.unfoldField(field.ref, cellPx, spare.ref);
  }

  /** Writes those rows of Y, Cb and Cr. */
  draw(inputs: readonly Plane[], outputs: readonly Plane[], rows: Rows): void {
    for (const [index, input] of inputs.entries()) {
      const { top, bottom } = index === 0 ? rows : chromaRows(rows);
      if (this.isStill) this.space.copyRows(input, outputs[index], { top, bottom });
      else this.space.kernels.resample(input.ref, ...this.fieldFor(index), outputs[index].ref, top, bottom);
    }
  }

  /** Writes all of Y, Cb and Cr more exactly, from `fitSpline`'s coefficients with a margin. */
  drawSplines(splines: readonly Plane[], margin: number, outputs: readonly Plane[]): void {
    for (const [index, spline] of splines.entries())
      this.space.kernels.resampleSpline(spline.ref, margin, ...this.fieldFor(index), outputs[index].ref);
  }

  private fieldFor(plane: number): [field: Layers['ref'], shift: number, scale: number, work: number] {
    const scale = plane === 0 ? 1 : 0.5;
    return [this.field.ref, Math.log2(this.cellPx * scale), scale, this.work];
  }
}
