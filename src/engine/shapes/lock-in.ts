import type { Layers, Workspace } from '../image/workspace.ts';
import { roundUp } from '../image/workspace.ts';
import { eliminate } from '../signal/least-squares.ts';
import type { Sampler } from './sampler.ts';

/** The share of the span, at each end, over which the weight fades. It keeps out what is not being fitted. */
const TAPER = 0.06;
const TENSOR_EVERY = 8;
/** See `addSteps`. */
const BATCH = 4;
/** The surrogate is the first coordinate, shifted in frequency by so many cycles over the span. */
const SURROGATE_CYCLES = 2;

/** The value of every modal coordinate at one of the sampler's times. */
export type Coordinates = (seconds: number) => readonly number[];

/** Regresses every cell's steps on all the coordinates at once, so that a strong one cannot leak into a weak one. */
export class LockIn {
  /** The mean M. */
  readonly structureTensor: Layers;
  /** For each coordinate, and then for the surrogate, Σ weight·b. */
  private readonly sums: Layers[];
  /** Frames that are not in the sums yet: their steps, and for each sum their weights. */
  private readonly batch: Layers;
  private readonly weights: number;
  private waiting = 0;
  private frames = 0;
  private rows: Float64Array[] = [];
  /** The surrogate's own row of the normal equations, and the first coordinate's diagonal. */
  private surrogate = { row: new Float64Array(), scale: 0 };
  private last: number | undefined;
  private fit:
    | { coordinatesAt: Coordinates; instrumentsAt: Coordinates; start: number; end: number }
    | undefined;

  constructor(
    private readonly space: Workspace,
    private readonly sampler: Sampler,
    mostCoordinates: number,
  ) {
    this.structureTensor = space.layers(sampler.steps.cells, 3);
    this.sums = Array.from({ length: roundUp(mostCoordinates + 1, 2) }, () =>
      space.layers(sampler.steps.cells, 2),
    );
    this.batch = space.layers(sampler.steps.cells, 2 * BATCH);
    this.weights = space.reserve(4 * BATCH * this.sums.length);
  }

  /**
   * Starts a regression over that span of the sampler's time. Coordinates that hold noise, or movement that is not
   * wanted, come with their filtered selves as instrumental variables.
   */
  begin(coordinatesAt: Coordinates, start: number, end: number, instrumentsAt = coordinatesAt): void {
    const count = coordinatesAt(start).length;
    this.fit = { coordinatesAt, instrumentsAt, start, end };
    this.rows = Array.from({ length: count }, (_, at) =>
      new Float64Array(2 * count).fill(1, count + at, count + at + 1),
    );
    this.surrogate = { row: new Float64Array(count), scale: 0 };
    for (const sum of this.sums.slice(0, count + 1)) this.space.clear(sum);
    this.frames = 0;
    this.last = undefined;
  }

  /** Call it after the sampler has taken a frame. */
  record(): void {
    const { sampler, space, last, rows, fit } = this;
    const now = sampler.seconds;
    this.last = now;
    if (!fit || last === undefined || now === last) return;
    const { coordinatesAt, instrumentsAt, start, end } = fit;
    const middle = (last + now) / 2;
    const depth = Math.min(middle - start, end - middle) / (TAPER * (end - start));
    const taper = Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, depth))) ** 2;
    if (this.frames++ % TENSOR_EVERY === 0) {
      // The mean picture is noisy at first, so later frames count for more.
      const share = 2 / (2 + (this.frames - 1) / TENSOR_EVERY);
      space.kernels.blendLayers(sampler.structureTensor.ref, share, 1 - share, this.structureTensor.ref, 3);
    }
    const change = (valuesAt: Coordinates, from: number, to: number) => {
      const before = valuesAt(from);
      return valuesAt(to).map((value, at) => value - before[at]);
    };
    const steps = change(coordinatesAt, last, now);
    // The weights are steps of one frame's length, whatever the real one. Noise then cancels from one step to
    // the next even across a lost frame.
    const half = 0.5 / sampler.timeline.fps;
    const weights = change(instrumentsAt, middle - half, middle + half).map((step) => taper * step);
    const turn = (2 * Math.PI * SURROGATE_CYCLES * (middle - start)) / (end - start);
    for (const [at, weight] of [...weights, Math.SQRT2 * Math.cos(turn) * weights[0]].entries()) {
      const row = rows[at] ?? this.surrogate.row;
      space.floats[this.weights / 4 + BATCH * at + this.waiting] = weight;
      for (let column = 0; column < steps.length; column++) row[column] += weight * steps[column];
    }
    const { data, step, stride } = sampler.flowRhs;
    space.bytes.copyWithin(this.batch.data + 2 * step * this.waiting, data, data + 2 * step - stride);
    if (++this.waiting === BATCH) this.addBatch();
  }

  finish(): void {
    this.addBatch();
    this.surrogate.scale = 1 / (this.rows[0][0] + 1e-12);
    for (const [at, row] of this.rows.entries()) row[at] += 1e-6 * row[at] + 1e-12;
    eliminate(this.rows);
  }

  /** Writes M times a coordinate's shape. */
  read(coordinate: number, to: Layers): void {
    const { space, rows, sums } = this;
    space.clear(to);
    for (const [at, weight] of rows[coordinate].subarray(rows.length).entries())
      space.kernels.blendLayers(sums[at].ref, weight, 1, to.ref, 2);
  }

  /** Writes what the same regression finds for a coordinate that nothing follows, which is its noise. */
  readNoise(to: Layers): void {
    const { space, rows, sums } = this;
    const { row: leaks, scale } = this.surrogate;
    space.kernels.blendLayers(sums[rows.length].ref, scale, 0, to.ref, 2);
    for (let at = 0; at < rows.length; at++) {
      const leak = rows.reduce((sum, row, coordinate) => sum + leaks[coordinate] * row[rows.length + at], 0);
      space.kernels.blendLayers(sums[at].ref, -scale * leak, 1, to.ref, 2);
    }
  }

  private addBatch(): void {
    const { space, sums, weights } = this;
    for (let at = 0; at <= this.rows.length; at += 2)
      space.kernels.addSteps(this.batch.ref, weights + 4 * BATCH * at, sums[at].ref, sums[at + 1].ref);
    space.bytes.fill(0, weights, weights + 4 * BATCH * sums.length);
    this.waiting = 0;
  }
}
