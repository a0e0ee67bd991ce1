// A texture that moves in known modes, made quickly enough for thousands of frames.
import { blankFrame, normal, seeded, texture, timeline } from './scenes.js';

const SPARE_NOISE = 1 << 20;
const gaussian = normal(11);
const NOISE = Float32Array.from({ length: 640 * 480 + SPARE_NOISE }, gaussian);

/**
 * Returns `frames` for `findModes`. A movement is [shape(x, y) → [dx, dy], wave(time) → pixels], and must be
 * well under a pixel, since it is applied through the texture's exact slopes.
 */
export function film(
  movements,
  { size, fps = 120, count = 600, seed = 1, noise = 2, light = () => 1, ...faults },
) {
  const shifted = texture(size, { seed });
  const plane = (value) =>
    Float32Array.from({ length: size.width * size.height }, (_, at) =>
      value(at % size.width, Math.floor(at / size.width)),
    );
  const [still, right, down] = [shifted(), shifted(0.01, 0), shifted(0, 0.01)];
  const rest = plane((x, y) => 128 + still(x, y));
  const changes = movements.map(([shape]) =>
    plane((x, y) => {
      const [dx, dy] = shape(x, y);
      return 100 * (dx * (right(x, y) - still(x, y)) + dy * (down(x, y) - still(x, y)));
    }),
  );
  return function* frames() {
    const [random, frame, sum] = [seeded(seed), blankFrame(size), rest.slice()];
    const luma = new Uint8ClampedArray(frame.buffer);
    for (const { time, stampUs } of timeline({ fps, seconds: count / fps, ...faults })) {
      sum.set(rest);
      for (const [index, change] of changes.entries()) {
        const px = movements[index][1](time);
        for (let at = 0; at < sum.length; at++) sum[at] += px * change[at];
      }
      const [gain, offset] = [light(time), Math.floor(random() * SPARE_NOISE)];
      for (let at = 0; at < sum.length; at++) luma[at] = gain * sum[at] + noise * NOISE[offset + at];
      yield { frame, timestamp: stampUs };
    }
  };
}

/** The modal assurance criterion of a found shape against a true one. */
export function assurance(
  { columns, cellPx, amplitudeX, phaseX, amplitudeY, phaseY },
  shape,
  { width, height },
) {
  let [re, im, found, wanted] = [0, 0, 0, 0];
  for (const at of amplitudeX.keys()) {
    const [x, y] = [at % columns, Math.floor(at / columns)].map((cell) => (cell + 0.5) * cellPx);
    if (x > width || y > height) continue;
    const [dx, dy] = shape(x, y);
    re += dx * amplitudeX[at] * Math.cos(phaseX[at]) + dy * amplitudeY[at] * Math.cos(phaseY[at]);
    im += dx * amplitudeX[at] * Math.sin(phaseX[at]) + dy * amplitudeY[at] * Math.sin(phaseY[at]);
    found += amplitudeX[at] ** 2 + amplitudeY[at] ** 2;
    wanted += dx * dx + dy * dy;
  }
  return (re * re + im * im) / (found * wanted);
}
