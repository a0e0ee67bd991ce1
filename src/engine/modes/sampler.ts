import { frameBytes, planeLayouts, type Size } from '../image/frame.ts';
import type { Layers, Plane, Workspace } from '../image/workspace.ts';
import { CellSteps } from '../movement/dense/cell-steps.ts';
import { Clock, RESTART } from '../signal/clock.ts';

/** The share of a timestamp's jitter that is believed. */
const FOLLOW = 0.05;

/** Takes a clip's frames, once for each pass, and gives each one's time and the cells' steps to it. */
export class Sampler {
  readonly steps: CellSteps;
  /** The frame, as I420. */
  readonly frame: number;
  /** M·step in x and y. */
  readonly flowRhs: Layers;
  readonly structureTensor: Layers;
  /** Frames taken in this pass, and the last one's number on the clock's grid. */
  count = 0;
  step = 0;
  /** Playing time from the first frame, without jitter. */
  seconds = 0;
  firstUs = 0;
  private clock = new Clock();
  private originUs = 0;
  private isFirstPass = true;

  constructor(
    private readonly space: Workspace,
    readonly size: Size,
  ) {
    this.frame = space.reserve(frameBytes(size));
    const luma: Plane = space.view(this.frame, planeLayouts(size)[0]);
    this.steps = new CellSteps(space, luma);
    this.flowRhs = space.layers(this.steps.cells, 2);
    this.structureTensor = this.steps.structureTensor;
  }

  /** The mean picture is kept, so that the next pass has clean gradients from its first frame. */
  rewind(): void {
    this.clock = new Clock();
    this.count = 0;
    this.step = 0;
    this.seconds = 0;
    this.isFirstPass = false;
  }

  take(frame: Uint8Array, timestampUs: number): void {
    const { space, steps, clock } = this;
    space.bytes.set(frame, this.frame);
    const ticks = clock.tick(timestampUs);
    if (this.count++ === 0) this.firstUs = timestampUs;
    if (ticks === RESTART) {
      // A cut, or a gap too long to bridge, counts as one frame in which nothing moved.
      if (this.count > 1) this.advance(1, 1 / (clock.fps || 30));
      this.originUs = timestampUs - 1e6 * this.seconds;
      if (this.count === 1 && this.isFirstPass) steps.start();
      else steps.splice();
      space.clear(this.flowRhs);
      return;
    }
    const expected = ticks && ticks / clock.fps;
    const late = (timestampUs - this.originUs) / 1e6 - this.seconds - expected;
    this.advance(ticks, Math.max(0, expected + late * Math.max(FOLLOW, 2 / this.count)));
    steps.measure();
    space.kernels.wholeSteps(steps.step.ref, this.flowRhs.ref);
  }

  private advance(ticks: number, seconds: number): void {
    this.step += ticks;
    this.seconds += seconds;
  }
}
