// A generated face, with everything that makes a pulse hard to read.
import { blankFrame, normal, planes, seeded, TAU, texture } from './scenes.js';

export const FACE_SIZE = { width: 160, height: 120 };
export const SKIN = { light: [226, 178, 152], medium: [176, 124, 92], dark: [92, 62, 48] };
/** Blood's change in red, green and blue, as a share of that in green. */
const BLOOD = [0.43, 1, 0.69];
const WALL = [110, 128, 146];

/** A pulse wave with a second harmonic. */
export const beat =
  (bpm, harmonic = 0.3) =>
  (time) =>
    Math.sin((TAU * bpm * time) / 60) + harmonic * Math.sin((TAU * bpm * time) / 30 + 1);

/** Smooth noise of about unit size, with tones between the two frequencies. */
export function wander(seed, lowHz, highHz) {
  const random = seeded(seed);
  const tones = Array.from({ length: 12 }, () => [lowHz * (highHz / lowHz) ** random(), TAU * random()]);
  return (time) =>
    tones.reduce((sum, [hz, phase]) => sum + Math.sqrt(lowHz / hz) * Math.sin(TAU * hz * time + phase), 0) /
    2;
}

/**
 * Returns frame(time). `pulse` is the wave and `depth` its share of green; `head` and `camera` give
 * offsets in pixels; `light` gives a gain for red, green and blue; `present` says if the face is there.
 */
export function faceScene(options = {}) {
  const { skin = SKIN.medium, wall = WALL, pulse = () => 0, depth = 0.004, noise = 2, seed = 1 } = options;
  const {
    head = () => [0, 0],
    camera = () => [0, 0],
    light = () => [1, 1, 1],
    present = () => true,
  } = options;
  const { width, height } = options.size ?? FACE_SIZE;
  const gaussian = normal(seed);
  const [shading, blotches] = [1, 2].map((at) =>
    texture({ width, height }, { seed: seed + at, waves: 4, shortest: 14, longest: 90, contrast: 1 }),
  );
  const [stillShade, stillBlotch] = [shading(), blotches()];
  const rgb = [0, 0, 0];
  return (time) => {
    const [cameraX, cameraY] = camera(time);
    const [dx, dy] = head(time).map((offset, axis) => offset + (axis ? cameraY : cameraX));
    const [shade, blotch] = dx || dy ? [shading(dx, dy), blotches(dx, dy)] : [stillShade, stillBlotch];
    const behind = cameraX || cameraY ? shading(cameraX, cameraY) : stillShade;
    const gains = light(time);
    const face = skin.map((level, at) => level * gains[at] * (1 - depth * BLOOD[at] * pulse(time)));
    const back = wall.map((level, at) => level * gains[at]);
    const isThere = present(time);
    const frame = blankFrame({ width, height });
    const [luma, cb, cr] = planes(frame, { width, height }).map(
      ({ data }) => new Uint8ClampedArray(data.buffer, data.byteOffset, data.length),
    );
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const [u, v] = [(x - dx) / width - 0.5, (y - dy) / height - 0.5];
        const cover = isThere ? Math.max(0, Math.min(1, 12 * (1 - (u * u) / 0.1 - (v * v) / 0.2))) : 0;
        const [lit, plain] = [cover * (1 + 0.05 * shade(x, y)), (1 - cover) * (1 + 0.08 * behind(x, y))];
        for (let at = 0; at < 3; at++) rgb[at] = lit * face[at] + plain * back[at];
        rgb[0] += 0.012 * cover * face[0] * blotch(x, y);
        luma[y * width + x] = 16 + 0.2568 * rgb[0] + 0.5041 * rgb[1] + 0.0979 * rgb[2] + noise * gaussian();
        if (x & 1 || y & 1) continue;
        const at = (y / 2) * (width / 2) + x / 2;
        cb[at] = 128 - 0.1482 * rgb[0] - 0.291 * rgb[1] + 0.4392 * rgb[2] + (noise / 2) * gaussian();
        cr[at] = 128 + 0.4392 * rgb[0] - 0.3678 * rgb[1] - 0.0714 * rgb[2] + (noise / 2) * gaussian();
      }
    }
    return frame;
  };
}
