import { area } from '../../image/frame.ts';
import { MEAN_STRUCTURE_TENSOR } from '../../image/kernels.generated.ts';
import { allRows } from '../../image/rows.ts';
import type { Layers, Workspace } from '../../image/workspace.ts';
import {
  advance,
  type FilterBank,
  type Moves,
  type PlaneFilter,
  type Tick,
} from '../../signal/filters/filter.ts';
import type { CellSteps } from './cell-steps.ts';

/** The newest frame's share in a cell's texture. */
const TENSOR_SHARE = 0.15;

/**
 * The band-passed movement of what each cell shows. The filters' past travels with it, and is cleared where
 * something is uncovered, so that travel is left alone and leaves no ghost.
 */
export class CellPaths {
  /** M·displacement in x and y. The caller may change it. */
  readonly flowRhs: Layers;
  /** M's xx, xy and yy, as they were while that movement was measured. */
  readonly structureTensor: Layers;
  private frames = 0;
  /** What travelled in the last step. */
  moves: Moves;
  private readonly path: Layers;
  private readonly filters: PlaneFilter[];

  constructor(
    private readonly space: Workspace,
    private readonly steps: CellSteps,
    bank: FilterBank,
  ) {
    this.path = space.layers(steps.cells, MEAN_STRUCTURE_TENSOR + 3);
    this.structureTensor = space.someLayers(this.path, MEAN_STRUCTURE_TENSOR, 3);
    this.flowRhs = space.layers(steps.cells, 2);
    this.filters = [0, 1].map((axis) =>
      bank.attach(space.someLayers(this.path, axis, 1), allRows(steps.cells)),
    );
    this.moves = { list: space.reserve(20 * area(steps.cells)), count: 0 };
  }

  start(): void {
    this.frames = 0;
    this.space.clear(this.path);
    for (const filter of this.filters) filter.start();
  }

  /** `follow` is how fast travel counts as steady: the share of a change that is taken up in each step. */
  extend(tick: Tick, follow: number): void {
    const { space, path, flowRhs } = this;
    const { step } = this.steps;
    const steps = Math.max(1, tick.steps);
    const { list } = this.moves;
    this.moves = { list, count: space.kernels.listMoves(step.ref, path.ref, steps, list) };
    this.carry(path);
    space.kernels.extendPaths(step.ref, path.ref, steps, follow, Math.max(1 / ++this.frames, TENSOR_SHARE));
    for (const [axis, filter] of this.filters.entries()) {
      if (this.moves.count > 0) filter.carry(this.moves);
      advance(filter, tick);
      space.copyRows(
        filter.output,
        { ...flowRhs, data: flowRhs.data + axis * flowRhs.step },
        allRows(flowRhs),
      );
    }
  }

  /** The background beside what travels counts as having stood still all along, until it shows otherwise. */
  seedBackground(structureTensor: Layers, weight: number): void {
    if (this.steps.isTravelled)
      this.space.kernels.seedBackground(this.steps.step.ref, this.path.ref, weight, structureTensor.ref);
  }

  /** Makes any other planes of cells follow the last step's travel. */
  carry({ data, stride, count, step }: Layers, keepsLost = false): void {
    if (this.moves.count > 0)
      this.space.kernels.carrySamples(
        this.moves.list,
        this.moves.count,
        data,
        stride,
        0,
        4,
        count,
        step,
        keepsLost,
      );
  }
}
