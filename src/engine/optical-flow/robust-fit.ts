// Finds the change of light and the camera shake between two frames, from the normal equations
// of a grid of tiles. What the tiles agree on belongs to the whole frame; a tile that keeps
// disagreeing holds a signal of its own, and loses its vote.

import { TILE_SUMS } from './tiles.ts';

const MATRIX = [0, 1, 2, 3, 1, 4, 5, 6, 2, 5, 7, 8, 3, 6, 8, 9];
const RIGHT_SIDE = 10;

/** Seconds over which a tile's disagreement is summed, so that slow signals rise above noise… */
const SUM_SECONDS = 0.15;
/** …and over which it is remembered. */
const MEMORY_SECONDS = 2;
/** In typical misfits. Without a cap, one large event would silence a tile for half a minute. */
const WORST_RECORD = 100;

/** A robust fit of two of the four parameters, with the other two held. */
export class RobustFit {
  /** Each tile's weight before its record counts. */
  readonly prior: Float64Array;
  private readonly residual: Float64Array;
  private readonly record: Float64Array;
  private readonly misfit: Float64Array;
  private readonly sorted: Float64Array;
  private readonly right: Float64Array;
  private readonly aa: number;
  private readonly ab: number;
  private readonly bb: number;

  /** `ridge` is added, per cell, to the diagonal of each of the two parameters. */
  constructor(
    private readonly sums: Float64Array,
    private readonly tiles: number,
    private readonly first: 0 | 2,
    private readonly ridge: readonly [number, number],
  ) {
    this.prior = new Float64Array(tiles).fill(1);
    this.record = new Float64Array(tiles);
    this.misfit = new Float64Array(tiles);
    this.sorted = new Float64Array(tiles);
    this.residual = new Float64Array(2 * tiles);
    this.right = new Float64Array(2 * tiles);
    this.aa = MATRIX[5 * first];
    this.ab = MATRIX[5 * first + 1];
    this.bb = MATRIX[5 * first + 5];
  }

  reset(): void {
    this.residual.fill(0);
    this.record.fill(0);
    this.misfit.fill(0);
  }

  /** One round of reweighted least squares, which updates two entries of `params`. */
  refine(params: Float64Array): void {
    const { sums, tiles, first, misfit, right } = this;
    const other = 2 - first;
    const typical = this.typicalMisfit();
    let aa = 1e-12;
    let ab = 0;
    let bb = 1e-12;
    let a = 0;
    let b = 0;
    for (let tile = 0, at = 0; tile < tiles; tile++, at += TILE_SUMS) {
      for (let row = 0; row < 2; row++) {
        const entry = 4 * (first + row) + other;
        const held =
          sums[at + MATRIX[entry]] * params[other] + sums[at + MATRIX[entry + 1]] * params[other + 1];
        right[2 * tile + row] = sums[at + RIGHT_SIDE + first + row] - held;
      }
      const weight = this.prior[tile] / (1 + (misfit[tile] / (3 * typical)) ** 2);
      aa += weight * (sums[at + this.aa] + this.ridge[0] * sums[at]);
      ab += weight * sums[at + this.ab];
      bb += weight * (sums[at + this.bb] + this.ridge[1] * sums[at]);
      a += weight * right[2 * tile];
      b += weight * right[2 * tile + 1];
    }
    const determinant = aa * bb - ab * ab;
    params[first] = (bb * a - ab * b) / determinant;
    params[first + 1] = (aa * b - ab * a) / determinant;
    for (let tile = 0; tile < tiles; tile++) this.judge(tile, params, 1, false);
  }

  /** Carries this frame's disagreement into each tile's record. */
  commit(params: Float64Array, seconds: number): void {
    const keep = Math.exp(-seconds / SUM_SECONDS);
    const forget = 1 - Math.exp(-seconds / MEMORY_SECONDS);
    const worst = WORST_RECORD * this.typicalMisfit();
    for (let tile = 0; tile < this.tiles; tile++) {
      const explained = Math.min(worst, this.judge(tile, params, keep, true));
      this.record[tile] += forget * (explained - this.record[tile]);
      this.misfit[tile] = this.record[tile];
    }
  }

  /** The lower quartile, since a passing hand can disturb most tiles at once. */
  private typicalMisfit(): number {
    this.sorted.set(this.misfit);
    return this.sorted.sort()[this.tiles >> 2] + 1e-6;
  }

  /** The squared change that the tile could explain with parameters of its own. */
  private judge(tile: number, params: Float64Array, keep: number, store: boolean): number {
    const { sums, residual, right, first } = this;
    const at = tile * TILE_SUMS;
    const ab = sums[at + this.ab];
    const a =
      residual[2 * tile] + right[2 * tile] - sums[at + this.aa] * params[first] - ab * params[first + 1];
    const b =
      residual[2 * tile + 1] +
      right[2 * tile + 1] -
      ab * params[first] -
      sums[at + this.bb] * params[first + 1];
    if (store) {
      residual[2 * tile] = keep * a;
      residual[2 * tile + 1] = keep * b;
    }
    const aa = 1.001 * sums[at + this.aa] + this.ridge[0] * sums[at] + 1e-6;
    const bb = 1.001 * sums[at + this.bb] + this.ridge[1] * sums[at] + 1e-6;
    const explained = (bb * a * a - 2 * ab * a * b + aa * b * b) / (aa * bb - ab * ab);
    this.misfit[tile] = this.record[tile] + 0.1 * explained;
    return explained;
  }
}
