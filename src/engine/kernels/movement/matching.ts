// How far a block has travelled since the last frame: block matching in ever smaller steps from its
// neighbors' answers, then Lucas and Kanade's refinement. Each cell may stay behind with the background.
import { Plane, scratch } from '../image/plane';
import { cubicStep } from '../image/resample';
import { add, all, get, least, mad, mul, put, total } from '../simd';
import { Block, sumChange, toCells } from './block';

/** Pixels a frame. */
const FASTEST: f32 = 24;
/** Added to a match's cost for each pixel of travel, so that blank and striped blocks stay put. */
const COST_A_PIXEL: f32 = 6;

// Places in the scratch memory.
export const CHANGE: usize = 0;
export const STILL: usize = 512;
export const MOVED: usize = 768;
const STILL_COSTS: usize = 1024;
const COSTS: usize = 1088;
const ROWS: usize = 1152;

/** Writes each cell's sum of absolute differences, and returns their sum with none over its cost at rest. */
function cost(now: usize, before: usize, stride: i32, to: usize): f32 {
  let sum = all(0);
  for (let row = 0, at = 0; row < 4; row++) {
    let pairs = i16x8.splat(0);
    for (let y = 0; y < 4; y++, at += stride) {
      const a = get(now + at);
      const b = get(before + at);
      pairs = i16x8.add(
        pairs,
        i16x8.extadd_pairwise_i8x16_u(v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a))),
      );
    }
    const cells = toCells(i32x4.extend_low_i16x8_u(pairs), i32x4.extend_high_i16x8_u(pairs), 1);
    put(to + 16 * row, cells);
    sum = add(sum, least(cells, get(scratch + STILL_COSTS + 16 * row)));
  }
  return total(sum);
}

let bestCost: f32 = 0;
let bestX: f32 = 0;
let bestY: f32 = 0;

export function beginSearch(now: usize, before: usize, stride: i32): void {
  bestCost = cost(now, before, stride, scratch + STILL_COSTS);
  bestX = 0;
  bestY = 0;
}

/** Makes any guess better than standing still. */
export function forgetRest(): void {
  bestCost = f32.MAX_VALUE;
}

/** `favor` scales the cost: under 1 for a guess that has held before. */
export function tryTravel(now: usize, before: usize, stride: i32, x: f32, y: f32, favor: f32): void {
  if (max(abs(x), abs(y)) > FASTEST) return;
  const source = before - <i32>nearest(y) * stride - <i32>nearest(x);
  const found = favor * cost(now, source, stride, scratch + COSTS) + COST_A_PIXEL * (abs(x) + abs(y));
  if (found >= bestCost) return;
  bestCost = found;
  bestX = x;
  bestY = y;
}

/** Steps of 4, 2 and 1 pixels around the best guess, unless that is within `enough`. True if one was better. */
export function searchAround(now: usize, before: usize, stride: i32, enough: f32): bool {
  const guessed = bestCost;
  for (let step: f32 = 4; step >= 1 && bestCost > enough; step /= 2) {
    const x = nearest(bestX);
    const y = nearest(bestY);
    for (let way = 0; way < 9; way++)
      if (way !== 4)
        tryTravel(now, before, stride, x + step * <f32>((way % 3) - 1), y + step * <f32>(way / 3 - 1), 1.1);
  }
  return bestCost < guessed;
}

function eighths(at: usize): v128 {
  return i16x8.shl(v128.load8x8_u(at), 3);
}

function interpolate(p0: v128, p1: v128, p2: v128, p3: v128, t: f32): v128 {
  return i16x8.add(p1, i16x8.shr_s(cubicStep(p0, p1, p2, p3, i16x8.splat(<i16>(32767 * t))), 1));
}

/** Writes before(place − travel) − now, in 8ths. */
function changeAlong(now: usize, before: usize, stride: i32, x: f32, y: f32): void {
  const source = before + (<i32>floor(-y) - 1) * stride + <i32>floor(-x) - 1;
  const rows = scratch + ROWS;
  for (let part = 0; part < 38; part++) {
    const at = source + (part >> 1) * stride + 8 * (part & 1);
    put(
      rows + 16 * part,
      interpolate(eighths(at), eighths(at + 1), eighths(at + 2), eighths(at + 3), -x - floor(-x)),
    );
  }
  for (let part = 0; part < 32; part++) {
    const at = rows + 16 * part;
    const moved = interpolate(get(at), get(at + 32), get(at + 64), get(at + 96), -y - floor(-y));
    put(scratch + CHANGE + 16 * part, i16x8.sub(moved, eighths(now + (part >> 1) * stride + 8 * (part & 1))));
  }
}

/** The cells of a row that go with the block, and not with the background. */
export function goesAlong(row: i32): v128 {
  return f32x4.ge(get(scratch + STILL + 48 * row + 32), mul(get(scratch + MOVED + 48 * row + 32), all(0.7)));
}

/** Refines the best guess into the block's step, and leaves at MOVED the sums of what it does not explain. */
export function refineTravel(
  block: Block,
  now: usize,
  before: Plane,
  at: usize,
  noise: f32,
  rounds: i32,
): void {
  for (let round = 0; ; round++) {
    block.stepX = bestX;
    block.stepY = bestY;
    changeAlong(now, at, before.stride, bestX, bestY);
    sumChange(block, scratch + CHANGE, scratch + MOVED);
    if (round === rounds) return;
    let xx = all(0);
    let xy = all(0);
    let yy = all(0);
    let bx = all(0);
    let by = all(0);
    for (let row = 0; row < 4; row++) {
      const mask = v128.and(goesAlong(row), all(1));
      xx = mad(get(block.sums(row)), mask, xx);
      xy = mad(get(block.sums(row) + 16), mask, xy);
      yy = mad(get(block.sums(row) + 32), mask, yy);
      bx = mad(get(scratch + MOVED + 48 * row), mask, bx);
      by = mad(get(scratch + MOVED + 48 * row + 16), mask, by);
    }
    const ridge: f32 = 0.01 * (total(xx) + total(yy)) + 64 * noise;
    const a = total(xx) + ridge;
    const b = total(xy);
    const c = total(yy) + ridge;
    const x = (c * total(bx) - b * total(by)) / (a * c - b * b);
    const y = (a * total(by) - b * total(bx)) / (a * c - b * b);
    if (abs(x) + abs(y) < 0.05) return;
    bestX = max(-FASTEST, min(FASTEST, bestX + max<f32>(-1, min<f32>(1, x))));
    bestY = max(-FASTEST, min(FASTEST, bestY + max<f32>(-1, min<f32>(1, y))));
  }
}
