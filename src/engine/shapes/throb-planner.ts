// Plans the picture of each heartbeat's movement, by a lock-in of every cell's brightness on the pulse wave.
import { area, type Size } from '../image/frame.ts';
import { cellGridOf } from '../optical-flow/dense/cell-steps.ts';
import { meanSquare, quantile } from '../signal/statistics.ts';
import type { BlushTrack } from '../skin/pulse/blush-track.ts';
import { FADE_SAMPLES, type MovementPlan } from './plan.ts';
import { throbShapes } from './throb.ts';

/** The surrogate is the wave, shifted in frequency by this much. Nothing follows it, so it measures the noise. */
const SURROGATE_HZ = 0.2;
/** Of the sums, the share that the next window starts from, so that a short last one is no noisier. */
const CARRIED = 0.3;
/** The quantile of the cells that counts as the liveliest place. */
const LIVELIEST = 0.999;

export class ThrobPlanner {
  private readonly grid: ReturnType<typeof cellGridOf>;
  /** For each regressor, Σ step·(step of the brightness) and Σ step². */
  private readonly sums: { products: Float32Array; squares: number }[];
  private readonly picture: Float32Array;
  private last: { levels: Float32Array; values: number[] } | undefined;
  /** The times of the open window's frames. */
  readonly timesUs: number[] = [];

  constructor(
    private readonly size: Size,
    private readonly blush: BlushTrack,
    /** Playing time over true time. */
    private readonly slowdown: () => number,
  ) {
    this.grid = cellGridOf(size, false);
    this.picture = new Float32Array(area(this.grid.cells));
    this.sums = [0, 1, 2].map(() => ({ products: this.picture.slice(), squares: 0 }));
  }

  take(frame: Uint8Array, timeUs: number): void {
    const { last, picture } = this;
    const [levels, values] = [this.levelsOf(frame), this.regressorsAt(timeUs)];
    const count = this.timesUs.push(timeUs);
    for (let at = 0; at < levels.length; at++) picture[at] += (levels[at] - picture[at]) / count;
    this.last = values[0] ? { levels, values } : undefined;
    if (!last || !this.last) return;
    // Steps, since a slow drift is far larger than the throb.
    for (const [index, sum] of this.sums.entries()) {
      const step = values[index] - last.values[index];
      sum.squares += step * step;
      for (let at = 0; at < levels.length; at++) sum.products[at] += step * (levels[at] - last.levels[at]);
    }
  }

  /** Ends the window. `fps` is in playing time. */
  finish(fps: number): MovementPlan {
    const { cells, cellPx } = this.grid;
    const timesUs = this.timesUs.splice(0);
    const [firstUs] = timesUs;
    const to = 1 + Math.round(((timesUs[timesUs.length - 1] - firstUs) * fps) / 1e6);
    const values = Array.from({ length: to + FADE_SAMPLES }, (_, at) =>
      this.regressorsAt(firstUs + (1e6 * at) / fps),
    );
    const [inPhase, quadrature, noise] = this.sums.map((sum) => {
      const coefficients = sum.products.map((product) => product / sum.squares || 0);
      sum.products = sum.products.map((product) => CARRIED * product);
      sum.squares *= CARRIED;
      return coefficients;
    });
    const shapes = throbShapes(cells, this.picture, [inPhase, quadrature], noise);
    const terms = shapes.map(([x, y], index) => ({
      coordinate: Float64Array.from(values, (each) => each[index]),
      shape: Float32Array.from([...x, ...y], (value) => cellPx * value),
    }));
    const parts = shapes.flat();
    const reach = quantile(
      noise.map((_, at) => Math.hypot(...parts.map((part) => part[at]))),
      LIVELIEST,
    );
    const swingPx = cellPx * reach * Math.sqrt(2 * meanSquare(terms[0].coordinate));
    return { firstUs, rate: fps, from: 0, to, terms, swingPx, share: 1 };
  }

  /** The wave, the wave a quarter of a beat earlier, and the surrogate. All are 0 where there is no pulse. */
  private regressorsAt(timeUs: number): number[] {
    const [wave = 0, hz = 1] = this.blush.fieldAt(timeUs) ?? [];
    const earlier = this.blush.fieldAt(timeUs - (0.25e6 * this.slowdown()) / hz)?.[0] ?? 0;
    const turn = (2 * Math.PI * SURROGATE_HZ * timeUs) / 1e6;
    return [wave, wave && earlier, wave * Math.cos(turn) + earlier * Math.sin(turn)];
  }

  /** Each cell's mean luma. Cells past the frame repeat its edge. */
  private levelsOf(frame: Uint8Array): Float32Array {
    const { cells, cellPx } = this.grid;
    const { width, height } = this.size;
    const levels = new Float32Array(area(cells));
    for (let y = 0; y < cells.height * cellPx; y++) {
      const [from, to] = [Math.min(y, height - 1) * width, Math.floor(y / cellPx) * cells.width];
      for (let cell = 0, x = 0; cell < cells.width; cell++) {
        let sum = 0;
        for (const end = x + cellPx; x < end; x++) sum += frame[from + Math.min(x, width - 1)];
        levels[to + cell] += sum / cellPx ** 2;
      }
    }
    return levels;
  }
}
