export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A rectangle in fractions of the frame. */
export interface Region extends Size {
  readonly x: number;
  readonly y: number;
}

export interface PlaneLayout extends Size {
  readonly offset: number;
}

export const MAX_LONG_SIDE = 4096;
export const MAX_SHORT_SIDE = 2304;

/** The size of a pyramid level. Level 1 is also the size of the chroma planes. */
export function levelSize({ width, height }: Size, level: number): Size {
  return { width: Math.ceil(width / 2 ** level), height: Math.ceil(height / 2 ** level) };
}

/** The deepest level that is still at least two samples each way. */
export function deepestLevel({ width, height }: Size): number {
  return Math.max(0, Math.ceil(Math.log2(Math.min(width, height))) - 1);
}

/** The finest level with at most this many samples. */
export function levelWithin(size: Size, samples: number): number {
  let level = 0;
  while (area(levelSize(size, level)) > samples) level++;
  return level;
}

export const area = ({ width, height }: Size): number => width * height;

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

/** Y, Cb and Cr within a tightly packed I420 frame. */
export function planeLayouts(size: Size): PlaneLayout[] {
  const chroma = levelSize(size, 1);
  return [
    { width: size.width, height: size.height, offset: 0 },
    { ...chroma, offset: area(size) },
    { ...chroma, offset: area(size) + area(chroma) },
  ];
}

export function frameBytes({ width, height }: Size): number {
  return width * height + 2 * ((width + 1) >> 1) * ((height + 1) >> 1);
}

export function checkSize(size: Size): void {
  for (const key of ['width', 'height'] as const) {
    const value = size[key];
    if (!Number.isInteger(value) || value < 1 || value > MAX_LONG_SIDE) {
      throw new RangeError(`${key} must be a whole number from 1 to ${MAX_LONG_SIDE}, not ${String(value)}.`);
    }
  }
  if (Math.min(size.width, size.height) > MAX_SHORT_SIDE) {
    throw new RangeError(
      `width and height must fit ${MAX_LONG_SIDE}×${MAX_SHORT_SIDE} in either orientation, not ${size.width}×${size.height}. Scale the frames down.`,
    );
  }
}

export function checkFrame(size: Size, frame: Uint8Array, timestampUs: number): void {
  // Not instanceof: arrays from another realm are frames too.
  const isBytes = ArrayBuffer.isView(frame) && frame.BYTES_PER_ELEMENT === 1;
  if (!isBytes || frame.length !== frameBytes(size)) {
    throw new RangeError(
      `frame must be a Uint8Array of ${frameBytes(size)} bytes (I420 at ${size.width}×${size.height}), not ${isBytes ? `${frame.length} bytes` : typeof frame}.`,
    );
  }
  if (!Number.isFinite(timestampUs)) {
    throw new RangeError(`timestamp must be a finite number of microseconds, not ${String(timestampUs)}.`);
  }
}

export function isRegion(value: unknown): value is Region {
  const { x, y, width, height } = (value ?? {}) as Region;
  const slack = 1e-6;
  return (
    [x, y, width, height].every(Number.isFinite) &&
    x >= 0 &&
    y >= 0 &&
    width > 0 &&
    height > 0 &&
    x + width <= 1 + slack &&
    y + height <= 1 + slack
  );
}

export const WHOLE_FRAME: Region = { x: 0, y: 0, width: 1, height: 1 };

export function checkRegion(region: unknown): void {
  if (!isRegion(region))
    throw new RangeError(
      'region must be { x, y, width, height } in fractions from 0 to 1, and lie inside the frame.',
    );
}
