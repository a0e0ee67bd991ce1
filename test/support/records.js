// Records built by hand, for the analysis alone: no frames, and no tracker.
import { interpret } from '../../src/engine/auto/analysis.ts';
import { ClipAnalysis } from '../../src/engine/meters/clip-analysis.ts';
import { normal, TAU } from './scenes.js';

const [SIDE, COLUMNS, ROWS] = [16, 8, 6];
const frame = { width: SIDE * COLUMNS, height: SIDE * ROWS };
/** Levels a pixel, and levels. A tile's error is then 0.01 px. */
const [GRADIENT, NOISE] = [12.5, 2];

export const tone = (px, hz) => (time) => px * Math.sin(TAU * hz * time);

/**
 * `move(time, column, row)` gives a tile's displacement to the right, or NaN where it is lost. `shade(time, x, y)` adds
 * levels to the thumbnail, at a place in pixels. `timeOf` gives the moment that a frame shows, and frames of one moment are alike.
 */
export function handRecord({
  move = () => 0,
  shade = () => 0,
  fps = 30,
  length = 360,
  seed = 1,
  timeOf = (at) => at / fps,
}) {
  const gaussian = normal(seed);
  const channel = (value, noise) => {
    const values = new Float32Array(length);
    for (let at = 0; at < length; at++)
      values[at] =
        at && timeOf(at) === timeOf(at - 1) ? values[at - 1] : value(timeOf(at)) + noise * gaussian();
    return values;
  };
  const places = Array.from({ length: COLUMNS * ROWS }, (_, at) => [at % COLUMNS, Math.floor(at / COLUMNS)]);
  const texture = (SIDE * GRADIENT) ** 2;
  return {
    startSeconds: 0,
    rate: fps,
    length,
    grid: {
      frame,
      columns: COLUMNS,
      rows: ROWS,
      tiles: places.map(([x, y]) => ({ x: x / COLUMNS, y: y / ROWS, width: 1 / COLUMNS, height: 1 / ROWS })),
    },
    tiles: places.map((place) => ({
      structureTensor: [texture, 0, texture],
      x: channel((time) => move(time, ...place), NOISE / Math.sqrt(texture)),
      y: channel((time) => 0 * move(time, ...place), NOISE / Math.sqrt(texture)),
      misfit: channel(() => 2 * (SIDE * NOISE) ** 2, 50),
    })),
    brightness: places.map(() => channel(() => 128, NOISE / SIDE)),
    cells: places.flatMap(([column, row]) =>
      [0, 1, 2, 3].map((cell) => {
        const [x, y] = [column + 0.25 + (cell & 1) / 2, row + 0.25 + (cell >> 1) / 2].map((at) => SIDE * at);
        const slope = 4 * gaussian();
        return channel((time) => 128 + (slope * move(time, column, row) || 0) + shade(time, x, y), NOISE / 8);
      }),
    ),
    frameDifference: channel(() => 2 * NOISE ** 2, 0.1),
  };
}

/** What the commands would say of a clip with this one record, and nobody in it. */
export function analysisOf(record, parameters) {
  const { rate, length, grid } = record;
  const analysis = new ClipAnalysis(parameters);
  analysis.add({
    record,
    band: 'fast',
    isOnly: true,
    isLast: true,
    slowdown: 1,
    isLive: false,
    hasPeople: false,
  });
  const seconds = length / rate;
  const clip = { isLive: false, frameCount: length, fps: rate, seconds, slowdown: 1, firstUs: 0, grid };
  return interpret({ ...clip, watched: { frames: length, seconds }, ...analysis.finish(rate, 1) });
}

export const modesOf = (options) =>
  analysisOf(handRecord(options)).movement.modes.map(({ summary }) => summary);
