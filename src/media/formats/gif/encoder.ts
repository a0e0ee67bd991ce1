// An animated GIF that loops, written as it goes.
import { applyPalette, GIFEncoder, quantize } from 'gifenc';
import { copyOf, type Picture, recycle } from '../../picture.ts';
import type { Reshaper } from '../../reshape.ts';
import { MAGNIFIED_TAG } from '../../tag.ts';

/** Larger pictures are scaled down, since a GIF hardly compresses. */
const LONGEST_SIDE = 960;
/** Browsers slow down a frame that asks for less than two hundredths of a second. */
const LEAST_TICKS = 2;
/** A palette is kept, so that still parts do not shimmer, until its error has grown this many times. */
const WORN = 2;
/** A prime, so that the sampled pixels lie on no column. */
const ERROR_STRIDE = 61;

function meanSquareError(rgba: Uint8ClampedArray, indexes: Uint8Array, palette: number[][]): number {
  let sum = 0;
  for (let at = 0; at < indexes.length; at += ERROR_STRIDE)
    for (let color = 0; color < 3; color++) sum += (rgba[4 * at + color] - palette[indexes[at]][color]) ** 2;
  return (ERROR_STRIDE * sum) / indexes.length;
}

export class GifWriter {
  /** Those that were written. Above 50 fps, some are left out. */
  frames = 0;
  private readonly gif = GIFEncoder();
  private palette: { colors: number[][]; error: number } | undefined;
  private ticks = 0;

  constructor(
    private readonly reshaper: Reshaper,
    private readonly isMagnified: boolean,
    private readonly write: (bytes: Uint8Array) => void,
  ) {}

  /** The picture shows until `endSeconds`, and stays the caller's. */
  add(picture: Picture, endSeconds: number): void {
    const ticks = Math.max(this.frames === 0 ? LEAST_TICKS : 0, Math.round(100 * endSeconds) - this.ticks);
    if (ticks < LEAST_TICKS) return;
    const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
    const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(scale * side));
    const small = this.reshaper.resize(copyOf(picture), { width, height });
    const rgba = this.reshaper.toRgba(small).slice();
    recycle(small.data);
    let indexes = this.palette && applyPalette(rgba, this.palette.colors);
    if (
      !indexes ||
      !this.palette ||
      meanSquareError(rgba, indexes, this.palette.colors) > WORN * this.palette.error + 1
    ) {
      const colors = quantize(rgba, 256);
      indexes = applyPalette(rgba, colors);
      this.palette = { colors, error: meanSquareError(rgba, indexes, colors) };
    }
    this.gif.writeFrame(indexes, width, height, { palette: this.palette.colors, delay: 10 * ticks });
    this.flush();
    // A comment extension, before the second frame. FFmpeg gives it as the file's comment.
    if (this.frames === 0 && this.isMagnified)
      this.write(
        Uint8Array.of(0x21, 0xfe, MAGNIFIED_TAG.length, ...new TextEncoder().encode(MAGNIFIED_TAG), 0),
      );
    this.ticks += ticks;
    this.frames++;
  }

  finish(): void {
    this.gif.finish();
    this.flush();
  }

  private flush(): void {
    this.write(this.gif.stream.bytesView());
    this.gif.stream.reset();
  }
}
