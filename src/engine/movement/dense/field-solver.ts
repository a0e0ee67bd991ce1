import { levelSize, type Size } from '../../image/frame.ts';
import type { Layers, Plane, Workspace } from '../../image/workspace.ts';

/** The cost of a break in the field as large as the typical movement, for each cell along it. */
const STIFFNESS = 5;
/** Differences under this share of the typical movement cost as their square, so that slopes stay smooth. */
const SOFTNESS = 0.05;
/** See `capEquations`. Slopes err more once a movement swings by this many samples, RMS. */
const [CLEAREST, BLURRIEST, LINEAR_SWING] = [100, 1.5, 0.12];
/** The pull toward rest. See `linkCells`. */
const REST = 0.005;
const ROUNDS = 3;
const BLOCK_LEVEL = 2;

/** Solves the cells' equations for a dense field, coarse to fine, weighted by texture and sharp at outlines. */
export class FieldSolver {
  /** Finest first. After `solve`, they hold its equations, and its field for all but the finest. */
  readonly levels: { equations: Layers; field: Layers; links: Layers }[] = [];

  constructor(
    private readonly space: Workspace,
    cells: Size,
  ) {
    for (let level = 0; level <= BLOCK_LEVEL || Math.max(cells.width, cells.height) > 2 ** level; level++) {
      const size = levelSize(cells, level);
      this.levels.push({
        equations: space.layers(size, 5),
        field: space.layers(size, 2),
        links: space.layers(size, 3),
      });
    }
  }

  /**
   * Fills `field` from M·field = push, whose noise is M / (precision·weights). The field comes in
   * units of the typical movement, which is returned. `swing` is about how large that movement really is.
   */
  solve(
    texture: Layers,
    push: Layers,

    weights: Plane,
    precision: number,
    field: Layers,
    swing: number,
  ): number {
    const { space, levels } = this;
    const { kernels } = space;
    kernels.weighEquations(texture.ref, push.ref, weights.ref, precision, levels[0].equations.ref);
    this.sumLevels(BLOCK_LEVEL);
    const unit = kernels.typicalMovement(levels[BLOCK_LEVEL].equations.ref);
    kernels.capEquations(
      levels[0].equations.ref,
      unit,
      BLURRIEST + CLEAREST / (1 + (swing / LINEAR_SWING) ** 3),
    );
    this.sumLevels(levels.length - 1);
    for (let level = levels.length - 1; level >= 0; level--) {
      const { equations, links } = levels[level];
      const own = level === 0 ? field : levels[level].field;
      if (level === levels.length - 1) space.clear(own);
      else kernels.doubleField(levels[level + 1].field.ref, own.ref);
      for (let round = 0; round < ROUNDS + Math.min(level, 2); round++) {
        kernels.linkCells(own.ref, STIFFNESS, SOFTNESS, REST * 4 ** level, links.ref);
        kernels.relaxField(equations.ref, unit, links.ref, own.ref);
        kernels.relaxField(equations.ref, unit, links.ref, own.ref);
      }
    }
    return unit;
  }

  private sumLevels(last: number): void {
    for (let level = 1; level <= last; level++)
      this.space.kernels.halveEquations(
        this.levels[level - 1].equations.ref,
        this.levels[level].equations.ref,
      );
  }
}
