// One frame in color, sampled on a grid at any place, step and turn.
import { area, type PlaneLayout, planeLayouts, type Size } from '../image/frame.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import { BytePyramid } from './pyramid.ts';
import type { Pose } from './template.ts';

/** Floats to a sample: Y, Cb, Cr, and one for a palette's likeness. */
export const CHANNELS = 4;
/** Colors differ by fewer levels than they seem to. */
const CHROMA_WEIGHT = 2;

/** Samples that lie `step` pixels apart. */
export interface Grid extends Size {
  readonly step: number;
}

interface Bytes extends Size {
  readonly bytes: Uint8Array;
  readonly data: number;
  readonly stride: number;
}

/** All of one shape, so that the loop over them stays fast. */
const bytesOf = (bytes: Uint8Array, { data, stride, width, height }: Omit<Bytes, 'bytes'>): Bytes => ({
  bytes,
  data,
  stride,
  width,
  height,
});

/** Bilinear, with the edges drawn out. */
function levelAt({ bytes, data, stride, width, height }: Bytes, x: number, y: number): number {
  const u = Math.max(0, Math.min(width - 1.001, x - 0.5));
  const v = Math.max(0, Math.min(height - 1.001, y - 0.5));
  const at = data + (v | 0) * stride + (u | 0);
  const upper = bytes[at] + (u - (u | 0)) * (bytes[at + 1] - bytes[at]);
  const lower = bytes[at + stride] + (u - (u | 0)) * (bytes[at + stride + 1] - bytes[at + stride]);
  return upper + (v - (v | 0)) * (lower - upper) - 128 || 0;
}

export class View {
  readonly pyramid: BytePyramid;
  private readonly layouts: PlaneLayout[];
  private frame: Uint8Array = new Uint8Array();

  constructor(
    private readonly space: Workspace,
    readonly size: Size,
    base: number,
  ) {
    this.pyramid = new BytePyramid(space, size, base);
    this.layouts = planeLayouts(size);
  }

  /** `frame` is I420, and must stay as it is while it is sampled. `luma` is a plane to work in. */
  take(luma: Plane, frame: Uint8Array): void {
    this.space.bytes.set(frame.subarray(0, area(luma)), luma.data);
    this.pyramid.take(luma);
    this.frame = frame;
  }

  /** The grid's middle lies at the pose, which is in pixels. */
  sample({ x, y, re, im }: Pose, grid: Grid, to = new Float32Array(CHANNELS * grid.width * grid.height)) {
    const { pyramid, frame } = this;
    const { width, height, step } = grid;
    const level = Math.max(pyramid.base, Math.min(pyramid.deepest, Math.floor(Math.log2(step))));
    const luma = bytesOf(this.space.bytes, pyramid.level(level));
    const [, blue, red] = this.layouts.map((own) =>
      bytesOf(frame, { ...own, data: own.offset, stride: own.width }),
    );
    const scale = 2 ** -level;
    for (let row = 0, at = 0; row < height; row++) {
      const v = step * (row - (height - 1) / 2);
      for (let column = 0; column < width; column++, at += CHANNELS) {
        const u = step * (column - (width - 1) / 2);
        const px = x + re * u - im * v;
        const py = y + im * u + re * v;
        to[at] = levelAt(luma, scale * px, scale * py);
        to[at + 1] = CHROMA_WEIGHT * levelAt(blue, px / 2, py / 2);
        to[at + 2] = CHROMA_WEIGHT * levelAt(red, px / 2, py / 2);
        to[at + 3] = 0;
      }
    }
    return to;
  }
}
