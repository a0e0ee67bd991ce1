import { roundUp, type Workspace } from '../image/workspace.ts';
import type { Sampler } from './sampler.ts';

/** Bytes that wait outside memory, first in and first out. */
export interface Spool {
  /** False if there is no room for them. */
  write(bytes: Uint8Array): boolean;
  read(into: Uint8Array): void;
}

/** Keeps each frame's time and steps from the first pass, so that the second needs no frames. */
export class StepLog {
  /** False once a frame could not be kept. */
  isWhole = true;
  private readonly floats: number;
  /** The time as a double, and then the steps with eight bits of precision. */
  private readonly entry: number;

  constructor(
    private readonly space: Workspace,
    private readonly sampler: Sampler,
    private readonly spool: Spool,
  ) {
    const { step, height, stride } = sampler.flowRhs;
    this.floats = roundUp((step + height * stride) / 4, 8);
    this.entry = space.reserve(8 + 2 * this.floats);
  }

  /** Call it after the sampler has taken a frame. */
  record(): void {
    const { space, sampler, entry } = this;
    if (!this.isWhole) return;
    this.seconds[0] = sampler.seconds;
    space.kernels.shortenFloats(sampler.flowRhs.data, this.floats, entry + 8);
    this.isWhole = this.spool.write(this.bytes);
  }

  /** Gives the sampler the next frame's time and steps. */
  replay(): void {
    const { space, sampler, entry } = this;
    this.spool.read(this.bytes);
    sampler.seconds = this.seconds[0];
    space.kernels.lengthenFloats(entry + 8, this.floats, sampler.flowRhs.data);
  }

  private get seconds(): Float64Array {
    return new Float64Array(this.space.bytes.buffer, this.entry, 1);
  }

  private get bytes(): Uint8Array {
    return this.space.bytes.subarray(this.entry, this.entry + 8 + 2 * this.floats);
  }
}
