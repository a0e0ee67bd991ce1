// The step from one frame to the next, for every cell of 4×4 pixels.
import { Layers, Plane, scratch } from '../image/plane';
import { all, get, put, total } from '../simd';
import { BLOCK_BYTES, Block, removeLight, shiftX, shiftY, sumChange, takeGradients, toCells } from './block';
import { FLOW_RHS, LOST, OUTLINE, STRUCTURE_TENSOR, TRAVEL, VOTE } from './layers';
import { CHANGE, STILL } from './matching';

/** The mean picture is as clean as this many frames would make it, at best. */
const OLDEST = 256;
/** Once the mean has this many, a block's gradients are taken anew only once in so many frames. */
const GRADIENT_FRAMES = 8;
/** Squared pixels across an edge. A smaller step is left to the gradients: a codec alone shifts edges by half a pixel. */
const SMALL_MOVE: f32 = 2;
/** A block churns once about a dozen frames in a row have gone unexplained. */
export const CHURN_MEMORY: f32 = 0.95;
const CHURNING: f32 = 0.45;
/** Steps that add up to this many pixels, each counting so much less than the next, are travel. */
const TRAVEL_PX: f32 = 2.5;
const DRIFT_MEMORY: f32 = 0.9;
/** Pixels that one step can add, so that travel takes several like steps: a glitch or a fan's blades give none. */
const LONGEST_DRIFT: f32 = 1;

@unmanaged
export class Steps {
  /** With margins, and sides of whole blocks. */
  mean: Plane;
  blocks: usize;
  width: i32;
  height: i32;
  /** See layers.ts. */
  step: Layers;

  cells(layer: i32, x: i32, y: i32, row: i32): usize {
    return this.step.row(4 * y + row) + 16 * x + layer * this.step.step;
  }

  /** Past the edge, the nearest one. */
  near(x: i32, y: i32): Block {
    return this.block(
      max(0, min((this.mean.width >> 4) - 1, x)),
      max(0, min((this.mean.height >> 4) - 1, y)),
    );
  }

  block(x: i32, y: i32): Block {
    return changetype<Block>(this.blocks + BLOCK_BYTES * (y * (this.mean.width >> 4) + x));
  }
}

function centred(bytes: usize): v128 {
  return i16x8.shl(i16x8.sub(v128.load8x8_u(bytes), i16x8.splat(128)), 7);
}

export function writeChange(now: usize, before: usize, stride: i32): void {
  for (let to = scratch + CHANGE, end = to + 512, at = 0; to < end; to += 32, at += stride) {
    put(to, i16x8.shl(i16x8.sub(v128.load8x8_u(before + at), v128.load8x8_u(now + at)), 3));
    put(to + 16, i16x8.shl(i16x8.sub(v128.load8x8_u(before + at + 8), v128.load8x8_u(now + at + 8)), 3));
  }
}

function follow(block: Block, now: usize, stride: i32, mean: usize, meanStride: i32): void {
  const share = i16x8.splat(<i16>(32767 / min(block.age, OLDEST / 2)));
  for (let y = 0, from = now, at = mean; y < 16; y++, from += stride, at += meanStride) {
    put(at, i16x8.add(get(at), i16x8.q15mulr_sat_s(i16x8.sub(centred(from), get(at)), share)));
    put(
      at + 16,
      i16x8.add(get(at + 16), i16x8.q15mulr_sat_s(i16x8.sub(centred(from + 8), get(at + 16)), share)),
    );
  }
}

/** The energy of the frame's difference from the mean picture, less that of an offset. */
function distance(now: usize, stride: i32, mean: usize, meanStride: i32): f32 {
  let sum = i32x4.splat(0);
  let squares = i32x4.splat(0);
  for (let part = 0; part < 32; part++) {
    const level = centred(now + (part >> 1) * stride + 8 * (part & 1));
    const away = i16x8.shr_s(i16x8.sub(level, get(mean + (part >> 1) * meanStride + 16 * (part & 1))), 5);
    sum = i32x4.add(sum, i32x4.extadd_pairwise_i16x8_s(away));
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(away, away));
  }
  const offset = total(toCells(sum, sum, 0.125));
  return total(toCells(squares, squares, 1.0 / 32)) - (offset * offset) / 256;
}

export function drifts(block: Block): bool {
  return (
    block.churn <= CHURNING &&
    block.driftX * block.driftX + block.driftY * block.driftY > TRAVEL_PX * TRAVEL_PX
  );
}

/** Takes every block as standing still, and adds the frame to the mean picture. */
export function sumStillSteps(steps: Steps, now: Plane, before: Plane, blank: f32): void {
  const mean = steps.mean;
  for (let y = 0; 16 * y < mean.height; y++) {
    for (let x = 0; 16 * x < mean.width; x++) {
      const block = steps.block(x, y);
      const at = now.row(16 * y) + 16 * x;
      writeChange(at, before.row(16 * y) + 16 * x, now.stride);
      sumChange(block, scratch + CHANGE, scratch + STILL);
      removeLight(block, scratch + STILL);
      for (let row = 0; row < 4; row++) {
        put(steps.cells(FLOW_RHS, x, y, row), get(scratch + STILL + 48 * row));
        put(steps.cells(FLOW_RHS + 1, x, y, row), get(scratch + STILL + 48 * row + 16));
        if (!block.isMatched) continue;
        for (let layer = TRAVEL; layer <= LOST; layer++) put(steps.cells(layer, x, y, row), all(0));
        for (let layer = VOTE; layer <= OUTLINE; layer++) put(steps.cells(layer, x, y, row), all(0));
      }
      if (!block.isMatched || !block.isMatch) {
        block.stepX = shiftX;
        block.stepY = shiftY;
      }
      // Only across edges: along one, any step matches.
      const spread = sqrt((block.xx - block.yy) * (block.xx - block.yy) + 4 * block.xy * block.xy);
      const reach: f32 = 2 / (block.xx + block.yy + spread + blank);
      const acrossX = reach * (block.xx * block.stepX + block.xy * block.stepY);
      const acrossY = reach * (block.xy * block.stepX + block.yy * block.stepY);
      const share = LONGEST_DRIFT / max(LONGEST_DRIFT, sqrt(acrossX * acrossX + acrossY * acrossY));
      block.driftX = DRIFT_MEMORY * block.driftX + share * acrossX + 1e-9;
      block.driftY = DRIFT_MEMORY * block.driftY + share * acrossY + 1e-9;
      block.age = min(OLDEST, block.age + 1);
      follow(block, at, now.stride, mean.row(16 * y) + 32 * x, mean.stride);
    }
  }
}

function isDue(x: i32, y: i32, frame: i32): bool {
  return (x + y + frame) % GRADIENT_FRAMES === 0;
}

/**
 * Marks the blocks that need matching, and keeps the mean picture from becoming a ghost. `noise` is the
 * variance of a change. Frame 0 is the first.
 */
export function classifyBlocks(steps: Steps, now: Plane, noise: f32, matches: bool, frame: i32): void {
  const mean = steps.mean;
  for (let y = 0; 16 * y < mean.height; y++) {
    for (let x = 0; 16 * x < mean.width; x++) {
      const block = steps.block(x, y);
      const at = now.row(16 * y) + 16 * x;
      const meanAt = mean.row(16 * y) + 32 * x;
      const small = SMALL_MOVE * (block.xx + block.yy);
      const hasChanged = block.energy > 3 * 256 * noise + small;
      // A block that churns is left to the mean picture, until it calms down.
      const isChurning = block.churn > CHURNING;
      block.churn = CHURN_MEMORY * block.churn + (isChurning && hasChanged ? 1 - CHURN_MEMORY : 1e-9);
      const mayMatch = matches && !isChurning;
      const hasMoved = mayMatch && (drifts(block) || hasChanged);
      block.isTravelling =
        mayMatch &&
        (drifts(block) ||
          drifts(steps.near(x - 1, y)) ||
          drifts(steps.near(x + 1, y)) ||
          drifts(steps.near(x, y - 1)) ||
          drifts(steps.near(x, y + 1)));
      block.isMatched = hasMoved || block.isTravelling;
      if (frame === 0 || hasMoved || (block.isMatched && block.isMatch)) {
        block.age = 1;
        follow(block, at, now.stride, meanAt, mean.stride);
      } else if (
        isDue(x, y, frame) &&
        distance(at, now.stride, meanAt, mean.stride) > 2 * 256 * noise + small
      ) {
        block.age = max(2, block.age >> 2);
      }
    }
  }
}

/** As far as the taps of a gradient reach. */
function repeatMeanEdges(mean: Plane): void {
  for (let y = 0; y < mean.height; y++) {
    const end = mean.row(y) + 2 * mean.width;
    put(mean.row(y) - 16, v128.load16_splat(mean.row(y)));
    put(end, v128.load16_splat(end - 2));
  }
  for (let away = 1; away <= 3; away++) {
    memory.copy(mean.row(-away), mean.row(0), 2 * mean.width);
    memory.copy(mean.row(mean.height - 1 + away), mean.row(mean.height - 1), 2 * mean.width);
  }
}

export function renewGradients(steps: Steps, noise: f32, frame: i32): void {
  repeatMeanEdges(steps.mean);
  for (let y = 0; 16 * y < steps.mean.height; y++) {
    for (let x = 0; 16 * x < steps.mean.width; x++) {
      const block = steps.block(x, y);
      if (block.age >= GRADIENT_FRAMES && !isDue(x, y, frame)) continue;
      takeGradients(
        block,
        steps.mean,
        16 * x,
        16 * y,
        steps.width,
        steps.height,
        noise / (2 * <f32>block.age),
      );
      for (let row = 0; row < 4; row++)
        for (let entry = 0; entry < 3; entry++)
          put(steps.cells(STRUCTURE_TENSOR + entry, x, y, row), get(block.sums(row) + 16 * entry));
    }
  }
}
