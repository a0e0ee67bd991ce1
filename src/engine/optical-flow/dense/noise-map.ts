import type { Size } from '../../image/frame.ts';
import { area } from '../../image/frame.ts';
import type { Layers, Plane, Workspace } from '../../image/workspace.ts';

const SAMPLES = 128;
const [NEWEST, MEAN, TOGETHER, STRUCTURE_TENSOR] = [0, 1, 2, 3];
/** Of a well-textured block. What a codec does to a blanker one looks like a large movement. */
const BLANK_SHARE = 0.01;
/** Movement that no shape has taken up looks like a codec's noise, above all at edges, and must not hide itself. */
const [MOST_TOGETHER, EDGES] = [4, { share: 2 / 3, most: 16 }];
/** A cut leaves the mean far too high for many times its memory. Under this share of it, the noise is followed faster. */
const LULL = { share: 0.25, follow: 0.3 };

/** The noise of each block, measured as what its cells disagree on. */
export class NoiseMap {
  /** One over each block's variance. No block is trusted more than the typical one. */
  readonly weights: Plane;
  /** How many times noisier than usual the last frame was; at least 1. */
  surge = 1;
  /** The block that has moved most of late, and its power: noise alone gives 2 in the mean. */
  readonly liveliest = { x: 0, y: 0, power: 0 };
  private isLull = false;
  /** See `measureNoise`. */
  private readonly variance: Layers;
  private readonly samples: Float32Array;

  constructor(
    private readonly space: Workspace,
    blocks: Size,
  ) {
    this.weights = space.plane(blocks);
    this.variance = space.layers(blocks, 4);
    this.samples = new Float32Array(Math.min(SAMPLES, area(blocks)));
  }

  start(): void {
    this.space.clear(this.variance);
    this.isLull = false;
  }

  /**
   * `follow` is this frame's share in the running mean, and `least` the variance that rounding alone gives.
   * `isResidual`: the main movement has been taken out of `flowRhs`.
   */
  measure(structureTensor: Layers, flowRhs: Layers, follow: number, least: number, isResidual = true): void {
    const { floats, kernels } = this.space;
    const { variance, weights } = this;
    kernels.measureNoise(
      structureTensor.ref,
      flowRhs.ref,
      this.isLull ? Math.max(follow, LULL.follow) : follow,
      variance.ref,
    );
    const typical = Math.max(least, this.quantile(MEAN, 0.5));
    const newest = this.quantile(NEWEST, 0.5) / typical;
    this.surge = Math.max(1, newest);
    this.isLull = typical > least && newest < LULL.share;
    // Compression makes neighboring cells err together, which they cannot show by disagreeing.
    const together = Math.max(
      1,
      Math.min(MOST_TOGETHER, this.quantile(TOGETHER, 0.5) / typical),
      isResidual ? Math.min(EDGES.most, EDGES.share * this.atEdges(typical)) : 0,
    );
    const blank = BLANK_SHARE * this.quantile(STRUCTURE_TENSOR, 0.9);
    this.liveliest.power = 0;
    for (let y = 0; y < weights.height; y++) {
      const [mean, moved, structureTensor] = [MEAN, TOGETHER, STRUCTURE_TENSOR].map(
        (layer) => (variance.data + layer * variance.step + y * variance.stride) / 4,
      );
      const to = (weights.data + y * weights.stride) / 4;
      for (let x = 0; x < weights.width; x++) {
        const weight = 1 / (together * (1 + blank / floats[structureTensor + x]));
        floats[to + x] = weight / Math.max(typical, floats[mean + x]);
        // Not over the block's own noise, which a part that fills only some of it adds to.
        const power = (2 * weight * floats[moved + x]) / typical;
        if (power > this.liveliest.power) Object.assign(this.liveliest, { x, y, power });
      }
    }
  }

  /** The blocks' variance over what their cells predict, as a geometric mean by texture. In a blank scene the median misses it. */
  private atEdges(typical: number): number {
    const { floats } = this.space;
    const { data, step, stride, width, height } = this.variance;
    const [mean, moved, trace] = [MEAN, TOGETHER, STRUCTURE_TENSOR].map((layer) => (layer * step) / 4);
    let [sum, texture] = [0, 1e-30];
    for (let y = 0; y < height; y++) {
      for (let at = (data + y * stride) / 4, end = at + width; at < end; at++) {
        sum += floats[at + trace] * Math.log(floats[at + moved] / Math.max(typical, floats[at + mean]));
        texture += floats[at + trace];
      }
    }
    return Math.exp(sum / texture);
  }

  private quantile(layer: number, share: number): number {
    const { samples } = this;
    const { data, step, stride, width } = this.variance;
    for (let at = 0; at < samples.length; at++) {
      const block = Math.floor(((at + 0.5) * area(this.variance)) / samples.length);
      samples[at] =
        this.space.floats[(data + layer * step + Math.floor(block / width) * stride) / 4 + (block % width)];
    }
    return samples.sort()[Math.floor(share * samples.length)];
  }
}
