import { levelSize, type Size } from '../../image/frame.ts';
import type { Layers, Plane, Workspace } from '../../image/workspace.ts';
import type { MeasuredDisplacement } from '../../signal/tensor.ts';

/** What a field is expected to be like, in units of its typical movement. */
export interface Prior {
  /** The cost of a break in the field, for each cell along it. */
  readonly stiffness: number;
  /** The clarity at which the stiffness is halved: a faint field would be flattened by the whole of it. */
  readonly faint: number;
  /** Differences under this cost as their square, so that slopes stay smooth. */
  readonly softness: number;
  /** The pull toward rest: see `linkCells`. */
  readonly rest: number;
  /** See `capEquations`. */
  readonly clearest: number;
  readonly blank: number;
  /** The typical movement is taken from ever larger blocks, until it is this clear in them. */
  readonly leastClarity: number;
  readonly rounds: number;
}

/** A tracked shape needs some detail even while it is faint, or it would never find a small part. */
const LIVE_PRIOR: Prior = {
  stiffness: 5,
  faint: 0,
  softness: 0.05,
  rest: 0.005,
  clearest: 100,
  blank: 0,
  leastClarity: 0,
  rounds: 3,
};
/** Gradients err more once a movement swings by this many samples, RMS, but a cell always counts this much. */
const [LINEAR_SWING, BLURRIEST] = [0.12, 1.5];
export const BLOCK_LEVEL = 2;
/** The energy that noise gives a block: in the mean, and in all but a few. */
const CHANCE = { mean: 2, most: 14 };

/** Solves the cells' equations for a dense field, coarse to fine, weighted by texture and sharp at outlines. */
export class FieldSolver {
  /** Finest first. After `solve`, they hold its equations, and its field for all but the finest. */
  readonly levels: { equations: Layers; field: Layers; links: Layers }[] = [];
  private readonly clarity: number;

  constructor(
    private readonly space: Workspace,
    cells: Size,
    private readonly prior: Prior = LIVE_PRIOR,
  ) {
    this.clarity = space.reserve(4);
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
   * Fills `field` from M·field = flowRhs, whose noise is M / (precision·weights). The field comes in
   * units of the typical movement, which is returned. `swing` is about how large that movement really is.
   * If it `isSparse`, the many blocks that hold only noise do not count as typical.
   */
  solve(
    structureTensor: Layers,
    flowRhs: Layers,
    weights: Plane,
    precision: number,
    field: Layers,
    swing: number,
    isSparse = false,
  ): number {
    const { space, levels, prior } = this;
    const { kernels } = space;
    kernels.weighEquations(structureTensor.ref, flowRhs.ref, weights.ref, precision, levels[0].equations.ref);
    let unit = 0;
    for (let level = BLOCK_LEVEL; level < levels.length; level++) {
      this.sumLevels(level === BLOCK_LEVEL ? 1 : level, level);
      unit = kernels.typicalMovement(
        levels[level].equations.ref,
        isSparse ? CHANCE.most : CHANCE.mean,
        this.clarity,
      );
      if (space.floats[this.clarity / 4] >= prior.leastClarity) break;
    }
    kernels.capEquations(
      structureTensor.ref,
      levels[0].equations.ref,
      unit,
      BLURRIEST + prior.clearest / (1 + (swing / LINEAR_SWING) ** 3),
      prior.blank,
    );
    this.sumLevels(1, levels.length - 1);
    const stiffness =
      prior.stiffness / (1 + Math.sqrt(prior.faint / (space.floats[this.clarity / 4] + 1e-9)));
    for (let level = levels.length - 1; level >= 0; level--) {
      const { equations, links } = levels[level];
      const own = level === 0 ? field : levels[level].field;
      if (level === levels.length - 1) space.clear(own);
      else kernels.doubleField(levels[level + 1].field.ref, own.ref);
      for (let round = 0; round < prior.rounds + Math.min(level, 2); round++) {
        kernels.linkCells(own.ref, stiffness, prior.softness, prior.rest * 4 ** level, links.ref);
        kernels.relaxField(equations.ref, unit, links.ref, own.ref);
        kernels.relaxField(equations.ref, unit, links.ref, own.ref);
      }
    }
    return unit;
  }

  /** The last field at a level other than the finest, by rows. */
  places(level: number): MeasuredDisplacement[] {
    const { field, equations } = this.levels[level];
    const { floats } = this.space;
    const step = field.step / 4;
    const places: MeasuredDisplacement[] = [];
    for (let row = 0; row < field.height; row++) {
      let tensor = (equations.data + row * field.stride) / 4;
      for (
        let own = (field.data + row * field.stride) / 4, end = own + field.width;
        own < end;
        own++, tensor++
      )
        places.push({
          x: floats[own],
          y: floats[own + step],
          information: [floats[tensor], floats[tensor + step], floats[tensor + 2 * step]],
        });
    }
    return places;
  }

  private sumLevels(first: number, last: number): void {
    for (let level = first; level <= last; level++)
      this.space.kernels.halveEquations(
        this.levels[level - 1].equations.ref,
        this.levels[level].equations.ref,
      );
  }
}
