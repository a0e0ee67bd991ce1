import type { TileEquations } from './tile-equations.ts';
import { TILE_SUMS } from './tiles.ts';

/** Frames over which a cell's slopes are averaged. */
const SLOPE_FRAMES = 200;
/** Keeps the sums of movement small over hours. */
const LEAK_SECONDS = 120;

/** The movement of each tile on its own, summed over time. */
export class CellMovement {
  /** As `Grid.slopes`. */
  readonly slopes: Float64Array;
  /** For each cell, M times its displacement in pixels. Unlike displacements, these add up over cells. */
  readonly motion: Float64Array;
  private count = 0;

  constructor(private readonly equations: TileEquations) {
    this.motion = new Float64Array(2 * equations.tiles.length);
    this.slopes = new Float64Array(3 * equations.tiles.length);
  }

  /** `seconds` since the last frame; undefined for a first one. */
  measure(seconds: number | undefined): void {
    this.equations.measure();
    if (seconds === undefined) {
      this.count = 0;
      this.motion.fill(0);
      return;
    }
    this.count++;
    const keep = Math.exp(-seconds / LEAK_SECONDS);
    for (let cell = 0; cell < this.equations.tiles.length; cell++) this.addStep(cell, keep);
  }

  /** Eliminates the light's offset and gain from the cell's equations, so that flicker is not movement. */
  private addStep(cell: number, keep: number): void {
    const s = this.equations.sums;
    const at = cell * TILE_SUMS;
    const [count, level, x, y, change] = [s[at], s[at + 1] / s[at], s[at + 2], s[at + 3], s[at + 10]];
    const ll = s[at + 4] - level * s[at + 1] + count;
    const lx = s[at + 5] - level * x;
    const ly = s[at + 6] - level * y;
    const lc = s[at + 11] - level * change;
    const { slopes, motion } = this;
    const follow = 1 / Math.min(this.count, SLOPE_FRAMES);
    slopes[3 * cell] += follow * (s[at + 7] - (x * x) / count - (lx * lx) / ll - slopes[3 * cell]);
    slopes[3 * cell + 1] += follow * (s[at + 8] - (x * y) / count - (lx * ly) / ll - slopes[3 * cell + 1]);
    slopes[3 * cell + 2] += follow * (s[at + 9] - (y * y) / count - (ly * ly) / ll - slopes[3 * cell + 2]);
    const pixels = this.equations.unitPx;
    motion[2 * cell] =
      keep * motion[2 * cell] - pixels * (s[at + 12] - (x * change) / count - (lx * lc) / ll);
    motion[2 * cell + 1] =
      keep * motion[2 * cell + 1] - pixels * (s[at + 13] - (y * change) / count - (ly * lc) / ll);
  }
}
