import { area, frameBytes, planeLayouts, type Size, sameSize } from '../../engine/image/frame.ts';
import type { Picture } from '../picture.ts';
import { type Caption, drawCaption } from './caption.ts';

const even = (value: number): number => value + (value & 1);

/** The frame that goes into a file: one picture, or several side by side, over a caption if there is one. */
export class SideBySide implements Size {
  readonly width: number;
  readonly height: number;
  private readonly pictureRows: number;
  private readonly data: Uint8Array<ArrayBuffer>;

  /** With `evenSides`, an odd last row or column is repeated, as encoders ask. */
  constructor(
    private readonly cell: Size,
    count: number,
    evenSides: boolean,
    private caption?: Caption,
  ) {
    // Pictures side by side must not share a chroma sample.
    this.width = count * (evenSides || count > 1 ? even(cell.width) : cell.width);
    this.pictureRows = evenSides || caption ? even(cell.height) : cell.height;
    const band = caption ? drawCaption(caption, this.width) : new Uint8Array();
    this.height = this.pictureRows + band.length / this.width;
    this.data = new Uint8Array(frameBytes(this)).fill(128);
    this.data.set(band, this.pictureRows * this.width);
  }

  /** Changes the words of a frame that was made with a caption. */
  setCaption(caption: Caption): void {
    const { width, height, pictureRows } = this;
    if (caption.text !== this.caption?.text)
      this.data.set(drawCaption(caption, width, height - pictureRows), pictureRows * width);
    this.caption = caption;
  }

  /** The result is valid until the next call. */
  lay(pictures: readonly Picture[], monochrome: boolean): Picture {
    const { data, width, height } = this;
    if (!monochrome && pictures.length === 1 && sameSize(this, this.cell)) return pictures[0];
    const sources = planeLayouts(this.cell);
    for (const [index, plane] of planeLayouts(this).entries()) {
      const source = sources[index];
      const cellWidth = plane.width / pictures.length;
      for (const [column, picture] of pictures.entries()) {
        for (let y = 0; y < Math.ceil(this.pictureRows / (index > 0 ? 2 : 1)); y++) {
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
