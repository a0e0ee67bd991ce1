import { frameBytes, planeLayouts, type Size } from '../image/frame.ts';
import type { Layers, Plane, Workspace } from '../image/workspace.ts';
import { CellSteps } from '../optical-flow/dense/cell-steps.ts';
import { Timeline } from '../record/timeline.ts';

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
  /** Frames taken in this pass. */
  count = 0;
  /** Playing time from the first frame, without jitter. */
  seconds = 0;
  timeline = new Timeline();
  private isWarm = false;

  constructor(
    private readonly space: Workspace,
    readonly size: Size,
  ) {
    this.frame = space.reserve(frameBytes(size));
    const luma: Plane = space.view(this.frame, planeLayouts(size)[0]);
    this.steps = new CellSteps(space, luma, false);
    this.flowRhs = space.layers(this.steps.cells, 2);
    this.structureTensor = this.steps.structureTensor;
  }

  /** The mean picture is kept, so that the next pass has clean gradients from its first frame. */
  rewind(): void {
    this.timeline = new Timeline();
    this.count = 0;
  }

  take(frame: Uint8Array, timestampUs: number): void {
    const { space, steps, timeline } = this;
    space.bytes.set(frame, this.frame);
    timeline.advance(timestampUs);
    this.count++;
    if (timeline.isBreak) {
      this.seconds = timeline.seconds;
      if (this.isWarm) steps.splice();
      else steps.start();
      this.isWarm = true;
      space.clear(this.flowRhs);
      return;
    }
    const expected = timeline.steps / timeline.fps;
    const late = timeline.seconds - this.seconds - expected;
    this.seconds += Math.max(0, expected + late * Math.max(FOLLOW, 2 / this.count));
    steps.measure();
    space.kernels.wholeSteps(steps.step.ref, this.flowRhs.ref);
  }
}
