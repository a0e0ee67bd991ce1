import type { Tick } from '../signal/filters/filter.ts';
import { RobustFit } from './robust-fit.ts';
import type { TileEquations } from './tile-equations.ts';
import { TILE_SUMS } from './tiles.ts';

/** Squared gradient per sample under which a tile is too blank to say much about movement. */
const BLANK_GRADIENT = 0.25;

/** The change of light and the movement that most tiles agree on. */
export class WholeFrameMovement {
  /** Luma changed by offset + gain·(luma − 128). */
  offset = 0;
  gain = 0;
  /** The picture changed by shift·∇picture, in pixels. */
  shiftX = 0;
  shiftY = 0;
  private readonly params = new Float64Array(4);
  private readonly light: RobustFit;
  private readonly shift: RobustFit;

  constructor(protected readonly equations: TileEquations) {
    const { sums, tiles } = equations;
    this.light = new RobustFit(sums, tiles.length, 0, [0, 4]);
    this.shift = new RobustFit(sums, tiles.length, 2, [0.002, 0.002]);
  }

  /** Solves the equations as they stand. `lightWeight` gives each tile's weight in the estimate of the light. */
  solve(tick: Tick, lightWeight: (tile: number) => number): void {
    const { params, light, shift } = this;
    const { sums, tiles, unitPx } = this.equations;
    params.fill(0);
    if (tick.kind === 'start') {
      light.reset();
      shift.reset();
    } else if (tick.kind === 'next' && tiles.length > 0) {
      for (let tile = 0, at = 0; tile < tiles.length; tile++, at += TILE_SUMS) {
        light.prior[tile] = lightWeight(tile);
        // Tiles vote by area, not by contrast, or one bold object would speak for the frame.
        shift.prior[tile] = 1 / ((sums[at + 7] + sums[at + 9]) / sums[at] + BLANK_GRADIENT);
      }
      for (let round = 0; round < 3; round++) {
        light.refine(params);
        shift.refine(params);
      }
      light.commit(params, tick.seconds);
      shift.commit(params, tick.seconds);
    }
    this.offset = params[0];
    this.gain = params[1];
    this.shiftX = params[2] * unitPx;
    this.shiftY = params[3] * unitPx;
  }
}
