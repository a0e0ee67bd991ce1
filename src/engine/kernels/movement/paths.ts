// Sums each cell's steps along the path of what it shows, less that thing's steady travel.
// `path` has ten layers: Σ M·step in x and y, the steady travel, the place within the cell, the frames
// for which it has been followed, and M as a mean over the last few frames.
import { Layers } from '../image/plane';
import { add, all, div, dot, flush, get, least, lerp, mad, most, mul, put, sub } from '../simd';
import { GOES_ALONG, LOST, OUTLINE, STRUCTURE_TENSOR, TRAVEL } from './layers';

const CELL: f32 = 4;
/** Squared pixels a frame. A travel this far from the steady one belongs to something else. */
const JUMP: f32 = 9;
/** The same for what stood still. Its first steps, before they were known for travel, must not ring on. */
const SETTING_OFF: f32 = 0.1;
export const MEAN_STRUCTURE_TENSOR = 7;

/** The square of a difference in travel, in the directions that the cell can tell. */
function weightedNormSquared(structureTensor: usize, step: usize, x: v128, y: v128): v128 {
  const xx = get(structureTensor);
  const yy = get(structureTensor + 2 * step);
  const form = dot(x, dot(xx, x, get(structureTensor + step), add(y, y)), yy, mul(y, y));
  return f32x4.div(add(form, form), add(add(xx, yy), all(1)));
}

function isSteady(
  path: Layers,
  structureTensor: usize,
  x: i32,
  y: i32,
  travelX: f32,
  travelY: f32,
  steps: f32,
): bool {
  if (x < 0 || y < 0 || x >= path.width || y >= path.height) return false;
  const at = path.row(y) + 4 * x + 2 * path.step;
  if (load<i32>(at + 4 * path.step) === 0) return false;
  const offX = all(travelX - steps * load<f32>(at));
  const offY = all(travelY - steps * load<f32>(at + path.step));
  const wasStill = (load<i32>(at) | load<i32>(at + path.step)) === 0;
  return (
    f32x4.extract_lane(weightedNormSquared(structureTensor, path.step, offX, offY), 0) <
    2 * (wasStill ? SETTING_OFF : JUMP) * steps
  );
}

/**
 * Lists the cells whose contents have come from another, as 16-bit x, y, source x and source y. The source
 * is −1 where the past is lost. Returns their number.
 */
export function listMoves(step: Layers, path: Layers, steps: f32, moves: usize): i32 {
  const layer = path.step;
  let to = moves;
  for (let y = 0; y < path.height; y++) {
    for (let first = 0; first < path.width; first += 4) {
      const travels = step.row(y) + 4 * first + TRAVEL * layer;
      const steady = path.row(y) + 4 * first + 2 * layer;
      const moving = v128.or(
        v128.or(get(travels), get(travels + layer)),
        v128.or(get(steady), get(steady + layer)),
      );
      if (!v128.any_true(v128.or(moving, get(travels + 2 * layer)))) continue;
      for (let x = first, at: usize = 0; at < 16; x++, at += 4) {
        const own = step.row(y) + 4 * x + STRUCTURE_TENSOR * layer;
        const travelX = load<f32>(travels + at);
        const travelY = load<f32>(travels + at + layer);
        const isKnown = isSteady(path, own, x, y, travelX, travelY, steps);
        // A cell that something has just reached looks at least one cell back along its way.
        const stretch: f32 = max<f32>(1, CELL / max<f32>(0.1, max(abs(travelX), abs(travelY))));
        const backX = isKnown ? travelX + load<f32>(steady + at + 2 * layer) : travelX * stretch;
        const backY = isKnown ? travelY + load<f32>(steady + at + 3 * layer) : travelY * stretch;
        let sourceX = x - <i32>nearest(backX / CELL);
        const sourceY = y - <i32>nearest(backY / CELL);
        const isLost = load<i32>(travels + at + 2 * layer) !== 0;
        if (
          isLost ||
          (sourceX === x && sourceY === y) ||
          !isSteady(path, own, sourceX, sourceY, travelX, travelY, steps)
        ) {
          if ((isKnown && !isLost) || load<i32>(steady + at + 4 * layer) === 0) continue;
          sourceX = -1;
        }
        store<i32>(to, x | (y << 16));
        store<i32>(to, (sourceX & 0xffff) | (sourceY << 16), 4);
        to += 8;
      }
    }
  }
  return <i32>((to - moves) >> 3);
}

/** `follow` is the share of its error that the steady travel takes up. The slight leak keeps sums small. */
export function extendPaths(step: Layers, path: Layers, steps: f32, follow: f32, textureShare: f32): void {
  const layer = path.step;
  for (let y = 0; y < path.height; y++) {
    for (let x: usize = 0, end = path.rowBytes; x < end; x += 16) {
      const from = step.row(y) + x;
      const at = path.row(y) + x;
      const own = from + STRUCTURE_TENSOR * layer;
      const travelX = get(from + TRAVEL * layer);
      const travelY = get(from + (TRAVEL + 1) * layer);
      const age = least(add(get(at + 6 * layer), all(1)), all(1e4));
      let pushX = get(from);
      let pushY = get(from + layer);
      let isKept = v128.not(get(from + LOST * layer));
      if (
        v128.any_true(v128.or(v128.or(travelX, travelY), v128.or(get(at + 2 * layer), get(at + 3 * layer))))
      ) {
        const isFirst = f32x4.eq(age, all(1));
        const offX = mad(get(at + 2 * layer), all(-steps), travelX);
        const offY = mad(get(at + 3 * layer), all(-steps), travelY);
        isKept = v128.and(
          isKept,
          f32x4.lt(weightedNormSquared(own, layer, offX, offY), all(2 * JUMP * steps)),
        );
        pushX = v128.andnot(add(pushX, dot(get(own), offX, get(own + layer), offY)), isFirst);
        pushY = v128.andnot(add(pushY, dot(get(own + layer), offX, get(own + 2 * layer), offY)), isFirst);
        // The longer a thing has been followed, the more of its travel is known to be steady.
        const share = most(all(follow), v128.bitselect(div(all(1 / steps), age), all(1 / steps), isKept));
        for (let axis: usize = 0; axis < 2; axis++) {
          const steady = mad(axis ? offY : offX, share, get(at + (2 + axis) * layer));
          put(at + (2 + axis) * layer, v128.and(steady, f32x4.gt(f32x4.abs(steady), all(1e-4))));
          const place = add(get(at + (4 + axis) * layer), axis ? travelY : travelX);
          put(at + (4 + axis) * layer, sub(place, mul(f32x4.nearest(mul(place, all(1 / CELL))), all(CELL))));
        }
      }
      put(at, flush(mad(get(at), all(0.9999), v128.and(pushX, isKept))));
      put(at + layer, flush(mad(get(at + layer), all(0.9999), v128.and(pushY, isKept))));
      put(at + 6 * layer, v128.and(isKept, age));
      for (let entry: usize = 0; entry < 3; entry++) {
        const mean = at + (MEAN_STRUCTURE_TENSOR + entry) * layer;
        put(mean, v128.and(flush(lerp(get(mean), get(own + entry * layer), all(textureShare))), isKept));
      }
    }
  }
}

/** Gives `weight` times their M to the cells just outside what travels, and those that it has just uncovered. */
export function seedBackground(step: Layers, path: Layers, weight: f32, structureTensor: Layers): void {
  const layer = path.step;
  for (let y = 0; y < path.height; y++) {
    for (let x: usize = 0, end = path.rowBytes; x < end; x += 16) {
      const from = step.row(y) + x;
      const isNear = v128.or(f32x4.eq(get(path.row(y) + x + 6 * layer), all(1)), get(from + OUTLINE * layer));
      const isSeeded = v128.and(isNear, f32x4.eq(get(from + GOES_ALONG * layer), all(0)));
      if (!v128.any_true(isSeeded)) continue;
      for (let entry: usize = 0, to = structureTensor.row(y) + x; entry < 3; entry++, to += layer)
        put(
          to,
          v128.bitselect(mul(get(from + (STRUCTURE_TENSOR + entry) * layer), all(weight)), get(to), isSeeded),
        );
    }
  }
}
