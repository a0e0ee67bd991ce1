// Finds the object at a point: a compact patch that a barrier of color parts from all its surroundings.

import { flood } from '../image/flood.ts';
import { area, type Size } from '../image/frame.ts';
import type { Point } from './search.ts';
import { CHANNELS, type View } from './view.ts';

/** Samples across a window. Each window is twice as wide as the last, so an object fills a fair part of one. */
const SIDE = 64;
/** Of the frame's shorter side. Anything larger is a scene, whose parts may move apart. */
const LARGEST = 0.4;
/** Levels. A wall's shading and a codec's blocks stay under the lowest. */
const BARRIERS = [12, 17, 24, 34, 48, 68, 96];
/** An outline is sharp if so much of its area remains at the next barrier, as for stable extremal regions (Matas 2002). */
const STABLE = 0.7;
/** The share of its bounds that an object fills, and of the ground around it that is plain. A disk fills 0.79. */
const [LEAST_FILL, LEAST_PLAIN] = [0.55, 0.6];
/** Length over width. A longer patch is a rod, or a row of objects. */
const LONGEST = 3;
/** An object goes before a mark on it if it has this share of the mark's clarity. Clutter around a ball has less. */
const AS_CLEAR = 0.85;
/** An object under this part of a region does not speak for it. */
const SPECK = 12;
const FEWEST_SAMPLES = 12;

/** In pixels. x and y are its middle. */
export interface Box extends Point, Size {}

export interface FoundObject extends Box {
  /** How compact it is, times how plain its ground is. */
  readonly clarity: number;
  has(x: number, y: number): boolean;
}

/** Each sample's minimum barrier distance from the window's edge, by raster scans (Zhang et al. 2015). */
function barrierDistances(samples: Float32Array): Float32Array {
  const sum = new Float32Array(SIDE * SIDE);
  const isEdge = (at: number) => [at % SIDE, Math.floor(at / SIDE)].some((own) => own % (SIDE - 1) === 0);
  const inner = [...sum.keys()].filter((at) => !isEdge(at));
  for (let channel = 0; channel < 3; channel++) {
    const values = sum.map((_, at) => samples[CHANNELS * at + channel]);
    const [highs, lows, distances] = [values.slice(), values.slice(), new Float32Array(sum.length)];
    for (const at of inner) distances[at] = Infinity;
    for (const way of [1, -1, 1, -1]) {
      for (const at of inner)
        for (const from of [at - way, at - way * SIDE]) {
          const [high, low] = [Math.max(highs[from], values[at]), Math.min(lows[from], values[at])];
          if (high - low < distances[at]) [distances[at], highs[at], lows[at]] = [high - low, high, low];
        }
      inner.reverse();
    }
    for (const at of inner) sum[at] = Math.hypot(sum[at], distances[at]);
  }
  return sum;
}

function boundsOf(cells: readonly number[]) {
  const [columns, rows] = [cells.map((at) => at % SIDE), cells.map((at) => Math.floor(at / SIDE))];
  const [left, top] = [Math.min(...columns), Math.min(...rows)];
  return { left, top, width: Math.max(...columns) + 1 - left, height: Math.max(...rows) + 1 - top };
}

/** The objects in one window, at the strongest sample within `slack` of its middle. */
function* objectsIn(view: View, middle: Point, slack: Size, step: number): Generator<FoundObject> {
  const grid = { width: SIDE, height: SIDE, step };
  const distances = barrierDistances(view.sample({ x: middle.x, y: middle.y, re: 1, im: 0 }, grid));
  const within = (bounds: ReturnType<typeof boundsOf>) =>
    [...distances.keys()].filter((at) => {
      const [u, v] = [(at % SIDE) + 0.5 - bounds.left, Math.floor(at / SIDE) + 0.5 - bounds.top];
      return u >= 0 && v >= 0 && u <= bounds.width && v <= bounds.height;
    });
  const [width, height] = [slack.width, slack.height].map((px) => Math.max(1, px / step));
  const seed = within({ left: (SIDE - width) / 2, top: (SIDE - height) / 2, width, height }).reduce((a, b) =>
    distances[b] > distances[a] ? b : a,
  );
  for (const barrier of BARRIERS.filter((each) => each < distances[seed])) {
    const isOver = (at: number) => distances[at] > barrier;
    const cells: number[] = [];
    flood([seed], SIDE, new Uint8Array(SIDE * SIDE), (at) => isOver(at) && cells.push(at) > 0);
    const { left, top, ...size } = boundsOf(cells);
    const inside = new Set(cells);
    const around = within({
      left: left - size.width / 2,
      top: top - size.height / 2,
      width: 2 * size.width,
      height: 2 * size.height,
    }).filter((at) => !inside.has(at));
    const plain = 1 - around.filter(isOver).length / around.length;
    if (
      Math.min(left, top, SIDE - left - size.width, SIDE - top - size.height) < 3 ||
      Math.max(size.width / size.height, size.height / size.width) > LONGEST ||
      cells.length < Math.max(FEWEST_SAMPLES * Math.min(4, step ** 2), LEAST_FILL * area(size)) ||
      cells.filter((at) => distances[at] > Math.SQRT2 * barrier).length < STABLE * cells.length ||
      plain < LEAST_PLAIN
    )
      continue;
    const cellOf = (px: number, axis: 'x' | 'y') => Math.floor((px - middle[axis]) / step + SIDE / 2);
    yield {
      x: middle.x + step * (left + (size.width - SIDE) / 2),
      y: middle.y + step * (top + (size.height - SIDE) / 2),
      width: step * size.width,
      height: step * size.height,
      clarity: plain * Math.min(Math.PI / 4, cells.length / area(size)),
      has: (x, y) =>
        Math.abs(x - middle.x) < (step * SIDE) / 2 && inside.has(cellOf(y, 'y') * SIDE + cellOf(x, 'x')),
    };
  }
}

/** Smallest first. Some of each lies within a box of `slack` around the point. None on a plain or a busy ground. */
export function findObjects(view: View, point: Point, slack: Size): FoundObject[] {
  const largest = LARGEST * Math.min(view.size.width, view.size.height);
  const found: FoundObject[] = [];
  for (let step = 1; step * SIDE < 4.5 * largest || step === 1; step *= 2)
    for (const own of objectsIn(view, point, slack, step)) {
      const last = found.at(-1);
      // A finer window draws the same object better.
      const isNew = !last || (area(own) > 1.3 * area(last) && own.clarity > AS_CLEAR * last.clarity);
      if (isNew && Math.max(own.width, own.height) <= largest) found.push(own);
    }
  return found;
}

/** What a region may move with: the object that it was drawn around, or else a larger one that it lies on and then itself. */
export function objectsFor(view: View, region: Box): (Box | FoundObject)[] {
  const objects = findObjects(view, region, { width: region.width / 2, height: region.height / 2 });
  const within = objects.findLast((own) => area(own) <= area(region));
  const larger = objects.filter((own) => area(own) > area(region)).slice(-1);
  if (within && 4 * area(within) > area(region)) return [within];
  return [...larger, within && SPECK * area(within) > area(region) ? within : region];
}
