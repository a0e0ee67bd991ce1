// From what the lock-in gathered to a mode's dense shape.

import type { PhaseRamp } from '../analysis/rolling-shutter.ts';
import { area, type Region } from '../image/frame.ts';
import type { Layers, Workspace } from '../image/workspace.ts';
import { FieldSolver, type Prior } from '../movement/dense/field-solver.ts';
import { NoiseMap } from '../movement/dense/noise-map.ts';
import { smoothStep } from '../signal/statistics.ts';
import type { LockIn } from './lock-in.ts';
import type { Sampler } from './sampler.ts';
import { fitSmoothField } from './smooth-shape.ts';

const PRIOR: Prior = {
  stiffness: 5,
  faint: 90,
  softness: 0.02,
  rest: 0.001,
  clearest: 300,
  leastClarity: 8,
  rounds: 6,
};
/** The part a quarter cycle behind is kept when it stands this far over its noise, for each block. */
const QUADRATURE_RATIO = 0.5;
/** The energy over the noise, for each block, under which a smooth shape is tried as well. */
const FAINT = 100;
const SMOOTH_SHARE = 0.8;
/** Keeps the weights finite in footage with no noise at all. */
const LEAST_NOISE = 1e-7;

/** to = keep·to + amount·from */
function blend(to: Float32Array, keep: number, from: Float32Array, amount: number): Float32Array {
  for (let at = 0; at < to.length; at++) to[at] = keep * to[at] + amount * from[at];
  return to;
}

export class ShapeSolver {
  private readonly solver: FieldSolver;
  private readonly noise: NoiseMap;
  private readonly raw: Layers[];
  private readonly turned: Layers[];
  private readonly field: Layers;
  private readonly sums: number;

  constructor(
    private readonly space: Workspace,
    private readonly sampler: Sampler,
    private readonly lockIn: LockIn,
    private readonly regions: readonly Region[],
  ) {
    const { cells, blocks } = sampler.steps;
    const pair = () => space.layers(cells, 2);
    this.solver = new FieldSolver(space, cells, PRIOR);
    this.noise = new NoiseMap(space, blocks);
    this.raw = [pair(), pair()];
    this.turned = [pair(), pair()];
    this.field = pair();
    this.sums = space.reserve(8);
  }

  /** Pixels: x and y of the real part, then of the imaginary part, each for all the cells by rows. A `ramp` is taken out. */
  solve(mode: number, ramp: PhaseRamp | undefined): Float32Array[] {
    const { lockIn, raw, turned, noise } = this;
    lockIn.read(mode, raw);
    if (ramp) this.level(ramp);
    for (const layers of raw) this.confine(layers);
    // Most modes move all in step. Turned so that one part holds that, the other shows the noise.
    const angle = this.mainPhase();
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (const [part, weights] of [
      [cos, sin],
      [-sin, cos],
    ].entries())
      for (const [from, weight] of weights.entries())
        this.space.kernels.blendLayers(raw[from].ref, weight, from, turned[part].ref, 2);
    const blocks = area(this.sampler.steps.blocks);
    noise.measure(lockIn.structureTensor, turned[1], 1, LEAST_NOISE);

    const behind = this.solvePart(turned[1]);
    const main = this.solvePart(turned[0], Math.max(blocks, behind.energy));
    const hasQuadrature =
      behind.energy > 30 + QUADRATURE_RATIO * blocks && behind.energy > 0.01 * main.energy;
    const kept = Number(hasQuadrature);
    return [
      [cos, -sin],
      [sin, cos],
    ].flatMap(([a, b]) =>
      [0, 1].map((axis) => blend(main.axes[axis].slice(), a, behind.axes[axis], kept * b)),
    );
  }

  private indexOf({ data, stride, step }: Layers, layer: number, x: number, y: number): number {
    return (data + layer * step + y * stride) / 4 + x;
  }

  /** Where a cell's middle lies along an axis, as a share of the frame. */
  private shareOf(cell: number, side: 'width' | 'height'): number {
    return Math.min(0.9999, ((cell + 0.5) * this.sampler.steps.cellPx) / this.sampler.size[side]);
  }

  /** Outside the regions, nothing moved. */
  private confine(layers: Layers): void {
    for (let y = 0; this.regions.length > 0 && y < layers.height; y++) {
      for (let x = 0; x < layers.width; x++) {
        const [u, v] = [this.shareOf(x, 'width'), this.shareOf(y, 'height')];
        if (
          !this.regions.some(
            (each) => u >= each.x && u <= each.x + each.width && v >= each.y && v <= each.y + each.height,
          )
        )
          for (const layer of [0, 1]) this.space.floats[this.indexOf(layers, layer, x, y)] = 0;
      }
    }
  }

  /** Turns each line back to the moment of the frame's middle one. */
  private level({ axis, cycles }: PhaseRamp): void {
    const { floats } = this.space;
    const [real, imaginary] = this.raw;
    for (let y = 0; y < real.height; y++) {
      for (let x = 0; x < real.width; x++) {
        const angle =
          -2 *
          Math.PI *
          cycles *
          ((axis === 'x' ? this.shareOf(x, 'width') : this.shareOf(y, 'height')) - 0.5);
        for (const layer of [0, 1]) {
          const [re, im] = [this.indexOf(real, layer, x, y), this.indexOf(imaginary, layer, x, y)];
          [floats[re], floats[im]] = [
            floats[re] * Math.cos(angle) - floats[im] * Math.sin(angle),
            floats[re] * Math.sin(angle) + floats[im] * Math.cos(angle),
          ];
        }
      }
    }
  }

  /** Stores how much of the field there is in `flowRhs`, and returns that with its energy over the noise. */
  private project(flowRhs: Layers): { scale: number; energy: number } {
    const { kernels, floats } = this.space;
    kernels.projectShape(
      this.lockIn.structureTensor.ref,
      flowRhs.ref,
      this.noise.weights.ref,
      this.field.ref,
      this.sums,
    );
    const [along, energy] = floats.subarray(this.sums / 4, this.sums / 4 + 2);
    return energy > 0 ? { scale: along / energy, energy: (along * along) / energy } : { scale: 0, energy: 0 };
  }

  /** The phase at which the smooth part of the movement is largest. */
  private mainPhase(): number {
    const { raw, noise, lockIn, solver, field } = this;
    noise.measure(lockIn.structureTensor, raw[0], 1, LEAST_NOISE);
    const guesses = raw.map((part) => {
      solver.solve(lockIn.structureTensor, part, noise.weights, 1, field, 0);
      return raw.map((each) => this.project(each));
    });
    const [re, im] = guesses[0][0].energy > guesses[1][1].energy ? guesses[0] : guesses[1];
    return Math.atan2(im.scale, re.scale);
  }

  /** The main part comes with `noiseEnergy`: what a free shape finds in noise alone. */
  private solvePart(flowRhs: Layers, noiseEnergy?: number): { axes: Float32Array[]; energy: number } {
    const { solver, lockIn, noise, field, space } = this;
    const isMain = noiseEnergy !== undefined;
    const { unitPx, blocks } = this.sampler.steps;
    const solve = (swing: number) =>
      solver.solve(lockIn.structureTensor, flowRhs, noise.weights, 1, field, swing);
    const unit = solve(solve(0) / Math.SQRT2);
    // Smoothing shrinks a shape, and the noise that it has fitted would stretch it: the truth lies between.
    const { scale, energy } = this.project(flowRhs);
    const axes = [0, 1].map((axis) =>
      this.read(field, axis, unitPx * unit * (Math.max(0, scale) / unit) ** 0.7),
    );
    if (isMain && energy < FAINT * area(blocks)) {
      fitSmoothField(space, solver, unit, field);
      // The free shape always fits a little more, which is noise. Far more, and the truth has outlines.
      const smoothEnergy = this.project(flowRhs).energy;
      const lead = (energy - smoothEnergy) / noiseEnergy;
      const share = SMOOTH_SHARE * (1 - smoothStep(lead, 0.8, 2));
      for (const [axis, values] of axes.entries())
        blend(values, 1 - share, this.read(field, axis, unitPx), share);
    }
    return { axes, energy };
  }

  /** One layer's cells by rows, times `scale`. */
  private read(layers: Layers, layer: number, scale = 1): Float32Array {
    const values = new Float32Array(area(layers));
    for (let y = 0, at = 0; y < layers.height; y++)
      for (let from = this.indexOf(layers, layer, 0, y), end = from + layers.width; from < end; from++)
        values[at++] = scale * this.space.floats[from];
    return values;
  }
}
