import type { Layers, Workspace } from '../image/workspace.ts';
import { eliminate } from '../signal/least-squares.ts';
import type { Phasor } from '../signal/tone.ts';
import type { Sampler } from './sampler.ts';

/** The share of the clip, at each end, over which the weight fades. It keeps out what is not being fitted. */
const TAPER = 0.06;
const TENSOR_EVERY = 8;
/** See `addSteps`. */
const BATCH = 4;

/** Fits every cell's steps to all the modes at once, so that a strong mode cannot leak into a weak one. */
export class LockIn {
  /** The mean M. */
  readonly structureTensor: Layers;
  /** For each mode's real and then imaginary part, Σ weight·b. */
  private readonly sums: Layers[];
  /** Frames that are not in the sums yet: their steps, and for each sum their weights. */
  private readonly batch: Layers;
  private readonly weights: number;
  private waiting = 0;
  private readonly rows: Float64Array[];
  private last = 0;

  /** Each wave gives a mode's course at a playing time. */
  constructor(
    private readonly space: Workspace,
    private readonly sampler: Sampler,
    private readonly waves: readonly ((seconds: number) => Phasor)[],
    private readonly seconds: number,
  ) {
    const count = 2 * waves.length;
    this.structureTensor = space.layers(sampler.steps.cells, 3);
    this.sums = Array.from({ length: count }, () => space.layers(sampler.steps.cells, 2));
    this.batch = space.layers(sampler.steps.cells, 2 * BATCH);
    this.weights = space.reserve(4 * BATCH * count);
    this.rows = Array.from({ length: count }, (_, at) =>
      new Float64Array(2 * count).fill(1, count + at, count + at + 1),
    );
  }

  /** Call it after the sampler has taken a frame. */
  record(): void {
    const { count, structureTensor } = this.sampler;
    const share = TENSOR_EVERY / count;
    if (count % TENSOR_EVERY === 0)
      this.space.kernels.blendLayers(structureTensor.ref, share, 1 - share, this.structureTensor.ref, 3);
    const { sampler, waves, seconds, last, rows } = this;
    const { bytes, floats } = this.space;
    const now = sampler.seconds;
    this.last = now;
    if (now === last) return;
    const middle = (last + now) / 2;
    const weight =
      Math.sin(
        (Math.PI / 2) * Math.max(0, Math.min(1, Math.min(middle, seconds - middle) / (TAPER * seconds))),
      ) ** 2;
    const steps = waves.flatMap((wave) => {
      const [before, after] = [wave(last), wave(now)];
      return [after[0] - before[0], before[1] - after[1]];
    });
    // Steps are weighed by a smooth wave, and not by the model's own steps. Noise then cancels from one step to
    // the next even across a lost frame.
    const weights = waves.flatMap((wave) => {
      const [re, im] = wave(middle);
      return [-weight * im, -weight * re];
    });
    for (const [at, each] of weights.entries()) {
      floats[this.weights / 4 + BATCH * at + this.waiting] = each;
      for (let column = 0; column < steps.length; column++) rows[at][column] += each * steps[column];
    }
    const { data, step, stride } = sampler.flowRhs;
    bytes.copyWithin(this.batch.data + 2 * step * this.waiting, data, data + 2 * step - stride);
    if (++this.waiting === BATCH) this.addBatch();
  }

  finish(): void {
    this.addBatch();
    for (const [at, row] of this.rows.entries()) row[at] += 1e-6 * row[at] + 1e-9;
    eliminate(this.rows);
  }

  /** Writes M times the real and the imaginary part of a mode's shape. */
  read(mode: number, parts: readonly Layers[]): void {
    const count = this.rows.length;
    for (const [part, to] of parts.entries()) {
      this.space.clear(to);
      for (let at = 0; at < count; at++)
        this.space.kernels.blendLayers(
          this.sums[at].ref,
          this.rows[2 * mode + part][count + at],
          1,
          to.ref,
          2,
        );
    }
  }

  private addBatch(): void {
    const { space, sums, weights } = this;
    for (let at = 0; at < this.rows.length; at += 2)
      space.kernels.addSteps(this.batch.ref, weights + 4 * BATCH * at, sums[at].ref, sums[at + 1].ref);
    space.bytes.fill(0, weights, weights + 4 * BATCH * this.rows.length);
    this.waiting = 0;
  }
}
