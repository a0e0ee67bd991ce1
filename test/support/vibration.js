// A texture that moves in known modes, made quickly enough for thousands of frames.
import { blankFrame, normal, seeded, TAU, texture, timeline } from './scenes.js';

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

/**
 * Returns `frames` of a round part that follows `path(time)` → [dx, dy, radians], by any distance, over a still ground.
 * It is drawn from the texture's formula, so it shares no interpolation with a tracker. `cover(time, x, y)` may give a
 * gray that hides a pixel, and `camera(time)` shifts and turns the whole picture.
 */
export function filmPart(
  path,
  { size, fps = 30, count = 120, radius = 30, light = () => 1, cover, camera = () => [0, 0, 0], seed = 1 },
) {
  const [part, ground] = [seed, seed + 50].map((each) => {
    const random = seeded(each);
    const waves = Array.from({ length: 7 }, () => [
      TAU / (7 * 6 ** random()),
      TAU * random(),
      TAU * random(),
    ]).map(([k, heading, phase]) => [k * Math.cos(heading), k * Math.sin(heading), phase]);
    return (x, y) =>
      waves.reduce((sum, [kx, ky, phase]) => sum + 14 * Math.sin(kx * x + ky * y + phase), 128);
  });
  const { width, height } = size;
  const undo = (x, y, [dx, dy, angle = 0]) => [
    (x - dx) * Math.cos(angle) + (y - dy) * Math.sin(angle),
    (y - dy) * Math.cos(angle) - (x - dx) * Math.sin(angle),
  ];
  const still = Float32Array.from({ length: width * height }, (_, at) =>
    ground((at % width) - width / 2, Math.floor(at / width) - height / 2),
  );
  const random = seeded(seed);
  const frames = Array.from({ length: count }, (_, index) => {
    const [frame, time, offset] = [blankFrame(size), index / fps, Math.floor(random() * SPARE_NOISE)];
    const [luma, pose, view, gain] = [
      new Uint8ClampedArray(frame.buffer),
      path(time),
      camera(time),
      light(time),
    ];
    const isMoved = view.some(Boolean);
    for (let at = 0; at < width * height; at++) {
      const [column, row] = [at % width, Math.floor(at / width)];
      const [x, y] = isMoved
        ? undo(column - width / 2, row - height / 2, view)
        : [column - width / 2, row - height / 2];
      const share = Math.max(
        0,
        Math.min(1, 0.5 + (radius - Math.sqrt((x - pose[0]) ** 2 + (y - pose[1]) ** 2)) / 2),
      );
      const behind = share === 1 ? 0 : isMoved ? ground(x, y) : still[at];
      const level = share ? share * part(...undo(x, y, pose)) + (1 - share) * behind : behind;
      luma[at] = gain * (cover?.(time, column, row) ?? level) + 2 * NOISE[offset + at];
    }
    return { frame, timestamp: (1e6 * index) / fps };
  });
  return () => frames;
}

/** A clip at 30 fps, half of which shakes by 0.2 px at 7 Hz from frame 4,000 to 5,000. */
export function toneInTheMiddle(count = 9000) {
  const size = { width: 64, height: 48 };
  const wave = (time) => (30 * time >= 4000 && 30 * time < 5000 ? 0.2 * Math.sin(TAU * 7 * time) : 0);
  return { ...size, frames: film([[(x) => [0, Number(x < 36)], wave]], { size, fps: 30, count }) };
}
