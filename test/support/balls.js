// Balls that fly over a ground, drawn from formulas.
import { blankFrame, normal } from './scenes.js';

/**
 * Returns `frames` of balls that follow `paths`, each `(frame) => [x, y]` in pixels. A ball has spots, which `spin` moves
 * by so many radians a frame about an upright axis. `shutter` is the share of a frame over which it is blurred.
 * `ground(x, y)` gives [Y, Cb, Cr], and `cover(x, y)` whether the ground lies in front.
 */
export function filmBalls(
  paths,
  {
    size,
    count,
    radius,
    spin = 0,
    shutter = 0,
    color = [190, 100, 160],
    ground = () => [60, 128, 128],
    cover = () => false,
  },
) {
  const { width, height } = size;
  const noise = normal(3);
  const moments = shutter ? 12 : 1;
  const still = Float32Array.from(
    { length: 3 * width * height },
    (_, at) => ground(Math.floor(at / 3) % width, Math.floor(at / 3 / width))[at % 3],
  );
  const grain = Float32Array.from({ length: 100_003 }, noise);
  const frames = Array.from({ length: count }, (_, index) => {
    const pixels = still.slice();
    for (const path of paths)
      for (let moment = 0; moment < moments; moment++) {
        const time = index + shutter * ((moment + 0.5) / moments - 0.5);
        const [middleX, middleY] = path(time);
        for (
          let y = Math.max(0, Math.floor(middleY - radius - 1));
          y < Math.min(height, middleY + radius + 1);
          y++
        )
          for (
            let x = Math.max(0, Math.floor(middleX - radius - 1));
            x < Math.min(width, middleX + radius + 1);
            x++
          ) {
            const [u, v, at] = [x + 0.5 - middleX, y + 0.5 - middleY, y * width + x];
            const share = cover(x, y)
              ? 0
              : Math.max(0, Math.min(1, 0.5 + radius - Math.hypot(u, v))) / moments;
            const longitude =
              Math.atan2(u, Math.sqrt(Math.max(0, radius ** 2 - u * u - v * v))) + spin * time;
            const spots = spin ? 45 * Math.sin(5 * longitude) * Math.sin((5 * v) / radius + 1) : 0;
            for (let plane = 0; plane < 3; plane++)
              pixels[3 * at + plane] += share * (color[plane] + (plane ? 0 : spots) - still[3 * at + plane]);
          }
      }
    const frame = blankFrame(size);
    const levels = new Uint8ClampedArray(frame.buffer);
    for (let at = 0; at < width * height; at++) {
      const chroma = width * height + (Math.floor(at / width) >> 1) * (width / 2) + ((at % width) >> 1);
      levels[at] = pixels[3 * at] + 2 * grain[(at * (7 + 2 * index)) % grain.length];
      levels[chroma] = pixels[3 * at + 1];
      levels[chroma + (width * height) / 4] = pixels[3 * at + 2];
    }
    return { frame, timestamp: (1e6 * index) / 30 };
  });
  return ({ start = 0, end = Infinity } = {}) =>
    frames.filter(({ timestamp }) => timestamp / 1e6 > start - 1 / 30 + 1e-6 && timestamp / 1e6 < end);
}
