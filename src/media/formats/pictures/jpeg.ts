import decode from 'jpeg-js/lib/decoder.js';
import type { Still } from './samples.ts';

/** `isYCbCr` overrules what the stream says of its colors. Throws where it is damaged. */
export function readJpeg(bytes: Uint8Array, isYCbCr?: boolean): Still {
  const { width, height, data } = decode(bytes, {
    useTArray: true,
    formatAsRGBA: false,
    tolerantDecoding: false,
    colorTransform: isYCbCr,
    // The size was checked from the header.
    maxMemoryUsageInMB: 4096,
  });
  return { width, height, top: 255, samples: data };
}
