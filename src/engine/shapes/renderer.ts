import { frameBytes, planeLayouts, type Size } from '../image/frame.ts';
import { Resampler } from '../image/resampler.ts';
import { type Plane, Workspace } from '../image/workspace.ts';
import type { Phasor } from '../signal/tone.ts';
import type { ModeShape } from './mode.ts';
import type { ModeShapes } from './shape-finder.ts';

const MARGIN = 8;

/** Bends one still picture by a mode's shape, or shows a large swing as it was filmed. */
export class ModeRenderer {
  private readonly space: Workspace;
  private readonly resampler: Resampler;
  private readonly splines: Plane[];
  private readonly outputs: Plane[];
  private readonly output: Uint8Array<ArrayBuffer>;
  /** The last shape, as real and imaginary parts of x and of y. */
  private cached: { shape: ModeShape; parts: Float32Array[] } | undefined;

  constructor(
    kernels: WebAssembly.Module,
    size: Size,
    private readonly dense: ModeShapes,
  ) {
    const { picture, shapes } = dense;
    const [{ columns, rows, cellPx }] = shapes;
    const space = new Workspace(size.width);
    const frame = space.reserve(frameBytes(size));
    const layouts = planeLayouts(size);
    this.outputs = layouts.map((layout) => space.view(frame + layout.offset, layout));
    this.splines = layouts.map(({ width, height }) =>
      space.plane({ width: width + 2 * MARGIN, height: height + 2 * MARGIN }),
    );
    this.resampler = new Resampler(space, size, { width: columns, height: rows }, cellPx);
    space.allocate(kernels);
    const inside = (at: number, length: number) => Math.max(0, Math.min(length - 1, at - MARGIN));
    for (const [index, { width, height, offset }] of layouts.entries()) {
      const spline = this.splines[index];
      for (let y = 0; y < spline.height; y++) {
        const [from, to] = [offset + inside(y, height) * width, (spline.data + y * spline.stride) / 4];
        for (let x = 0; x < spline.width; x++) space.floats[to + x] = picture[from + inside(x, width)];
      }
      space.kernels.fitSpline(spline.ref);
    }
    this.output = space.bytes.subarray(frame, frame + frameBytes(size));
    this.space = space;
  }

  /** The picture displaced by gain·Re(shape·turn), as I420. It is valid until the next call. */
  draw(mode: number, turn: Phasor, gain: number): Uint8Array<ArrayBuffer> {
    const filmed = gain > 0 && this.dense.filmed[mode]?.frameAt(turn);
    if (filmed) return filmed;
    const [shape, [re, im]] = [this.dense.shapes[mode], turn];
    const { resampler } = this;
    const { data, step, stride } = resampler.field;
    const { floats } = this.space;
    const parts = this.partsOf(shape);
    for (const axis of [0, 1]) {
      const [real, imaginary] = parts.slice(2 * axis);
      for (let y = 0, at = 0; y < shape.rows; y++)
        for (let to = (data + axis * step + y * stride) / 4, x = 0; x < shape.columns; x++, at++)
          floats[to + x] = re * real[at] - im * imaginary[at];
    }
    resampler.prepare(gain);
    resampler.drawSplines(this.splines, MARGIN, this.outputs);
    return this.output;
  }

  private partsOf(shape: ModeShape): Float32Array[] {
    if (this.cached?.shape !== shape) {
      const axes = [
        [shape.amplitudeX, shape.phaseX],
        [shape.amplitudeY, shape.phaseY],
      ];
      const parts = axes.flatMap(([amplitude, phase]) =>
        [Math.cos, Math.sin].map((wave) => amplitude.map((size, at) => size * wave(phase[at]))),
      );
      this.cached = { shape, parts };
    }
    return this.cached.parts;
  }
}
