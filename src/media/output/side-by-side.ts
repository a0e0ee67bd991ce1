import { area, frameBytes, planeLayouts, type Size } from '../../engine/image/frame.ts';
import type { Picture } from '../picture.ts';

const even = (value: number): number => value + (value & 1);

/** The frame that goes into a file: one picture, or several side by side. */
export class SideBySide implements Size {
  readonly width: number;
  readonly height: number;
  private readonly data: Uint8Array<ArrayBuffer>;

  /** With `evenSides`, an odd last row or column is repeated, as encoders ask. */
  constructor(
    private readonly cell: Size,
    count: number,
    evenSides: boolean,
  ) {
    // Pictures side by side must not share a chroma sample.
    this.width = count * (evenSides || count > 1 ? even(cell.width) : cell.width);
    this.height = evenSides ? even(cell.height) : cell.height;
    this.data = new Uint8Array(frameBytes(this));
  }

  /** The result is valid until the next call. */
  lay(pictures: readonly Picture[], monochrome: boolean): Picture {
    const { data, width, height } = this;
    const sources = planeLayouts(this.cell);
    for (const [index, plane] of planeLayouts(this).entries()) {
      const source = sources[index];
      const cellWidth = plane.width / pictures.length;
      for (const [column, picture] of pictures.entries()) {
        for (let y = 0; y < plane.height; y++) {
          const from = source.offset + Math.min(y, source.height - 1) * source.width;
          const to = plane.offset + y * plane.width + column * cellWidth;
          data[to + cellWidth - 1] = picture.data[from + source.width - 1];
          data.set(picture.data.subarray(from, from + source.width), to);
        }
      }
    }
    if (monochrome) data.fill(128, area(this));
    return { ...pictures[0], data, width, height };
  }
}
