// Harmless copies of a real clip, which must give the answer that the clip gives.
const even = (length) => 2 * Math.round(length / 2);

/** For each: FFmpeg's filter, and what becomes of the size, the frames and a length. */
export const COPIES = {
  mirrored: () => ({ filter: 'hflip' }),
  turned: ({ width, height }) => ({ filter: 'transpose=1', width: height, height: width }),
  cropped: ({ width, height }) => ({
    filter: `crop=${width - 6}:${height - 6}:6:6`,
    width: width - 6,
    height: height - 6,
  }),
  padded: ({ width, height }) => ({
    filter: `pad=${width + 40}:${height + 24}:20:12`,
    width: width + 40,
    height: height + 24,
  }),
  darker: () => ({ filter: "lutyuv=y='16+0.8*(val-16)':u='128+0.8*(val-128)':v='128+0.8*(val-128)'" }),
  shorter: ({ count }) => ({ count: Math.round(0.92 * count) }),
  smaller({ width, height }) {
    const size = { width: even(0.75 * width), height: even(0.75 * height) };
    return { filter: `scale=${size.width}:${size.height}:flags=area`, ...size, scale: 0.75 };
  },
};

/** Within 3% in frequency and 20% in amplitude, or silent as the clip is. */
export function agrees(copy, original, scale = 1) {
  if (copy.state !== 'ok' || original.state !== 'ok') return copy.state === original.state;
  const amplitude = original.amplitudePx ? copy.amplitudePx / scale / original.amplitudePx : 1;
  return Math.abs(copy.hz / original.hz - 1) <= 0.03 && Math.abs(amplitude - 1) <= 0.2;
}
