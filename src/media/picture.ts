import { frameBytes, type Size } from '../engine/image/frame.ts';

/** How Y, Cb and Cr map to red, green and blue. Frames keep the one they came with. */
export interface Color {
  readonly matrix: 'bt601' | 'bt709';
  readonly fullRange: boolean;
}

export const BT601: Color = { matrix: 'bt601', fullRange: false };

/** A tightly packed I420 frame. Whoever holds one passes it on or recycles its data. */
export interface Picture extends Size {
  readonly data: Uint8Array<ArrayBuffer>;
  readonly color: Color;
  readonly timestampUs: number;
  /** How long a file shows it, where that can vary. */
  readonly durationUs?: number;
}

const MOST_SPARES = 24;
const spares: Uint8Array<ArrayBuffer>[] = [];

/** A frame's worth of bytes, with any contents. */
export function takeBuffer(size: Size): Uint8Array<ArrayBuffer> {
  const bytes = frameBytes(size);
  const at = spares.findLastIndex((spare) => spare.length === bytes);
  return at < 0 ? new Uint8Array(bytes) : spares.splice(at, 1)[0];
}

export function recycle(data: Uint8Array<ArrayBuffer>): void {
  if (spares.push(data) > MOST_SPARES) spares.shift();
}

export function copyOf(picture: Picture): Picture {
  const data = takeBuffer(picture);
  data.set(picture.data);
  return { ...picture, data };
}

/** From samples that are not yet rounded. */
export const pictureOf = (samples: Float32Array, { width, height }: Size, color: Color): Picture => ({
  width,
  height,
  color,
  timestampUs: 0,
  data: new Uint8Array(new Uint8ClampedArray(samples).buffer),
});

/** For an encoder. The caller closes the frame. */
export function toVideoFrame({ data, width, height, color, timestampUs }: Picture): VideoFrame {
  const matrix = color.matrix === 'bt601' ? 'smpte170m' : 'bt709';
  return new VideoFrame(data, {
    format: 'I420',
    codedWidth: width,
    codedHeight: height,
    timestamp: Math.round(timestampUs),
    // Chrome's VP9 encoder tells the matrix by the primaries.
    colorSpace: { matrix, primaries: matrix, transfer: 'bt709', fullRange: color.fullRange },
  });
}

/** A canvas that is read back, and so is kept off the graphics card. */
export function scratchCanvas({ width, height }: Size): OffscreenCanvasRenderingContext2D {
  const options = { willReadFrequently: true, alpha: false };
  return new OffscreenCanvas(width, height).getContext('2d', options) as OffscreenCanvasRenderingContext2D;
}
