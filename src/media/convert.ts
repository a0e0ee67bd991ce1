// From whatever a camera or a decoder delivers to I420 within the engine's size limit.
import { MAX_LONG_SIDE, MAX_SHORT_SIDE, planeLayouts, type Size, sameSize } from '../engine/image/frame.ts';
import { loadKernels } from '../engine/image/wasm.ts';
import { type Color, type Picture, scratchCanvas, takeBuffer } from './picture.ts';
import { Reshaper } from './reshape.ts';

const PLANAR = /^I4(20|22|44)A?(?:P(10|12))?$/;
const MATRICES: Record<string, Color['matrix']> = { bt709: 'bt709', smpte170m: 'bt601', bt470bg: 'bt601' };

/** The size itself, or the largest of its shape that the engine takes. */
export function fitLimit({ width, height }: Size): Size {
  const scale = Math.min(
    1,
    MAX_LONG_SIDE / Math.max(width, height),
    MAX_SHORT_SIDE / Math.min(width, height),
  );
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** Undefined where only the browser can map the colors: HDR, wide gamut, RGB planes. */
function colorOf(
  { matrix, transfer, fullRange }: VideoColorSpace,
  assumed?: Color['matrix'],
): Color | undefined {
  const known = assumed ?? (matrix ? MATRICES[matrix] : 'bt601');
  const isHdr = ['pq', 'hlg'].includes(transfer ?? '');
  return known && !isHdr ? { matrix: known, fullRange: fullRange ?? false } : undefined;
}

/** Copies planes of more bits or more chroma than I420 has, by rounding and averaging. */
async function copyDeepPlanes(frame: VideoFrame, size: Size, sampling: string, bits: number, to: Uint8Array) {
  const buffer = new ArrayBuffer(frame.allocationSize());
  const sources = await frame.copyTo(buffer);
  const samples = bits > 8 ? new Uint16Array(buffer) : new Uint8Array(buffer);
  for (const [index, { width, height, offset }] of planeLayouts(size).entries()) {
    const start = sources[index].offset / samples.BYTES_PER_ELEMENT;
    const stride = sources[index].stride / samples.BYTES_PER_ELEMENT;
    const wide = index > 0 && sampling === '44' ? 1 : 0;
    const tall = index > 0 && sampling !== '20' ? 1 : 0;
    for (let y = 0, at = offset; y < height; y++) {
      const upper = start + (y << tall) * stride;
      const lower = start + Math.min((y << tall) + tall, size.height - 1) * stride;
      for (let x = 0; x < width; x++) {
        const left = x << wide;
        const right = Math.min(left + wide, size.width - 1);
        const sum =
          samples[upper + left] + samples[upper + right] + samples[lower + left] + samples[lower + right];
        to[at++] = Math.min(255, (sum + (1 << (bits - 7))) >> (bits - 6));
      }
    }
  }
}

export class Converter extends Reshaper {
  private context: OffscreenCanvasRenderingContext2D | undefined;

  static async create(): Promise<Converter> {
    return new Converter(await loadKernels());
  }

  /**
   * Copies a frame at `size`, and closes it. `matrix` stands in for a file's missing tag.
   * Planes are copied as they are where that is possible, since a canvas costs three times as much.
   */
  async fromVideoFrame(frame: VideoFrame, size?: Size, matrix?: Color['matrix']): Promise<Picture> {
    try {
      const { width, height } = frame.visibleRect as DOMRectReadOnly;
      const stored = { width, height };
      const format = frame.format ?? '';
      const color = colorOf(frame.colorSpace, matrix);
      const planar = PLANAR.exec(format);
      const shown = fitLimit({ width: frame.displayWidth, height: frame.displayHeight });
      // A phone's camera turns its frames with a tag, which only drawing applies.
      const isTurned = 'rotation' in frame && frame.rotation !== 0;
      if (!color || isTurned || !(planar || format === 'NV12')) {
        return this.fromImage(frame, size ?? shown, frame.timestamp);
      }
      const data = takeBuffer(stored);
      if (planar && format !== 'I420')
        await copyDeepPlanes(frame, stored, planar[1], Number(planar[2] ?? 8), data);
      else await frame.copyTo(data);
      if (format === 'NV12') this.splitChroma(data, stored);
      return this.resize({ data, ...stored, color, timestampUs: frame.timestamp }, size ?? shown);
    } finally {
      frame.close();
    }
  }

  fromImage(image: CanvasImageSource, size: Size, timestampUs: number): Picture {
    if (!this.context || !sameSize(this.context.canvas, size)) this.context = scratchCanvas(size);
    this.context.drawImage(image, 0, 0, size.width, size.height);
    return this.fromRgba(this.context.getImageData(0, 0, size.width, size.height).data, size, timestampUs);
  }
}
