// Brightness constancy in one block of 16×16 pixels, for each of its sixteen cells of 4×4. A vector holds a
// row of cells. The block's change of light, an offset and a gain, is projected out of both sides.
import { Plane } from '../image/plane';
import { add, all, dot, evens, get, least, mad, mul, odds, put, sub, total } from '../simd';

/** After the header: the gradients in 16ths of a level, and brightness about its mean in 8ths, by rows. */
const GRADIENT_X: usize = 64;
const GRADIENT_Y: usize = GRADIENT_X + 512;
const LEVEL: usize = GRADIENT_Y + 512;
/** Then seven vectors for each row of cells: M's xx, xy and yy, Σ gradient, and Σ gradient·brightness. */
const SUMS: usize = LEVEL + 512;
export const BLOCK_BYTES: usize = SUMS + 4 * 112;

/** The sum of the squared taps of `derivative`. */
const GRADIENT_NOISE_GAIN: f32 = 1.33;

@unmanaged
export class Block {
  /** The variance of the last change that neither light nor a small movement explains. */
  unexplained: f32;
  /** Its energy without the light, movement included. */
  energy: f32;
  /** Frames in the mean picture. */
  age: i32;
  /** Whether its step is found by matching, and whether that step is travel rather than part of a swing. */
  isMatched: bool;
  isTravelling: bool;
  /** Whether the match convinced. */
  isMatch: bool;
  /** Pixels since the last frame. */
  stepX: f32;
  stepY: f32;
  /** The sum of the last few steps. */
  driftX: f32;
  driftY: f32;
  /** The share of the last few frames in which no match explained its change, as among a fan's blades. */
  churn: f32;
  /** M = Σ ∇∇ᵀ over the block. */
  xx: f32;
  xy: f32;
  yy: f32;
  levelSum: f32;
  levelSquares: f32;
  offset: f32;
  gain: f32;

  sums(row: i32): usize {
    return changetype<usize>(this) + SUMS + 112 * row;
  }
}

/** From sums over pairs of pixels in the two halves of a row, to the four cells. */
export function toCells(left: v128, right: v128, scale: f32): v128 {
  return mul(f32x4.convert_i32x4_s(i32x4.add(evens(left, right), odds(left, right))), all(scale));
}

/** Σ a·b over each cell in four rows of sixteen 16-bit values. */
function cellProducts(a: usize, b: usize, scale: f32): v128 {
  return toCells(fourProducts(a, b), fourProducts(a + 16, b + 16), scale);
}

function fourProducts(a: usize, b: usize): v128 {
  return i32x4.add(
    i32x4.add(i32x4.dot_i16x8_s(get(a), get(b)), i32x4.dot_i16x8_s(v128.load(a, 32), v128.load(b, 32))),
    i32x4.add(
      i32x4.dot_i16x8_s(v128.load(a, 64), v128.load(b, 64)),
      i32x4.dot_i16x8_s(v128.load(a, 96), v128.load(b, 96)),
    ),
  );
}

function fourSums(a: usize): v128 {
  const sum = i16x8.add_sat_s(
    i16x8.add(get(a), v128.load(a, 32)),
    i16x8.add(v128.load(a, 64), v128.load(a, 96)),
  );
  return i32x4.extadd_pairwise_i16x8_s(sum);
}

function cellSums(a: usize, scale: f32): v128 {
  return toCells(fourSums(a), fourSums(a + 16), scale);
}

function blockSum(a: usize): f32 {
  return total(
    add(add(cellSums(a, 1), cellSums(a + 128, 1)), add(cellSums(a + 256, 1), cellSums(a + 384, 1))),
  );
}

function blockProduct(a: usize, b: usize): f32 {
  let sum = all(0);
  for (let at: usize = 0; at < 512; at += 128) sum = add(sum, cellProducts(a + at, b + at, 1));
  return total(sum);
}

function tap(at: usize, step: usize, weight: f32): v128 {
  return i16x8.q15mulr_sat_s(i16x8.sub(get(at + step), get(at - step)), i16x8.splat(<i16>(4096 * weight)));
}

/** Seven taps, true to within 4% down to a wavelength of four pixels. Fewer would overstate the movement. */
function derivative(at: usize, step: usize): v128 {
  return i16x8.add(i16x8.add(tap(at, step, 0.789), tap(at, 2 * step, -0.2)), tap(at, 3 * step, 0.037));
}

/** Takes from a gradient what an offset and a gain of the light could pass for. */
function projectLight(slopes: usize, levels: usize, levelSquares: f32): void {
  const mean = i16x8.splat(<i16>nearest(blockSum(slopes) / 256));
  const share = max<f32>(-7.9, min<f32>(7.9, blockProduct(slopes, levels) / levelSquares));
  const weight = i16x8.splat(<i16>(4096 * share));
  for (let at: usize = 0; at < 512; at += 16) {
    const light = i16x8.add(mean, i16x8.q15mulr_sat_s(i16x8.shl(get(levels + at), 3), weight));
    put(slopes + at, i16x8.sub(get(slopes + at), light));
  }
}

/**
 * Takes the gradients anew from the mean picture, whose samples are (level − 128)·128 with a variance of `noise`.
 * None lie on its border.
 */
export function takeGradients(
  block: Block,
  mean: Plane,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  noise: f32,
): void {
  const gx = changetype<usize>(block) + GRADIENT_X;
  const gy = changetype<usize>(block) + GRADIENT_Y;
  const levels = changetype<usize>(block) + LEVEL;
  for (let part = 0; part < 32; part++) {
    const at = mean.row(top + (part >> 1)) + 2 * left + 16 * (part & 1);
    put(gx + 16 * part, derivative(at, 2));
    put(gy + 16 * part, derivative(at, mean.stride));
    put(levels + 16 * part, i16x8.shr_s(get(at), 4));
  }
  const middle = i16x8.splat(<i16>nearest(blockSum(levels) / 256));
  for (let at = levels; at < levels + 512; at += 16) put(at, i16x8.sub(get(at), middle));
  const squares = blockProduct(levels, levels) + 256;
  block.levelSum = blockSum(levels) / 8;
  block.levelSquares = squares / 64;
  projectLight(gx, levels, squares);
  projectLight(gy, levels, squares);
  if (left === 0 || top === 0 || left + 16 >= width - 1 || top + 16 >= height - 1) {
    for (let part = 0; part < 32; part++) {
      const y = top + (part >> 1);
      const columns = i16x8.add(i16x8.splat(<i16>(left + 8 * (part & 1))), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
      const inside = v128.and(
        i16x8.gt_s(columns, i16x8.splat(1)),
        i16x8.lt_s(columns, i16x8.splat(<i16>(width - 2))),
      );
      const mask = y > 1 && y < height - 2 ? inside : i16x8.splat(0);
      put(gx + 16 * part, v128.and(get(gx + 16 * part), mask));
      put(gy + 16 * part, v128.and(get(gy + 16 * part), mask));
    }
  }

  block.xx = 0;
  block.xy = 0;
  block.yy = 0;
  for (let row = 0, at: usize = 0; row < 4; row++, at += 128) {
    const sums = block.sums(row);
    const xx = cellProducts(gx + at, gx + at, 1.0 / 256);
    const xy = cellProducts(gx + at, gy + at, 1.0 / 256);
    const yy = cellProducts(gy + at, gy + at, 1.0 / 256);
    // Noise in the gradients would pass for texture that stands still. M must stay positive without it.
    const weaker = sub(add(xx, yy), f32x4.sqrt(dot(sub(xx, yy), sub(xx, yy), add(xy, xy), add(xy, xy))));
    const excess = least(all(16 * GRADIENT_NOISE_GAIN * noise), mul(weaker, all(0.4)));
    put(sums, sub(xx, excess));
    put(sums + 16, xy);
    put(sums + 32, sub(yy, excess));
    put(sums + 48, cellSums(gx + at, 1.0 / 16));
    put(sums + 64, cellSums(gy + at, 1.0 / 16));
    put(sums + 80, cellProducts(gx + at, levels + at, 1.0 / 128));
    put(sums + 96, cellProducts(gy + at, levels + at, 1.0 / 128));
    block.xx += total(get(sums));
    block.xy += total(get(sums + 16));
    block.yy += total(get(sums + 32));
  }
}

/** The one movement that best explains the last change summed. */
export let shiftX: f32 = 0;
export let shiftY: f32 = 0;

/**
 * From a block of changes (before − now, in 8ths), writes three vectors for each row of cells: b = Σ ∇·change
 * in x and y, and the change's energy about the cell's mean. Notes the block's change of light.
 */
export function sumChange(block: Block, change: usize, to: usize): void {
  const base = changetype<usize>(block);
  let sum = all(0);
  let product = all(0);
  let energy = all(0);
  let pushX = all(0);
  let pushY = all(0);
  for (let at: usize = 0, out = to; at < 512; at += 128, out += 48) {
    const x = cellProducts(base + GRADIENT_X + at, change + at, 1.0 / 128);
    const y = cellProducts(base + GRADIENT_Y + at, change + at, 1.0 / 128);
    const own = cellSums(change + at, 1.0 / 8);
    const squares = cellProducts(change + at, change + at, 1.0 / 64);
    put(out, x);
    put(out + 16, y);
    put(out + 32, mad(mul(own, own), all(-1.0 / 16), squares));
    sum = add(sum, own);
    product = add(product, cellProducts(base + LEVEL + at, change + at, 1.0 / 64));
    energy = add(energy, squares);
    pushX = add(pushX, x);
    pushY = add(pushY, y);
  }
  const mean = total(sum) / 256;
  const along = total(product) - mean * block.levelSum;
  block.gain = along / (block.levelSquares - (block.levelSum * block.levelSum) / 256);
  block.offset = mean - (block.gain * block.levelSum) / 256;
  block.energy = total(energy) - 256 * mean * mean - block.gain * along;
  const bx = total(pushX);
  const by = total(pushY);
  const ridge: f32 = 0.01 * (block.xx + block.yy) + block.energy / 16 + 1;
  const xx = block.xx + ridge;
  const yy = block.yy + ridge;
  shiftX = (yy * bx - block.xy * by) / (xx * yy - block.xy * block.xy);
  shiftY = (xx * by - block.xy * bx) / (xx * yy - block.xy * block.xy);
  block.unexplained = (block.energy - bx * shiftX - by * shiftY) / 256;
}

/** Takes the change of light that `sumChange` noted out of what it wrote. */
export function removeLight(block: Block, sums: usize): void {
  for (let row = 0, at = sums; row < 4; row++, at += 48) {
    for (let axis: usize = 0; axis < 32; axis += 16) {
      const slopes = block.sums(row) + 48 + axis;
      put(
        at + axis,
        sub(get(at + axis), dot(get(slopes), all(block.offset), get(slopes + 32), all(block.gain))),
      );
    }
  }
}
