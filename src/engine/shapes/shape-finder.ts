// The dense shapes of a clip's modes, by a lock-in on each mode's course over every cell of the picture.

import { area, type Region, type Size } from '../image/frame.ts';
import { ceilingPxOf } from '../image/resampler.ts';
import { Workspace } from '../image/workspace.ts';
import { phasorAt } from '../modal-analysis/course.ts';
import type { FoundMode } from '../modal-analysis/finding.ts';
import { denoise, type TileShape } from '../modal-analysis/tile-shape.ts';
import { angle, type Phasor, polar, times, wrapped } from '../signal/tone.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';
import { FilmedCycle } from './filmed-cycle.ts';
import { LockIn } from './lock-in.ts';
import { MeanPicture } from './mean-picture.ts';
import type { ModeShape } from './mode.ts';
import { Sampler } from './sampler.ts';
import { ModeSolver } from './shapes.ts';

/** Samples. The cells' steps are linearized, and past this the tiles know a shape better. */
const MOST_LINEAR = 1.5;
/** Each keeps a cycle of whole frames. */
const MOST_FILMED = 3;

export interface ModeShapes {
  /** With the phases of the first frame. */
  readonly shapes: readonly ModeShape[];
  /** For each mode whose swing is too large to draw from its shape. */
  readonly filmed: readonly (FilmedCycle | undefined)[];
  /** The clip's mean picture, laid out as I420. */
  readonly picture: Float32Array;
}

/** What a mode's shape is multiplied by at a playing time, with its phase at the first frame taken out. */
export function turnOf({ courses }: FoundMode, seconds: number, clipSeconds: number): Phasor {
  const [first, now] = [0, seconds].map((time) => phasorAt(courses, time, clipSeconds));
  return times(now, polar(1, -angle(first)));
}

/** x and y of the real part and then of the imaginary part, by bilinear interpolation among the tiles that move. */
function spreadOverCells(measured: TileShape, grid: TileGrid, cells: Size, cellPx: number): Float32Array[] {
  const shape = denoise(measured, grid);
  const parts = [0, 1, 2, 3].map(() => new Float32Array(area(cells)));
  const [first, last] = [grid.tiles[0], grid.tiles[grid.tiles.length - 1]];
  const placeOf = (cell: number, axis: 'x' | 'y') => {
    const [side, count] =
      axis === 'x' ? (['width', grid.columns] as const) : (['height', grid.rows] as const);
    const pitch = count > 1 ? (last[axis] - first[axis]) / (count - 1) : first[side];
    const place = (((cell + 0.5) * cellPx) / grid.frame[side] - first[axis] - first[side] / 2) / pitch;
    return place < -1 || place > count ? Number.NaN : Math.max(0, Math.min(count - 1, place));
  };
  for (let at = 0; at < area(cells); at++) {
    const [u, v] = [placeOf(at % cells.width, 'x'), placeOf(Math.floor(at / cells.width), 'y')];
    for (const [column, row] of [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
    ].map(([right, down]) => [Math.floor(u) + right, Math.floor(v) + down])) {
      const own = shape[row * grid.columns + column];
      const weight = (1 - Math.abs(u - column)) * (1 - Math.abs(v - row));
      if (own)
        for (const [part, value] of [own.x[0], own.y[0], own.x[1], own.y[1]].entries())
          parts[part][at] += weight * value;
    }
  }
  return parts;
}

export class ShapeFinder {
  private readonly sampler: Sampler;
  private readonly lockIn: LockIn;
  private readonly solver: ModeSolver;
  private readonly mean: MeanPicture;
  private readonly filmed: ModeShapes['filmed'];
  private readonly clipSeconds: number;

  constructor(
    kernels: WebAssembly.Module,
    private readonly modes: readonly FoundMode[],
    private readonly grid: TileGrid,
    regions: readonly Region[],
    private readonly clip: {
      readonly frameCount: number;
      readonly seconds: number;
      readonly slowdown: number;
    },
  ) {
    const space = new Workspace(grid.frame.width);
    const clipSeconds = clip.seconds * clip.slowdown;
    this.clipSeconds = clipSeconds;
    this.sampler = new Sampler(space, grid.frame);
    this.lockIn = new LockIn(space, this.sampler, 2 * modes.length);
    this.solver = new ModeSolver(space, this.sampler, this.lockIn, regions);
    this.mean = new MeanPicture(space, this.sampler);
    space.allocate(kernels);
    this.filmed = modes.map(({ summary }, at) =>
      at < MOST_FILMED && summary.amplitudePx > ceilingPxOf(grid.frame) ? new FilmedCycle() : undefined,
    );
    // A displacement is Re(shape·phasor).
    const coordinatesAt = (seconds: number) =>
      modes.flatMap(({ courses }) => {
        const [re, im] = phasorAt(courses, seconds, clipSeconds);
        return [re, -im];
      });
    this.lockIn.begin(coordinatesAt, 0, clipSeconds);
  }

  warmUp(frame: Uint8Array, timestampUs: number): void {
    this.sampler.take(frame, timestampUs);
  }

  rewind(): void {
    this.sampler.rewind();
  }

  gather(frame: Uint8Array, timestampUs: number): void {
    this.sampler.take(frame, timestampUs);
    this.lockIn.record();
    this.mean.record(this.clip.frameCount);
    for (const [at, cycle] of this.filmed.entries())
      cycle?.offer(frame, turnOf(this.modes[at], this.sampler.seconds, this.clipSeconds));
  }

  /** Pauses after each shape. */
  *finish(): Generator<void, ModeShapes> {
    const { cells, cellPx, unitPx } = this.sampler.steps;
    const shapes: ModeShape[] = [];
    this.lockIn.finish();
    for (const [index, mode] of this.modes.entries()) {
      const { summary, shape, courses } = mode;
      const [xRe, yRe, xIm, yIm] =
        summary.amplitudePx < MOST_LINEAR * unitPx
          ? this.solver.solve(index, mode, this.grid).flat()
          : spreadOverCells(shape, this.grid, cells, cellPx);
      const start = angle(phasorAt(courses, 0, this.clipSeconds));
      const size = (real: Float32Array, imaginary: Float32Array) =>
        real.map((value, at) => Math.hypot(value, imaginary[at]));
      const phase = (real: Float32Array, imaginary: Float32Array) =>
        real.map((value, at) => wrapped(Math.atan2(imaginary[at], value) + start));
      shapes.push({
        columns: cells.width,
        rows: cells.height,
        cellPx,
        amplitudeX: size(xRe, xIm),
        phaseX: phase(xRe, xIm),
        amplitudeY: size(yRe, yIm),
        phaseY: phase(yRe, yIm),
      });
      yield;
    }
    return { shapes, filmed: this.filmed, picture: this.mean.finish() };
  }
}
