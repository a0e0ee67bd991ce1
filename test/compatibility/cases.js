// What programs and links ask of a release. `record.js` keeps a release's answers, and the tests ask again.
import { beat, faceScene } from '../support/people.js';
import { NO_HELPERS, normal, paint, TAU, texture } from '../support/scenes.js';

const SIZE = { width: 96, height: 64 };
const KEPT_FRAMES = [45, 89];

/** A pulse of color, a part that breathes and shakes, a flicker, a wobbling camera and a passing shape. */
function busyScene() {
  const [shifted, gaussian] = [texture(SIZE, { longest: 60 }), normal(1)];
  return (time) => {
    const wave = (hz) => Math.sin(TAU * hz * time);
    const camera = 0.05 * wave(0.7);
    const [still, part] = [shifted(camera, 0), shifted(camera + 0.05 * wave(6), 0.1 * wave(0.5))];
    const isCovered = (x, y) => y > 50 && Math.abs(x - 80 * (time - 1)) < 8;
    return paint(SIZE, {
      luma: (x, y) =>
        isCovered(x, y) ? 220 : (1 + 0.003 * wave(1.6)) * (120 + (x < 40 ? part : still)(x, y)),
      cr: (x) => 134 + (x < 40 ? 0.4 * wave(0.95) : 0),
      noise: gaussian,
    });
  };
}

/** The options of `createMagnifier`, and those of an `update` after thirty frames. */
export const MAGNIFIERS = {
  default: [{}],
  pulse: [{ preset: 'pulse', mirror: true }],
  breathing: [{ preset: 'breathing' }],
  vibration: [{ preset: 'vibration' }],
  'lazy-eyes': [{ preset: 'lazy-eyes' }],
  'live-evm': [{ preset: 'live-evm' }, { ampLevel: 2 }],
  motion: [
    { ...NO_HELPERS, method: 'motion', levels: 3, cutoff: 16, chroma: 0.5, captureFps: 60, history: 64 },
    { unit: 'hz', low: 8, high: 14, amplification: 12 },
  ],
};

export async function magnified({ createMagnifier }, name) {
  const [options, update] = MAGNIFIERS[name];
  const [magnifier, scene] = [await createMagnifier({ ...SIZE, ...options }), busyScene()];
  const kept = [];
  for (let at = 0; at <= KEPT_FRAMES.at(-1); at++) {
    if (at === 30 && update) magnifier.update(update);
    const output = magnifier.process(scene(at / 30), (at * 1e6) / 30);
    if (KEPT_FRAMES.includes(at)) kept.push(output.slice());
  }
  magnifier.dispose();
  return Buffer.concat(kept);
}

function swaying(hz) {
  const [shifted, gaussian] = [texture(SIZE), normal(2)];
  return (time) => {
    const shade = shifted(0, 0.1 * Math.sin(TAU * hz * time));
    return paint(SIZE, { luma: (x, y) => 128 + shade(x, y), noise: gaussian });
  };
}

/** The options of `createMeter`, the scene, and its seconds. */
export const METERS = {
  pulse: [{ kind: 'pulse', width: 160, height: 120 }, () => faceScene({ pulse: beat(66) }), 12],
  early: [{ kind: 'pulse', width: 160, height: 120 }, () => faceScene({ pulse: beat(66) }), 1],
  'no skin': [{ kind: 'pulse', ...SIZE }, () => swaying(0), 12],
  breathing: [{ kind: 'breathing', ...SIZE }, () => swaying(0.3), 24],
  vibration: [
    { kind: 'vibration', ...SIZE, captureFps: 300, region: { x: 0.25, y: 0, width: 0.75, height: 1 } },
    () => swaying(7),
    8,
  ],
};

export async function measured({ createMeter }, name) {
  const [options, makeScene, seconds] = METERS[name];
  const [meter, scene] = [await createMeter(options), makeScene()];
  for (let at = 0; at < 30 * seconds; at++) meter.push(scene(at / 30), (at * 1e6) / 30);
  const reading = meter.read();
  meter.dispose();
  return reading;
}

export const LINKS = [
  ...['pulse', 'breathing', 'vibration', 'lazy-eyes', 'live-evm'].map((preset) => `preset=${preset}`),
  'amplification=80',
  'preset=vibration&low=20&high=40&camera=320x240@187',
  'method=motion&levels=3&filter=fft-ideal&history=128&unit=bin&low=2&high=9&chroma=0.25&cutoff=16',
  'preset=live-evm&ampLevel=6&steadyLight=on&stabilize=1&limit=TRUE&mirror=off&captureFps=240',
  'preset=pulse&view=wipe&resolution=half&region=0.1,0.2,0.3,0.4&region=0.5,0.5,0.5,0.5&utm_source=x',
  'preset=breathing&view=change&resolution=quarter',
  'preset=breathing&view=amplified&levels=99',
];

/** The source of the videos that a release exports for its record. */
export const VIDEO = { width: 32, height: 24, fps: 10 };
export const videoFrames = () =>
  Array.from({ length: 10 }, (_, at) =>
    paint(VIDEO, { luma: () => 60 + 10 * at, cb: () => 100, cr: () => 170 }),
  );
