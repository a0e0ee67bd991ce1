import { levelSize } from '../../image/frame.ts';
import { type Rows, toExpand } from '../../image/rows.ts';
import type { Plane } from '../../image/workspace.ts';
import type { Channel } from './channel.ts';

/** Sums weighted planes from several pyramid levels, expands the sum and adds it to the picture. */
export class Collapse {
  /** The rows of each level that the output depends on. */
  readonly rows: Rows[] = [];
  private readonly sums: Plane[] = [];
  private coarser: Plane | undefined;
  private coarserGain = 0;
  private level = 0;

  constructor(
    private readonly channel: Channel,
    finest: number,
    coarsest: number,
  ) {
    const { base, frame } = channel.picture;
    for (let level = base; level <= coarsest; level++) {
      const size = levelSize(frame, level);
      this.rows[level] = level === base ? channel.rows : toExpand(this.rows[level - 1], size);
      // The last expansion goes straight onto the bytes, unless the base level adds to it.
      if (level < coarsest && (level > base || finest === base)) this.sums[level] = channel.space.plane(size);
    }
  }

  /** Call for each level in turn, coarsest first. */
  add(level: number, plane: Plane, gain: number): void {
    if (this.coarser) {
      const { top, bottom } = this.rows[level];
      const sum = this.sums[level];
      this.channel.space.kernels.expandAdd(
        this.coarser.ref,
        this.coarserGain,
        plane.ref,
        gain,
        sum.ref,
        top,
        bottom,
      );
      this.hold(level, sum, 1);
    } else {
      this.hold(level, plane, gain);
    }
  }

  finish(): void {
    const { space, input, output, rows, picture } = this.channel;
    let change = this.coarser as Plane;
    for (let level = this.level - 1; level > picture.base; level--) {
      const { top, bottom } = this.rows[level];
      space.kernels.expand(change.ref, this.coarserGain, this.sums[level].ref, top, bottom);
      change = this.sums[level];
      this.hold(level, change, 1);
    }
    const overlay = this.level === picture.base ? space.kernels.addOnto : space.kernels.expandOnto;
    overlay(change.ref, this.coarserGain, input.ref, output.ref, rows.top, rows.bottom);
    this.coarser = undefined;
  }

  private hold(level: number, plane: Plane, gain: number): void {
    this.level = level;
    this.coarser = plane;
    this.coarserGain = gain;
  }
}
