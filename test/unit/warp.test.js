import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planeLayouts } from '../../src/engine/image/frame.ts';
import { Resampler } from '../../src/engine/image/resampler.ts';
import { loadKernels } from '../../src/engine/image/wasm.ts';
import { Workspace } from '../../src/engine/image/workspace.ts';
import { createMagnifier } from '../../src/engine/index.ts';
import { difference, displacement, mean, rms, toneAmplitude } from '../support/measure.js';
import { holds } from '../support/property.js';
import { NO_HELPERS, normal, paint, planes, seeded, TAU, texture } from '../support/scenes.js';

const SIZE = { width: 192, height: 128 };
const INSIDE = [24, 24, 168, 104];
const BAND = { method: 'warp', filter: 'butterworth', ...NO_HELPERS, low: 2, high: 4.4, history: 64 };
const wave = (hz, time) => Math.sin(TAU * hz * time);
const exact = (size, shade) =>
  Float32Array.from({ length: size.width * size.height }, (_, at) =>
    shade(at % size.width, Math.floor(at / size.width)),
  );

/** `scene(time)` gives the shade of each pixel. Returns the last `kept` of `count` frames, before and after. */
async function run(scene, settings, { size = SIZE, fps = 30, count = 150, kept = 60, noise = 2 } = {}) {
  const [magnifier, gaussian] = [await createMagnifier({ ...size, ...BAND, ...settings }), normal(7)];
  const frames = Array.from({ length: count }, (_, at) => {
    const input = paint(size, { luma: scene(at / fps), noise: () => noise * gaussian() });
    return { time: at / fps, input, output: magnifier.process(input, (at * 1e6) / fps).slice() };
  });
  return frames.slice(-kept);
}

function sliding(path, look, size = SIZE) {
  const shifted = texture(size, look);
  const at = (dx) => {
    const shade = shifted(dx, 0);
    return (x, y) => 128 + shade(x, y);
  };
  return { scene: (time) => at(path(time)), still: exact(size, at(0)) };
}

const shown = (frames, still, hz, box = INSIDE, width = SIZE.width) =>
  toneAmplitude(
    frames.map(({ time, output }) => [time, displacement(output, still, width, box)]),
    hz,
  );

describe('the movement shown', () => {
  test.each([
    ['butterworth', { seed: 1, shortest: 12 }],
    ['butterworth', { seed: 2, shortest: 16, longest: 90, contrast: 12 }],
    ['fft', { seed: 3, shortest: 12 }],
    ['fft-ideal', { seed: 4, shortest: 12 }],
  ])('is the stated gain at 0.05 px ×20, with %s on %o', async (filter, look) => {
    const { scene, still } = sliding((time) => 0.05 * wave(3, time), look);
    const share = shown(await run(scene, { filter, history: 60, amplification: 20 }), still, 3) / (21 * 0.05);
    expect(Math.abs(share - 1)).toBeLessThan(0.05);
  });

  test('is the stated gain in a frame that is measured at half size', async () => {
    const size = { width: 640, height: 480 };
    const { scene, still } = sliding((time) => 0.05 * wave(3, time), { waves: 4, shortest: 14 }, size);
    const frames = await run(scene, { amplification: 20 }, { size, count: 60, kept: 21 });
    expect(shown(frames, still, 3, [60, 60, 580, 420], size.width) / (21 * 0.05)).toBeCloseTo(1, 1);
  });

  test('is most of the gain for a part of 20 pixels in a still frame', async () => {
    const size = { width: 320, height: 240 };
    const back = exact(size, texture(size, { seed: 5, waves: 6 })());
    const front = texture(size, { seed: 6, waves: 6, shortest: 12 });
    const scene = (time) => {
      const dy = 0.1 * wave(3, time);
      const part = front(100, dy);
      return (x, y) => {
        const cover = Math.max(0, Math.min(1, x - 100, 120 - x, y - 48 - dy, 68 + dy - y));
        return 120 + (cover && cover * (20 + part(x, y))) + (1 - cover) * back[y * size.width + x];
      };
    };
    const [frames, still] = [
      await run(scene, { amplification: 10 }, { size, kept: 50 }),
      exact(size, scene(0)),
    ];
    const path = frames.map(({ time, output }) => [
      time,
      displacement(output, still, 320, [106, 54, 114, 62], 320),
    ]);
    expect(toneAmplitude(path, 3) / 1.1).toBeGreaterThan(0.7);
  });

  test('is within a tenth for each of 10, 20 and 30 Hz in one wide band', async () => {
    const tones = [10, 20, 30];
    const { scene, still } = sliding((time) => 0.02 * tones.reduce((sum, hz) => sum + wave(hz, time), 0), {
      shortest: 12,
    });
    const frames = await run(
      scene,
      { low: 5, high: 45, amplification: 20 },
      { fps: 120, count: 240, kept: 120 },
    );
    for (const hz of tones) expect(Math.abs(shown(frames, still, hz) / (21 * 0.02) - 1)).toBeLessThan(0.1);
  });

  test('is right for each of twelve patches with a tone of its own', async () => {
    const size = { width: 256, height: 192 };
    const shifted = texture(size, { waves: 6, shortest: 12, longest: 30 });
    const [left, right, still] = [shifted(-0.1), shifted(0.1), shifted()];
    const hzOf = (patch) => 2 + patch / 2;
    const scene = (time) => {
      const places = Array.from({ length: 12 }, (_, patch) => wave(hzOf(patch), time));
      return (x, y) => 128 + still(x, y) + (places[4 * (y >> 6) + (x >> 6)] * (right(x, y) - left(x, y))) / 2;
    };
    const frames = await run(
      scene,
      { low: 0.8, high: 12, amplification: 10 },
      { size, count: 240, kept: 120 },
    );
    const rest = exact(size, (x, y) => 128 + still(x, y));
    for (let patch = 0; patch < 12; patch++) {
      const [x, y] = [64 * (patch & 3), 64 * (patch >> 2)];
      const share = shown(frames, rest, hzOf(patch), [x + 12, y + 12, x + 52, y + 52], 256) / 1.1;
      expect(Math.abs(share - 1)).toBeLessThan(0.2);
    }
  });

  test.each([
    ['warp', 0.05],
    ['warp', 0.3],
    ['motion', 0.3],
    ['phase', 0.3],
  ])('falls under a fifth at −1, for %s at %f px', async (method, px) => {
    const { scene, still } = sliding((time) => px * wave(3, time));
    expect(shown(await run(scene, { method, amplification: -1 }), still, 3) / px).toBeLessThan(0.2);
  });
});

describe.each([
  ['a still scene', () => 1],
  ['a scene whose light flickers by 2%', (time) => 1 + 0.02 * wave(3, time)],
])('%s at ×1000', (_name, light) => {
  test.each([1, 2, 3, 4])('moves under 0.15 px and gains no noise (%i)', async (seed) => {
    const shade = texture(SIZE, { seed, longest: 30 * seed, contrast: 40 / seed })();
    const scene = (time) => (x, y) => light(time) * (128 + shade(x, y));
    const settings = { amplification: 1000, stabilize: seed > 2, limit: seed > 2 };
    const frames = await run(scene, settings, { count: 100, kept: 100 });
    const boxes = [0, 1, 2, 3].map((at) => [16 + 40 * at, 40, 56 + 40 * at, 80]);
    const moved = frames.flatMap(({ input, output }) =>
      boxes.map((box) => displacement(output, input, SIZE.width, box)),
    );
    const noise = (side) =>
      mean(frames.map((frame) => rms(difference(exact(SIZE, scene(frame.time)), frame[side]))));
    expect(rms(moved)).toBeLessThan(0.15);
    expect(noise('output')).toBeLessThan(1.01 * noise('input'));
  });
});

test.each([
  [1, 'butterworth', {}],
  [1, 'fft', {}],
  [0.7, 'butterworth', {}],
  [2.4, 'butterworth', {}],
  [1, 'butterworth', { stabilize: true, limit: true }],
])(
  'a part crossing at %f px a frame shows its vibration and leaves no ghost (%s, %o)',
  async (speed, filter, helpers) => {
    const size = { width: 320, height: 160 };
    const [back, front] = [
      texture(size, { seed: 5, waves: 6 })(),
      texture(size, { seed: 6, waves: 6, shortest: 12 }),
    ];
    const leftAt = (time) => 10 + 30 * speed * time;
    const scene = (shake) => (time) => {
      const [left, dy] = [leftAt(time), shake * wave(3, time)];
      const part = front(left, dy);
      return (x, y) => {
        const cover = Math.max(0, Math.min(1, x - left, left + 64 - x, y - 48 - dy, 112 + dy - y));
        return 120 + cover * (20 + part(x, y)) + (1 - cover) * back(x, y);
      };
    };
    const count = Math.min(150, Math.floor(230 / speed));
    const frames = await run(
      scene(0.1),
      { filter, amplification: 10, ...helpers },
      { size, count, kept: 50 },
    );
    const path = (stride) =>
      frames.map(({ time, output }) => {
        const left = Math.round(leftAt(time));
        const still = exact(size, scene(0)(time));
        return [time, displacement(output, still, size.width, [left + 6, 54, left + 58, 106], stride)];
      });
    // From just past the cells of its outline, which go with it.
    const behind = frames.map(({ time, input, output }) => {
      const left = Math.round(leftAt(time));
      return rms(
        exact({ width: 32, height: 64 }, (x, y) => {
          const at = (48 + y) * size.width + left - 44 + x;
          return output[at] - input[at];
        }),
      );
    });
    expect(toneAmplitude(path(size.width), 3) / 1.1).toBeGreaterThan(0.7);
    expect(rms(path(1).map(([, px]) => px))).toBeLessThan(0.4);
    expect(mean(behind)).toBeLessThan(1);
  },
);

test('stabilize takes out shake and keeps a part’s own movement', async () => {
  const shifted = texture(SIZE, { shortest: 12 });
  const scene = (time) => {
    const [dx, dy] = [0.3 * wave(2.5, time), 0.2 * wave(3.8, time)];
    const [all, part] = [shifted(dx, dy), shifted(dx + 0.1 * wave(3, time), dy)];
    return (x, y) => 128 + (x < 64 && y > 48 ? part : all)(x, y);
  };
  const frames = await run(scene, { stabilize: true, amplification: 10 }, { count: 240, kept: 120 });
  const still = exact(SIZE, scene(0));
  expect(shown(frames, still, 2.5, [100, 16, 176, 112])).toBeLessThan(0.3 * 1.5);
  expect(shown(frames, still, 3, [10, 64, 50, 116])).toBeGreaterThan(0.8 * 1.1);
});

test('color moves with the picture', async () => {
  const shifted = texture(SIZE, { shortest: 20 });
  const magnifier = await createMagnifier({ ...SIZE, ...BAND, amplification: 10 });
  const frameAt = (dx) => {
    const shade = shifted(dx, 0);
    return paint(SIZE, { luma: (x, y) => 128 + shade(x, y), cr: (x, y) => 128 - shade(x, y) });
  };
  const cr = (frame) => planes(frame, SIZE)[2].data;
  const path = Array.from({ length: 90 }, (_, at) => {
    const output = magnifier.process(frameAt(0.1 * wave(3, at / 30)), (at * 1e6) / 30);
    return [at / 30, 2 * displacement(cr(output), cr(frameAt(0)), 96, [12, 12, 84, 52])];
  });
  expect(toneAmplitude(path.slice(30), 3) / 1.1).toBeCloseTo(1, 1);
});

test('no field folds or tears the picture', () =>
  holds(30, fc.nat(), fc.constantFrom(1, 5, 30, 500), fc.constantFrom(4, 8), async (seed, px, cellPx) => {
    const size = { width: 120, height: 104 };
    const space = new Workspace(size.width);
    const [inputs, outputs] = [0, 1].map(() =>
      planeLayouts(size).map((plane) => space.view(space.reserve(plane.width * plane.height), plane)),
    );
    const resampler = new Resampler(space, size, { width: 120 / cellPx, height: 104 / cellPx }, cellPx);
    space.allocate(await loadKernels());
    const bend = (shade, isStraight) => {
      const [random, { data, step }] = [seeded(seed), resampler.field];
      for (let at = 0; at < step / 2 - 80; at++)
        space.floats[data / 4 + at] = isStraight && at < step / 4 ? 0 : random() - 0.5;
      space.bytes.set(paint(size, { luma: shade }).subarray(0, 120 * 104), inputs[0].data);
      resampler.prepare(px);
      resampler.draw(inputs, outputs, { top: 0, bottom: size.height });
      return space.bytes.slice(outputs[0].data, outputs[0].data + 120 * 104);
    };
    // A ramp stays one: a fold would run it backward, by more than the dither's one level.
    const [across, down] = [bend((x) => 2 * x), bend((_, y) => 2 * y, true)];
    expect(across.filter((level, at) => at % 120 > 0 && level < across[at - 1] - 1)).toHaveLength(0);
    expect(down.filter((level, at) => at >= 120 && level < down[at - 120] - 1)).toHaveLength(0);
  }));

test('cuts, blank frames and noise leave a magnifier that works', async () => {
  const magnifier = await createMagnifier({ ...SIZE, ...BAND, stabilize: true, amplification: 20 });
  const [random, shifted] = [seeded(3), texture(SIZE, { shortest: 12 })];
  const { scene, still } = sliding((time) => 0.05 * wave(3, time), { shortest: 12 });
  const upsets = [
    () => () => 0,
    () => () => 255 * random(),
    (at) => (x) => (((x + 3 * at) >> 3) & 1) * 255,
    (at) =>
      (
        (shade) => (x, y) =>
          128 + 4 * shade(x, y)
      )(shifted(at * at * 0.01, -2 * at)),
  ];
  for (let at = 0; at < 80; at++)
    magnifier.process(paint(SIZE, { luma: upsets[(at / 10) & 3](at) }), (at * 1e6) / 30);
  magnifier.update({ stabilize: false });
  const gaussian = normal(1);
  const frames = Array.from({ length: 200 }, (_, at) => {
    const input = paint(SIZE, { luma: scene(at / 30), noise: gaussian });
    return { time: at / 30, output: magnifier.process(input, ((80 + at) * 1e6) / 30).slice() };
  });
  expect(shown(frames.slice(-40), still, 3) / 1.05).toBeCloseTo(1, 1);
});
