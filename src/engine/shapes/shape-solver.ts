// From the equations M·shape = b that the lock-in gathered to a dense shape.
import { area } from '../image/frame.ts';
import type { Layers, Workspace } from '../image/workspace.ts';
import { fitCamera } from '../optical-flow/dense/camera.ts';
import type { CellSteps } from '../optical-flow/dense/cell-steps.ts';
import { FieldSolver, type Prior } from '../optical-flow/dense/field-solver.ts';
import { NoiseMap } from '../optical-flow/dense/noise-map.ts';
import { smoothStep } from '../signal/statistics.ts';
import type { CellGrid, Shape } from './calibration.ts';
import { fitSmoothField } from './smooth-shape.ts';

const PRIOR: Omit<Prior, 'clearest'> = {
  stiffness: 5,
  faint: 90,
  softness: 0.02,
  rest: 0.001,
  // A gradient of one level a pixel, over a cell's 16 pixels.
  blank: 16,
  leastClarity: 8,
  rounds: 6,
};
/** The energy over the noise, for each block, under which a smooth shape is tried as well. */
const FAINT = 100;
const SMOOTH_SHARE = 0.8;
/** Keeps the weights finite in footage with no noise at all. */
const LEAST_NOISE = 1e-7;

/** A mode's shape is also read off, so it keeps its detail. A picture's must above all be free of lumps. */
export const STYLES = {
  mode: { clearest: 300, noiseShare: 0.3, triesSmooth: true },
  picture: { clearest: 30, noiseShare: 1, triesSmooth: false },
};
type Style = (typeof STYLES)['mode'];

/** a·first + b·second */
export const combine = (a: number, first: Shape, b: number, second: Shape): Shape => [
  first[0].map((value, at) => a * value + b * second[0][at]),
  first[1].map((value, at) => a * value + b * second[1][at]),
];

export class ShapeSolver {
  private readonly solver: FieldSolver;
  private readonly noise: NoiseMap;
  private readonly field: Layers;
  private readonly sums: number;

  constructor(
    private readonly space: Workspace,
    private readonly steps: CellSteps,
    private readonly structureTensor: Layers,
    private readonly style: Style,
  ) {
    this.solver = new FieldSolver(space, steps.cells, { ...PRIOR, clearest: style.clearest });
    this.noise = new NoiseMap(space, steps.blocks);
    this.field = space.layers(steps.cells, 2);
    this.sums = space.reserve(64);
  }

  get cells(): CellGrid {
    const { cells, cellPx } = this.steps;
    const structureTensor = [0, 1, 2].map((entry) => this.read(this.structureTensor, entry));
    return { ...cells, cellPx, structureTensor };
  }

  /**
   * Takes each block's noise from what its cells disagree on in these equations. A codec moves a block's cells
   * together, so they cannot show all of it. The tracks do, and set the least that is assumed.
   */
  measureNoise(flowRhs: Layers, trackedNoise: number): void {
    const least = Math.max(LEAST_NOISE, (this.style.noiseShare * trackedNoise) / this.steps.unitPx ** 2);
    this.noise.measure(this.structureTensor, flowRhs, 1, least);
  }

  /** One quick solution, for `project`. Returns its typical movement. */
  guess(flowRhs: Layers, swing = 0): number {
    return this.solver.solve(this.structureTensor, flowRhs, this.noise.weights, 1, this.field, swing);
  }

  /** How much of the last solution there is in `flowRhs`, and its energy over the noise. */
  project(flowRhs: Layers): { scale: number; energy: number } {
    const { kernels, floats } = this.space;
    kernels.projectShape(
      this.structureTensor.ref,
      flowRhs.ref,
      this.noise.weights.ref,
      this.field.ref,
      this.sums,
    );
    const [along, energy] = floats.subarray(this.sums / 4, this.sums / 4 + 2);
    return energy > 0 ? { scale: along / energy, energy: (along * along) / energy } : { scale: 0, energy: 0 };
  }

  /** The coordinate must have an amplitude of about 1. `noiseEnergy` is what a free shape finds in noise alone. */
  solve(flowRhs: Layers, noiseEnergy = 0): { shape: Shape; energy: number } {
    const { unitPx, blocks } = this.steps;
    const unit = this.guess(flowRhs, this.guess(flowRhs) / Math.SQRT2);
    const { scale, energy } = this.project(flowRhs);
    // Smoothing shrinks a shape, and the noise that it has fitted would stretch it: the truth lies between.
    const shape = this.shapeOf(unitPx * unit * (Math.max(0, scale) / unit) ** 0.7);
    if (!this.style.triesSmooth || energy > FAINT * area(blocks)) return { shape, energy };
    fitSmoothField(this.space, this.solver, unit, this.field);
    // The free shape always fits a little more, which is noise. Far more, and the truth has outlines.
    const lead = (energy - this.project(flowRhs).energy) / Math.max(area(blocks), noiseEnergy);
    const share = SMOOTH_SHARE * (1 - smoothStep(lead, 0.8, 2));
    return { shape: combine(1 - share, shape, share, this.shapeOf(unitPx)), energy };
  }

  /** The last shape that was solved, as it has been scaled since, less the camera's part in it. */
  withoutCamera(shape: Shape): Shape {
    const { space, field } = this;
    const { terms, belief } = fitCamera(this.solver);
    if (belief === 0) return shape;
    const coarse = this.solver.levels[1].field;
    const sizeOf = (values: Float32Array[]) =>
      Math.sqrt(
        values.reduce((sum, axis) => axis.reduce((all, value) => all + value ** 2, sum), 0) /
          values[0].length,
      );
    const unit = sizeOf([...shape]) / sizeOf([0, 1].map((axis) => this.read(coarse, axis)));
    space.clear(field);
    space.floats.set(terms, this.sums / 4);
    space.kernels.removeCamera(field.ref, this.sums);
    return combine(1, shape, belief * unit, this.shapeOf(1));
  }

  private shapeOf(scale: number): Shape {
    return [this.read(this.field, 0, scale), this.read(this.field, 1, scale)];
  }

  /** One layer's cells by rows, times `scale`. */
  private read({ data, step, stride, width, height }: Layers, layer: number, scale = 1): Float32Array {
    const values = new Float32Array(width * height);
    for (let y = 0, at = 0; y < height; y++)
      for (let from = (data + layer * step + y * stride) / 4, end = from + width; from < end; from++)
        values[at++] = scale * this.space.floats[from];
    return values;
  }
}
