// Changes of size, direction and layout on I420 pictures, in the engine's kernels.
import { area, levelSize, planeLayouts, type Size, sameSize } from '../engine/image/frame.ts';
import { Workspace } from '../engine/image/workspace.ts';
import { BT601, type Picture, recycle, takeBuffer } from './picture.ts';

/** Degrees clockwise, then a left-right flip. */
export interface Orientation {
  readonly rotation: number;
  readonly flip: boolean;
}

/** The shares of red and of blue in luma. */
const LUMA_SHARES = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722] };
const GAP_BYTES = 64;
/** For stretching the widest row that a decoder gives. */
const WORK_BYTES = 1 << 18;

export class Reshaper {
  private space: Workspace | undefined;
  private work = 0;
  private start = 0;

  constructor(private readonly kernels: WebAssembly.Module) {}

  /** Each side halved, rounding up. Recycles the picture given. */
  halve(picture: Picture): Picture {
    return this.mapPlanes(picture, levelSize(picture, 1), (space, from, to, { width, height }) =>
      space.kernels.halveBytes(from, width, height, to),
    );
  }

  /** Recycles the picture given, unless it has that size already. */
  resize(picture: Picture, size: Size): Picture {
    if (sameSize(picture, size)) return picture;
    if (picture.width >= 2 * size.width && picture.height >= 2 * size.height)
      return this.resize(this.halve(picture), size);
    return this.mapPlanes(picture, size, (space, from, to, plane, result) =>
      space.kernels.stretchBytes(from, plane.width, plane.height, to, result.width, result.height, this.work),
    );
  }

  /** Recycles the picture given. */
  turn(picture: Picture, { rotation, flip }: Orientation): Picture {
    if (rotation === 0 && !flip) return picture;
    const turned = ({ width, height }: Size) =>
      rotation % 180 ? { width: height, height: width } : { width, height };
    return this.mapPlanes(picture, turned(picture), (space, from, to, plane) => {
      const { width, height } = turned(plane);
      const [right, bottom] = [plane.width - 1, (plane.height - 1) * plane.width];
      const walks = [
        [0, 1, plane.width],
        [bottom, -plane.width, 1],
        [bottom + right, -1, -plane.width],
        [right, plane.width, -1],
      ];
      const [corner, stepX, stepY] = walks[rotation / 90];
      const start = from + corner + (flip ? (width - 1) * stepX : 0);
      space.kernels.turnBytes(start, flip ? -stepX : stepX, stepY, to, width, height);
    });
  }

  /** Turns NV12 into I420 in place. */
  splitChroma(data: Uint8Array, size: Size): void {
    const count = area(levelSize(size, 1));
    const { space, from, to } = this.load(data.subarray(area(size)), 2 * count);
    space.kernels.splitPairs(from, count, to, to + count);
    data.set(space.bytes.subarray(to, to + 2 * count), area(size));
  }

  fromRgba(rgba: Uint8Array | Uint8ClampedArray, size: Size, timestampUs: number): Picture {
    const data = takeBuffer(size);
    const { space, from, to } = this.load(rgba, data.length + 2 * GAP_BYTES);
    const layouts = planeLayouts(size);
    const starts = layouts.map(({ offset }, index) => to + offset + index * GAP_BYTES);
    space.kernels.rgbaToI420(from, size.width, size.height, starts[0], starts[1], starts[2]);
    for (const [index, plane] of layouts.entries()) {
      data.set(space.bytes.subarray(starts[index], starts[index] + area(plane)), plane.offset);
    }
    return { data, width: size.width, height: size.height, color: BT601, timestampUs };
  }

  /** From an 8-bit GRBG Bayer mosaic, whose width is a multiple of 8. */
  fromMosaic(
    mosaic: Uint8Array,
    { width, height }: Size,
    timestampUs: number,
    isMonochrome = false,
  ): Picture {
    const data = takeBuffer({ width, height });
    const { space, from, to } = this.load(mosaic, data.length);
    space.kernels.demosaic(from, width, height, to, this.work, isMonochrome ? 0 : 1);
    data.set(space.bytes.subarray(to, to + data.length));
    return { data, width, height, color: BT601, timestampUs };
  }

  /** Valid until the next call. A canvas with no graphics card takes ten times as long to do this. */
  toRgba(picture: Picture): Uint8ClampedArray<ArrayBuffer> {
    const { width, height, color } = picture;
    const { space, from, to } = this.load(picture.data, 4 * area(picture));
    const [luma, cb, cr] = planeLayouts(picture).map(({ offset }) => from + offset);
    const [red, blue] = LUMA_SHARES[color.matrix];
    const [black, lumaGain, chromaGain] = color.fullRange ? [0, 1, 2] : [16, 255 / 219, 255 / 112];
    const [crRed, cbBlue] = [chromaGain * (1 - red), chromaGain * (1 - blue)];
    const fixed = (weight: number) => Math.round(8192 * weight);
    space.kernels.i420ToRgba(
      luma,
      cb,
      cr,
      width,
      height,
      to,
      black,
      fixed(lumaGain),
      fixed(crRed),
      fixed((cbBlue * blue) / (red + blue - 1)),
      fixed((crRed * red) / (red + blue - 1)),
      fixed(cbBlue),
    );
    return new Uint8ClampedArray(space.bytes.buffer, to, 4 * area(picture));
  }

  /** Sizes the context's canvas to the picture, and fills it. */
  draw(context: CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D, picture: Picture): void {
    const { width, height } = picture;
    if (!sameSize(context.canvas, picture)) Object.assign(context.canvas, { width, height });
    context.putImageData(new ImageData(this.toRgba(picture), width, height), 0, 0);
  }

  private mapPlanes(
    picture: Picture,
    size: Size,
    map: (space: Workspace, from: number, to: number, plane: Size, result: Size) => void,
  ): Picture {
    const data = takeBuffer(size);
    const { space, from, to } = this.load(picture.data, data.length);
    const results = planeLayouts(size);
    for (const [index, plane] of planeLayouts(picture).entries()) {
      map(space, from + plane.offset, to + results[index].offset, plane, results[index]);
    }
    data.set(space.bytes.subarray(to, to + data.length));
    recycle(picture.data);
    return { ...picture, ...size, data };
  }

  /** Copies `input` into kernel memory, with room for the result after it. */
  private load(input: Uint8Array | Uint8ClampedArray, resultBytes: number) {
    const bytes = input.length + resultBytes + 2 * GAP_BYTES;
    if (!this.space || this.space.size < this.start + bytes) {
      this.space = new Workspace(0);
      this.work = this.space.reserve(WORK_BYTES);
      this.start = this.space.reserve(bytes);
      this.space.allocate(this.kernels);
    }
    this.space.bytes.set(input, this.start);
    return { space: this.space, from: this.start, to: this.start + input.length + GAP_BYTES };
  }
}
