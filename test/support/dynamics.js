// Real pictures that move in known ways: the scenes of test/bench/dynamics.py.
import { readFileSync } from 'node:fs';
import { scratchPath } from './browser.js';
import { clipPath } from './clips.js';
import { centred, rms } from './measure.js';
import { python } from './python.js';
import { blankFrame } from './scenes.js';

const SIZE = { width: 320, height: 240 };

export const inFractions = ([x, y, width, height], size = SIZE) => ({
  x: x / size.width,
  y: y / size.height,
  width: width / size.width,
  height: height / size.height,
});

/** A clip, with the scene's truth beside it. With `scored` among the options, the sketch's error too. */
export function dynamicScene(picture, kind, options = {}) {
  python(
    'dynamics_cases.py',
    clipPath(`${picture}.mp4`),
    scratchPath(''),
    JSON.stringify({ scene: [kind, options] }),
  );
  const truth = JSON.parse(readFileSync(scratchPath('scene.json')));
  const luma = readFileSync(scratchPath('scene.luma'));
  const pixels = SIZE.width * SIZE.height;
  function* frames() {
    const frame = blankFrame(SIZE);
    for (let at = 0; at * pixels < luma.length; at++) {
      frame.set(luma.subarray(at * pixels, (at + 1) * pixels));
      yield { frame, timestamp: (1e6 * at) / truth.fps };
    }
  }
  return { clip: { ...SIZE, frames }, truth };
}

/** As dynamics.py scores a track: RMS distance from the true path, with the mean taken out. */
export async function trackingError({ trackRegions }, { clip, truth }) {
  const { regions } = await trackRegions({
    ...clip,
    regions: [inFractions(truth.region)],
    references: truth.references?.map((box) => inFractions(box)),
  });
  const misses = [regions[0].xPx, regions[0].yPx].map((values, axis) =>
    values.map((value, at) => value - truth.path[at][axis]),
  );
  return Math.hypot(...misses.map((miss) => rms(centred(miss))));
}
