// The uncompressed frame layouts of AVI.
import { area, frameBytes, planeLayouts } from '../../../engine/image/frame.ts';
import { BT601, type Color, type Picture, takeBuffer } from '../../picture.ts';
import type { Reshaper } from '../../reshape.ts';
import type { AviFormat } from './frame-index.ts';

export interface RawLayout {
  /** A frame of fewer bytes is damaged. */
  readonly leastBytes: number;
  /** Holds the true color when the layout decides it. */
  unpack(bytes: Uint8Array<ArrayBuffer>, color: Color, reshaper: Reshaper): Pick<Picture, 'data' | 'color'>;
}

/** Writers differ on whether rows are padded to four bytes. */
function strideOf(rowBytes: number, height: number, bytes: Uint8Array): number {
  const padded = (rowBytes + 3) & ~3;
  return bytes.length >= padded * height ? padded : rowBytes;
}

const planar =
  (order: 'cb-cr' | 'cr-cb' | 'pairs') =>
  (format: AviFormat): RawLayout => ({
    leastBytes: frameBytes(format),
    unpack(bytes, color, reshaper) {
      const data = takeBuffer(format);
      data.set(bytes.subarray(0, data.length));
      const [, cb, cr] = planeLayouts(format);
      if (order === 'pairs') reshaper.splitChroma(data, format);
      if (order === 'cr-cb') {
        data.set(bytes.subarray(cr.offset, data.length), cb.offset);
        data.set(bytes.subarray(cb.offset, cr.offset), cr.offset);
      }
      return { data, color };
    },
  });

/** 4:2:2 in groups of four bytes; `luma` is the place of the first Y among them. */
const packed =
  (luma: 0 | 1) =>
  (format: AviFormat): RawLayout => {
    const { width, height } = format;
    const [, cb, cr] = planeLayouts(format);
    const stride = 4 * cb.width;
    return {
      leastBytes: stride * height,
      unpack(bytes, color) {
        const data = takeBuffer(format);
        for (let y = 0, at = 0; y < height; y++)
          for (let x = 0; x < width; x++) data[at++] = bytes[y * stride + 2 * x + luma];
        for (let y = 0, at = 0; y < height; y += 2) {
          const below = y + 1 < height ? stride : 0;
          for (let from = y * stride + 1 - luma; from < (y + 1) * stride; from += 4, at++) {
            data[cb.offset + at] = (bytes[from] + bytes[from + below] + 1) >> 1;
            data[cr.offset + at] = (bytes[from + 2] + bytes[from + 2 + below] + 1) >> 1;
          }
        }
        return { data, color };
      },
    };
  };

const gray = (format: AviFormat): RawLayout => ({
  leastBytes: area(format),
  unpack(bytes) {
    const { width, height } = format;
    const stride = strideOf(width, height, bytes);
    const data = takeBuffer(format).fill(128, area(format));
    for (let y = 0; y < height; y++) data.set(bytes.subarray(y * stride, y * stride + width), y * width);
    return { data, color: { ...BT601, fullRange: true } };
  },
});

function bitmap(format: AviFormat): RawLayout | undefined {
  const { width, height, topDown, bitsPerPixel } = format;
  if (![8, 24, 32].includes(bitsPerPixel)) return undefined;
  const step = bitsPerPixel / 8;
  const palette =
    format.palette.length >= 8 ? format.palette : Uint8Array.from({ length: 1024 }, (_, at) => at >> 2);
  let rgba: Uint8Array | undefined;
  return {
    leastBytes: step * area(format),
    unpack(bytes, _color, reshaper) {
      rgba ??= new Uint8Array(4 * area(format));
      const stride = strideOf(step * width, height, bytes);
      const colors = step === 1 ? palette : bytes;
      for (let y = 0, at = 0; y < height; y++) {
        const row = (topDown ? y : height - 1 - y) * stride;
        for (let x = 0; x < width; x++, at += 4) {
          const from = step === 1 ? 4 * bytes[row + x] : row + step * x;
          rgba[at] = colors[from + 2];
          rgba[at + 1] = colors[from + 1];
          rgba[at + 2] = colors[from];
        }
      }
      return reshaper.fromRgba(rgba, format, 0);
    },
  };
}

const LAYOUTS: [codecs: string[], layout: (format: AviFormat) => RawLayout | undefined][] = [
  [['I420', 'IYUV'], planar('cb-cr')],
  [['YV12'], planar('cr-cb')],
  [['NV12'], planar('pairs')],
  [['YUY2', 'YUYV'], packed(0)],
  [['UYVY'], packed(1)],
  [['Y800', 'Y8  ', 'GREY'], gray],
  [['', 'DIB '], bitmap],
];

export const rawLayout = (format: AviFormat): RawLayout | undefined =>
  LAYOUTS.find(([codecs]) => codecs.includes(format.codec))?.[1](format);
