import { area, levelSize, levelWithin, type Size } from '../../image/frame.ts';
import {
  BLOCK_BYTES,
  OFFSETS,
  type Ref,
  STEP_LAYERS,
  STRUCTURE_TENSOR,
} from '../../image/kernels.generated.ts';
import { type Layers, type Plane, roundUp, type Workspace } from '../../image/workspace.ts';

/** Larger frames are halved until they have no more pixels than this. */
const MOST_SAMPLES = 600_000;
/** Live frames of more pixels are measured at half size: about half the time, for about 1 dB. */
const MOST_LIVE = 300_000;
const BLOCK = 16;
/** Room for the fastest travel, and the taps around it. */
const MARGIN = 32;
const NOISE_SAMPLES = 96;
/** As the variance of a change: a codec's small repairs to a still picture are no movement. */
const LEAST_NOISE = 5;
/** A block whose squared gradient is under this many times the noise cannot tell that it travels. */
const BLANK = 1;

/** The frame is halved `level` times, and padded to `whole` blocks. */
export function cellGridOf(frame: Size, isLive: boolean) {
  const level = Math.max(Number(isLive && area(frame) > MOST_LIVE), levelWithin(frame, MOST_SAMPLES));
  const { width, height } = levelSize(frame, level);
  const whole = { width: roundUp(width, BLOCK), height: roundUp(height, BLOCK) };
  return { level, whole, cells: levelSize(whole, 2), cellPx: 4 * 2 ** level };
}

/**
 * How every cell of 4×4 samples moved since the last frame, as the equations M·step = b. They are blind to
 * changes of light. Gradients come from a running mean picture where the scene is still, so they carry almost no
 * noise; where something travels it is found by matching, and b is what its travel leaves over.
 */
export class CellSteps {
  readonly cells: Size;
  readonly blocks: Size;
  /** The frame's pixels to a cell, and to the unit that steps are in. */
  readonly cellPx: number;
  readonly unitPx: number;
  /** See kernels/movement/layers.ts. */
  readonly step: Layers;
  /** Those of them that hold M's xx, xy and yy. */
  readonly structureTensor: Layers;
  /** Blocks that travelled in the last step. */
  private travelling = 0;
  private readonly size: Size;
  private readonly halves: Plane[] = [];
  private now: Plane;
  private before: Plane;
  private readonly mean: Plane;
  private readonly records: number;
  private readonly ref: Ref['Steps'];
  private readonly samples: Float32Array;
  private frames = 0;
  private noise = Infinity;

  /** Unless it `isLive`, nothing is matched, and a swing of any size is measured against the mean picture. */
  constructor(
    private readonly space: Workspace,
    private readonly luma: Plane,
    private readonly isLive: boolean,
  ) {
    const { level, whole, cells, cellPx } = cellGridOf(luma, isLive);
    for (let finer = 1; finer < level; finer++) {
      const size = levelSize(luma, finer);
      this.halves.push(space.view(space.reserve(area(size)), size));
    }
    this.size = levelSize(luma, level);
    this.unitPx = 2 ** level;
    this.cellPx = cellPx;
    this.cells = cells;
    this.blocks = levelSize(whole, 4);
    this.now = space.padded(whole, MARGIN);
    this.before = space.padded(whole, MARGIN);
    this.mean = space.padded(whole, 8, 2);
    this.step = space.layers(this.cells, STEP_LAYERS);
    this.structureTensor = space.someLayers(this.step, STRUCTURE_TENSOR, 3);
    this.records = space.reserve(BLOCK_BYTES * area(this.blocks));
    const { width, height } = this.size;
    this.ref = space.struct('Steps', {
      mean: this.mean.ref,
      blocks: this.records,
      width,
      height,
      step: this.step.ref,
    });
    this.samples = new Float32Array(Math.min(NOISE_SAMPLES, area(this.blocks)));
  }

  /** Takes the frame as the first. */
  start(): void {
    const { space } = this;
    this.splice();
    space.bytes.fill(0, this.records, this.records + BLOCK_BYTES * area(this.blocks));
    for (const plane of [this.mean, this.step]) space.clear(plane);
    this.frames = 0;
    this.noise = Infinity;
    this.travelling = 0;
    space.kernels.classifyBlocks(this.ref, this.now.ref, 0, false, 0);
    space.kernels.renewGradients(this.ref, 0, 0);
  }

  /** Takes the frame in the place of the last, with no step. */
  splice(): void {
    const { kernels } = this.space;
    let from = this.luma;
    for (const half of this.halves) {
      kernels.halveSmoothly(from.ref, half.ref);
      from = half;
    }
    // Live, no tracks correct a codec's fine noise, which would pass for texture that stands still.
    const copy = this.isLive ? kernels.smoothBytes : kernels.copyBytes;
    (this.unitPx === 1 ? copy : kernels.halveSmoothly)(from.ref, this.now.ref);
    kernels.repeatEdges(this.now.ref, this.size.width, this.size.height, MARGIN);
  }

  measure(): void {
    const { kernels } = this.space;
    [this.now, this.before] = [this.before, this.now];
    this.splice();
    kernels.sumStillSteps(this.ref, this.now.ref, this.before.ref, BLANK * BLOCK ** 2 * this.noise);
    const unexplained = this.quantile(0.4, (at) => this.field(at, 'unexplained'));
    // A key frame may raise the noise at once; a pan or a cut must not pass for noise.
    const noise = Math.max(LEAST_NOISE, Math.min(unexplained, 4 * this.noise));
    kernels.classifyBlocks(this.ref, this.now.ref, noise, this.isLive, ++this.frames);
    kernels.renewGradients(this.ref, Math.max(0, Math.min(unexplained, noise)), this.frames);
    this.travelling = kernels.sumMatchedSteps(this.ref, this.now.ref, this.before.ref, noise);
    this.noise = Math.min(noise, 1.05 * this.noise);
  }

  get isTravelled(): boolean {
    return this.travelling > 0;
  }

  /** How far the median block travelled in the last step. */
  get commonTravelPx(): number {
    if (2 * this.travelling < area(this.blocks)) return 0;
    return (
      this.unitPx * this.quantile(0.5, (at) => Math.hypot(this.field(at, 'stepX'), this.field(at, 'stepY')))
    );
  }

  private field(record: number, name: 'unexplained' | 'stepX' | 'stepY'): number {
    return this.space.floats[(record + OFFSETS.Block[name]) / 4];
  }

  /** Of a value read from the records of blocks all over the frame. */
  private quantile(share: number, read: (record: number) => number): number {
    const { samples } = this;
    for (let at = 0; at < samples.length; at++) {
      const block = Math.floor(((at + 0.5) * area(this.blocks)) / samples.length);
      samples[at] = read(this.records + BLOCK_BYTES * block);
    }
    return samples.sort()[Math.floor(share * samples.length)];
  }
}
