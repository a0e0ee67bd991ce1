// The steps of blocks that moved too far for their gradients, and which of their cells went along.
import { Plane, scratch } from '../image/plane';
import { add, all, div, dot, get, least, mad, most, mul, put, sub } from '../simd';
import { removeLight, sumChange } from './block';
import {
  FLOW_RHS,
  GOES_ALONG,
  LOST,
  MOVED_FLOW_RHS,
  OUTLINE,
  STRUCTURE_TENSOR,
  TRAVEL,
  VOTE,
} from './layers';
import {
  beginSearch,
  CHANGE,
  forgetRest,
  goesAlong,
  MOVED,
  refineTravel,
  STILL,
  searchAround,
  tryTravel,
} from './matching';
import { CHURN_MEMORY, drifts, Steps, writeChange } from './steps';

/** Squared pixels. A cell that is further than this from every guess is lost. */
const LOST_MOVE: f32 = 0.3;
/** Pixels a frame. A block beside a travelling one that moves less than this is its background. */
const SLOWEST: f32 = 0.15;

/** Cells that must clearly match better, or the match is chance. */
const LEAST_CONVINCED = 3;
/** With this many, a block that is being entered counts as travelling at once. */
const PLAINLY_CONVINCED = 8;
/** Interpolating smooths the noise by about this share, which must not count as a better match. */
const DOUBT: f32 = 0.15;

/** From −1 to 1: how much better a row of cells matches along the block's step than at rest. */
function vote(row: i32, noise: f32, doubt: f32): v128 {
  const moved = get(scratch + MOVED + 48 * row + 32);
  const gained = sub(get(scratch + STILL + 48 * row + 32), moved);
  return most(all(-1), least(all(1), sub(div(gained, most(moved, all(16 * noise))), all(doubt))));
}

function matchBlock(steps: Steps, x: i32, y: i32, now: Plane, before: Plane, noise: f32): void {
  const block = steps.block(x, y);
  const at = now.row(16 * y) + 16 * x;
  const from = before.row(16 * y) + 16 * x;
  writeChange(at, from, now.stride);
  sumChange(block, scratch + CHANGE, scratch + STILL);
  beginSearch(at, from, now.stride);
  // A block that something is only entering cannot tell its step, and takes it from where it comes.
  const isEntered = block.isTravelling && !drifts(block);
  if (isEntered) forgetRest();
  let source = block;
  for (let way = 1; way < 8; way += way === 3 || way === 4 ? 1 : 2) {
    const near = steps.near(x + (way % 3) - 1, y + way / 3 - 1);
    if (isEntered ? drifts(near) : near.isMatched)
      tryTravel(at, from, now.stride, near.stepX, near.stepY, 0.9);
    if (isEntered && drifts(near)) source = near;
  }
  // The sum of absolute differences that noise and a third of a pixel would leave.
  const enough = sqrt(noise + (block.xx + block.yy) / 4096) * 256;
  const isNew = searchAround(at, from, now.stride, enough);
  refineTravel(block, at, before, from, noise, isEntered && !isNew ? 0 : 2);

  let along = 0;
  let convinced = 0;
  for (let row = 0; row < 4; row++) {
    along += popcnt(i32x4.bitmask(goesAlong(row)));
    convinced += popcnt(i32x4.bitmask(f32x4.gt(vote(row, noise, DOUBT), all(0.5))));
  }
  if (along >= 14) removeLight(block, scratch + MOVED);
  const isMatch = convinced >= LEAST_CONVINCED || (drifts(block) && along >= 12);
  block.isMatch = isMatch;
  if (convinced >= PLAINLY_CONVINCED && !isNew) {
    block.driftX = source.driftX;
    block.driftY = source.driftY;
  }
  const stepX = all(block.stepX);
  const stepY = all(block.stepY);
  block.isTravelling =
    block.isTravelling && (isMatch || isEntered) && abs(block.stepX) + abs(block.stepY) > SLOWEST;
  let lost = 0;
  for (let row = 0; row < 4; row++) {
    const sums = block.sums(row);
    const moved = scratch + MOVED + 48 * row;
    const stillEnergy = get(scratch + STILL + 48 * row + 32);
    const bearable = mad(add(get(sums), get(sums + 32)), all(LOST_MOVE / 2), all(4 * 16 * noise));
    const isLost = f32x4.gt(least(get(moved + 32), stillEnergy), bearable);
    lost += popcnt(i32x4.bitmask(isLost));
    if (block.isTravelling) {
      put(steps.cells(LOST, x, y, row), isLost);
      put(steps.cells(VOTE, x, y, row), vote(row, noise, drifts(block) ? 0 : DOUBT));
      put(steps.cells(MOVED_FLOW_RHS, x, y, row), get(moved));
      put(steps.cells(MOVED_FLOW_RHS + 1, x, y, row), get(moved + 16));
      continue;
    }
    for (let axis = 0; isMatch && axis < 2; axis++) {
      const whole = add(
        get(moved + 16 * axis),
        dot(get(sums + 16 * axis), stepX, get(sums + 16 * axis + 16), stepY),
      );
      const to = steps.cells(FLOW_RHS + axis, x, y, row);
      put(to, v128.bitselect(whole, get(to), goesAlong(row)));
    }
    // Where nothing travels, a lost cell gives no equation for this step, and keeps its past.
    for (let entry = 0; entry < 5; entry++) {
      const to = steps.cells(entry < 2 ? FLOW_RHS + entry : STRUCTURE_TENSOR + entry - 2, x, y, row);
      put(to, v128.andnot(get(to), isLost));
    }
  }
  if (lost >= LEAST_CONVINCED) block.churn += 1 - CHURN_MEMORY;
}

function sumAround(at: usize, stride: i32): v128 {
  let sum = all(0);
  for (let row = at - stride; row <= at + stride; row += stride)
    sum = add(add(sum, get(row)), add(get(row - 4), get(row + 4)));
  return sum;
}

/** A cell goes along when it and its neighbors vote so. */
function assignTravel(steps: Steps, x: i32, y: i32): void {
  const block = steps.block(x, y);
  for (let row = 0; row < 4; row++) {
    const goes = f32x4.gt(sumAround(steps.cells(VOTE, x, y, row), steps.step.stride), all(0));
    put(steps.cells(GOES_ALONG, x, y, row), v128.and(all(1), goes));
    for (let axis = 0; axis < 2; axis++) {
      const flowRhs = steps.cells(FLOW_RHS + axis, x, y, row);
      put(flowRhs, v128.bitselect(get(steps.cells(MOVED_FLOW_RHS + axis, x, y, row)), get(flowRhs), goes));
      put(steps.cells(TRAVEL + axis, x, y, row), v128.and(all(axis ? block.stepY : block.stepX), goes));
    }
  }
}

/** Along an outline one thing covers another, which no movement explains. */
function loseOutlines(steps: Steps, x: i32, y: i32): void {
  for (let row = 0; row < 4; row++) {
    const going = sumAround(steps.cells(GOES_ALONG, x, y, row), steps.step.stride);
    const lost = steps.cells(LOST, x, y, row);
    const isOutline = f32x4.gt(mul(going, sub(all(9), going)), all(0));
    put(steps.cells(OUTLINE, x, y, row), isOutline);
    put(lost, v128.or(get(lost), isOutline));
  }
}

/** Measures the marked blocks again, by matching. Returns how many travel. */
export function sumMatchedSteps(steps: Steps, now: Plane, before: Plane, noise: f32): i32 {
  let count = 0;
  for (let pass = 0; pass < 3 && (pass === 0 || count > 0); pass++) {
    for (let y = 0; 16 * y < now.height; y++) {
      for (let x = 0; 16 * x < now.width; x++) {
        const block = steps.block(x, y);
        if (!block.isMatched) continue;
        if (pass === 0) matchBlock(steps, x, y, now, before, noise);
        if (pass === 0 && block.isTravelling) count++;
        if (pass === 1 && block.isTravelling) assignTravel(steps, x, y);
        if (pass === 2) loseOutlines(steps, x, y);
      }
    }
  }
  return count;
}
