// Generated footage with known answers.

export const TAU = 2 * Math.PI;
export const NO_HELPERS = { steadyLight: false, stabilize: false, limit: false };

/** Uniform numbers in [0, 1) from a seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  for (let warm = 0; warm < 8; warm++) next();
  return next;
}

const NORMALS = (() => {
  const random = seeded(99);
  const half = Array.from(
    { length: 1 << 14 },
    () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(TAU * random()),
  );
  return Float32Array.from([...half, ...half.map((value) => -value)]);
})();

/** Standard normal numbers from a seed. */
export function normal(seed) {
  const random = seeded(seed);
  return () => NORMALS[(random() * NORMALS.length) | 0];
}

export const chromaSize = ({ width, height }) => ({ width: (width + 1) >> 1, height: (height + 1) >> 1 });

/** Y, Cb and Cr as views of a frame. */
export function planes(frame, { width, height }) {
  const small = chromaSize({ width, height });
  const [luma, chroma] = [width * height, small.width * small.height];
  return [
    { width, height, data: frame.subarray(0, luma) },
    { ...small, data: frame.subarray(luma, luma + chroma) },
    { ...small, data: frame.subarray(luma + chroma) },
  ];
}

export function blankFrame(size) {
  const small = chromaSize(size);
  return new Uint8Array(size.width * size.height + 2 * small.width * small.height).fill(128);
}

export function randomFrame(size, random, low = 0, high = 256) {
  return blankFrame(size).map(() => low + random() * (high - low));
}

/** A frame from functions of luma coordinates, with sensor noise from `noise()`. */
export function paint(size, { luma, cb, cr, noise = () => 0 }) {
  const frame = blankFrame(size);
  for (const [index, { width, height, data }] of planes(frame, size).entries()) {
    const shade = [luma, cb, cr][index];
    const step = index ? 2 : 1;
    if (!shade) continue;
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        data[at++] = Math.max(0, Math.min(255, Math.round(shade(x * step, y * step) + noise() / step)));
      }
    }
  }
  return frame;
}

/**
 * A sum of plane waves with standard deviation `contrast`. `shifted(dx, dy)` gives it exactly
 * displaced, as a function of whole pixel coordinates.
 */
export function texture(
  { width, height },
  { seed = 1, waves = 12, shortest = 8, longest = 40, contrast = 28 } = {},
) {
  const random = seeded(seed);
  const parts = Array.from({ length: waves }, (_, index) => {
    const k = TAU / (shortest * (longest / shortest) ** random());
    const angle = (Math.PI * (index + random())) / waves;
    return { kx: k * Math.cos(angle), ky: k * Math.sin(angle), phase: TAU * random() };
  });
  const amplitude = contrast * Math.sqrt(2 / waves);
  return (dx = 0, dy = 0) => {
    const values = new Float32Array(width * height);
    for (const { kx, ky, phase } of parts) {
      const sin = Float32Array.from({ length: width }, (_, x) => amplitude * Math.sin(kx * (x - dx)));
      const cos = Float32Array.from({ length: width }, (_, x) => amplitude * Math.cos(kx * (x - dx)));
      for (let y = 0, at = 0; y < height; y++) {
        const [a, b] = [Math.cos(ky * (y - dy) + phase), Math.sin(ky * (y - dy) + phase)];
        for (let x = 0; x < width; x++) values[at++] += a * sin[x] + b * cos[x];
      }
    }
    return (x, y) => values[y * width + x];
  };
}

/** Frame times in seconds, each moved by up to ±`jitter` periods, with a share `loss` left out. */
export function timeline({ fps, seconds, jitter = 0, loss = 0, seed = 1 }) {
  const random = seeded(seed);
  const times = [];
  for (let index = 0; index < Math.round(fps * seconds); index++) {
    const stamp = (index + jitter * (2 * random() - 1)) / fps;
    if (random() >= loss) times.push({ time: index / fps, stampUs: Math.round(stamp * 1e6) });
  }
  return times;
}
