import { frameBytes, planeLayouts } from '../image/frame.ts';
import type { Workspace } from '../image/workspace.ts';
import { quantile } from '../signal/statistics.ts';
import type { Sampler } from './sampler.ts';

const MOST_FRAMES = 256;
const BLOCK = 16;

/** The clip's picture without its noise. Where something came and went, it is the first frame, as the shapes' places are. */
export class MeanPicture {
  private readonly sums: number;
  private first: Uint8Array | undefined;
  private count = 0;

  constructor(
    private readonly space: Workspace,
    private readonly sampler: Sampler,
  ) {
    this.sums = space.reserve(2 * frameBytes(sampler.size));
  }

  /** Call it after the sampler has taken a frame, of `total`. */
  record(total: number): void {
    const { space, sampler } = this;
    const bytes = frameBytes(sampler.size);
    this.first ??= space.bytes.slice(sampler.frame, sampler.frame + bytes);
    if (this.count >= Math.min(1, sampler.count / total) * MOST_FRAMES) return;
    space.kernels.addBytes(sampler.frame, bytes, this.sums);
    this.count++;
  }

  finish(): Float32Array {
    const { size } = this.sampler;
    const sums = new Uint16Array(this.space.bytes.buffer, this.sums, frameBytes(size));
    const picture = new Float32Array(sums.length);
    for (let at = 0; at < picture.length; at++) picture[at] = sums[at] / this.count;
    const first = this.first ?? picture;

    const columns = Math.ceil(size.width / BLOCK);
    const blockOf = (x: number, y: number) => Math.floor(y / BLOCK) * columns + Math.floor(x / BLOCK);
    const misfits = new Float64Array(blockOf(size.width - 1, size.height - 1) + 1);
    for (let y = 0, at = 0; y < size.height; y++)
      for (let x = 0; x < size.width; x++, at++)
        misfits[blockOf(x, y)] += (picture[at] - first[at]) ** 2 / BLOCK ** 2;
    const bearable = 4 * quantile(misfits, 0.25) + 12;
    const shares = misfits.map((misfit) => Math.max(0, Math.min(1, misfit / bearable - 1)));
    for (const [index, { width, height, offset }] of planeLayouts(size).entries()) {
      const scale = index ? 2 : 1;
      for (let y = 0, at = offset; y < height; y++)
        for (let x = 0; x < width; x++, at++)
          picture[at] += shares[blockOf(scale * x, scale * y)] * (first[at] - picture[at]);
    }
    return picture;
  }
}
