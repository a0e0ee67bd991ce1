// A mode's dense shape, which is complex: a main part, and one that is a quarter cycle behind it.

import { area, type Region } from '../image/frame.ts';
import type { Layers, Workspace } from '../image/workspace.ts';
import type { FoundMode } from '../modal-analysis/finding.ts';
import { type PhaseRamp, withoutRamp } from '../modal-analysis/rolling-shutter.ts';
import { believed } from '../optical-flow/dense/rescaler.ts';
import { along, type Phasor } from '../signal/tone.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';
import { calibrate, type Shape, trackedNoise } from './calibration.ts';
import type { LockIn } from './lock-in.ts';
import type { Sampler } from './sampler.ts';
import { combine, ShapeSolver, STYLES } from './shape-solver.ts';

/** The part a quarter cycle behind is kept when it stands this far over its noise, for each block. */
const QUADRATURE_RATIO = 0.5;

export class ModeSolver {
  private readonly solver: ShapeSolver;
  private readonly raw: Layers[];
  private readonly turned: Layers[];

  constructor(
    private readonly space: Workspace,
    private readonly sampler: Sampler,
    private readonly lockIn: LockIn,
    private readonly regions: readonly Region[],
  ) {
    const pair = () => space.layers(sampler.steps.cells, 2);
    this.solver = new ShapeSolver(space, sampler.steps, lockIn.structureTensor, STYLES.mode);
    this.raw = [pair(), pair()];
    this.turned = [pair(), pair()];
  }

  /** The real and the imaginary part of the mode with this index. An alias has its rolling shutter's ramp taken out. */
  solve(index: number, { summary, ramp, shape }: FoundMode, grid: TileGrid): Shape[] {
    const { raw, turned, solver } = this;
    const { cells } = solver;
    for (const [part, layers] of raw.entries()) this.lockIn.read(2 * index + part, layers);
    const isLevelled = summary.doubts.includes('alias');
    if (ramp && isLevelled) this.level(ramp);
    const tracked = ramp && !isLevelled ? withoutRamp(shape, grid, { ...ramp, cycles: -ramp.cycles }) : shape;
    for (const layers of raw) this.confine(layers);
    // Most modes move all in step. Turned so that one part holds that, the other shows the noise.
    const angle = this.mainPhase();
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const turns: Phasor[] = [
      [cos, sin],
      [-sin, cos],
    ];
    for (const [part, weights] of turns.entries())
      for (const [from, weight] of weights.entries())
        this.space.kernels.blendLayers(raw[from].ref, weight, from, turned[part].ref, 2);
    solver.measureNoise(turned[1], trackedNoise(cells, tracked, grid));

    const behind = solver.solve(turned[1]);
    const main = solver.solve(turned[0], behind.energy);
    for (const [part, { shape: own }] of [main, behind].entries()) {
      const tiles = tracked.map(
        (tile) =>
          tile && {
            x: along(tile.x, turns[part]),
            y: along(tile.y, turns[part]),
            information: tile.information,
          },
      );
      calibrate(own, cells, tiles, grid, believed);
    }
    const blocks = area(this.sampler.steps.blocks);
    const kept = Number(behind.energy > 30 + QUADRATURE_RATIO * blocks && behind.energy > 0.01 * main.energy);
    return [
      combine(cos, main.shape, -kept * sin, behind.shape),
      combine(sin, main.shape, kept * cos, behind.shape),
    ];
  }

  private indexOf({ data, stride, step }: Layers, layer: number, x: number, y: number): number {
    return (data + layer * step + y * stride) / 4 + x;
  }

  /** Where a cell's middle lies along an axis, as a share of the frame. */
  private shareOf(cell: number, side: 'width' | 'height'): number {
    return Math.min(0.9999, ((cell + 0.5) * this.sampler.steps.cellPx) / this.sampler.size[side]);
  }

  /** Outside the regions, nothing moved. The cells on their borders stay, since the tiles there are calibrated on them. */
  private confine(layers: Layers): void {
    const isWithin = (cell: number, side: 'width' | 'height', from: number, length: number) =>
      this.shareOf(cell + 1.5, side) >= from && this.shareOf(cell - 1.5, side) <= from + length;
    for (let y = 0; this.regions.length > 0 && y < layers.height; y++)
      for (let x = 0; x < layers.width; x++)
        if (
          !this.regions.some(
            (each) => isWithin(x, 'width', each.x, each.width) && isWithin(y, 'height', each.y, each.height),
          )
        )
          for (const layer of [0, 1]) this.space.floats[this.indexOf(layers, layer, x, y)] = 0;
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

  /** The phase at which the smooth part of the movement is largest. */
  private mainPhase(): number {
    const { raw, solver } = this;
    solver.measureNoise(raw[0], 0);
    const guesses = raw.map((part) => {
      solver.guess(part);
      return raw.map((each) => solver.project(each));
    });
    const [re, im] = guesses[0][0].energy > guesses[1][1].energy ? guesses[0] : guesses[1];
    return Math.atan2(im.scale, re.scale);
  }
}
