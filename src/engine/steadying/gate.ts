import { area, levelSize, type Size } from '../image/frame.ts';
import type { Pyramid } from '../image/pyramid.ts';
import { allRows, type Rows, toExpand, toReduce, union } from '../image/rows.ts';
import type { Plane, Workspace } from '../image/workspace.ts';
import { NO_PLANE } from '../image/workspace.ts';
import type { Tick } from '../signal/filters/filter.ts';
import { type LightAndShake, sceneLevel } from './light-and-shake.ts';

/** A cell this many 8-bit levels from its recent mean starts to close; at twice that it is shut. */
const THRESHOLD = 6;
const MEAN_SECONDS = 0.25;
const REOPEN_SECONDS = 0.6;
/** Cells closed around a moving one, so that the gate shuts before the edge arrives. */
const MARGIN = 2;

/** A coarse map of where something large is moving: 1 where the scene is quiet, 0 where it is not. */
export class Gate {
  /** The mean closure over the frame, 0 to 1. */
  closedShare = 0;
  private readonly frame: Size;
  private readonly level: number;
  private readonly size: Size;
  private readonly cells: Plane[];
  private readonly means: Float32Array[];
  private readonly moving: Float32Array;
  private readonly spread: Float32Array;
  /** Above 1 it holds the gate shut for a moment before it reopens. */
  private readonly closure: Float32Array;
  private readonly planes: Plane[] = [];
  private readonly needed: (Rows | undefined)[] = [];

  constructor(
    private readonly space: Workspace,
    pictures: readonly Pyramid[],
  ) {
    this.frame = pictures[0].frame;
    this.level = sceneLevel(this.frame) + 2;
    this.size = levelSize(this.frame, this.level);
    this.cells = pictures.map((picture) => picture.require(this.level, allRows(this.size)));
    const map = () => new Float32Array(area(this.size));
    this.means = pictures.map(map);
    this.moving = map();
    this.spread = map();
    this.closure = map();
    this.require(this.level, allRows(this.size));
  }

  /** Asks for rows of the gate at a pyramid level, while the workspace is being laid out. */
  require(level: number, rows: Rows): void {
    this.planes[level] ??= this.space.plane(levelSize(this.frame, level));
    this.needed[level] = union(this.needed[level], rows);
    if (level < this.level) this.require(level + 1, toExpand(rows, levelSize(this.frame, level + 1)));
    if (level > this.level) this.require(level - 1, toReduce(rows, levelSize(this.frame, level - 1)));
  }

  /** The gate's plane for a kernel, or none while it is open everywhere. */
  refAt(level: number): Plane['ref'] {
    return this.closedShare > 0 ? this.planes[level].ref : NO_PLANE;
  }

  /** With `light`, a change of the whole frame's light is not taken for movement. */
  update(tick: Tick, light: LightAndShake | undefined): void {
    if (tick.kind === 'start') this.closure.fill(0);
    const moved = this.findMovement(tick, light);
    if (!moved && this.closedShare === 0) return;

    const { width, height } = this.size;
    widen(this.moving, this.spread, width, 1, height, width);
    widen(this.spread, this.moving, height, width, width, 1);
    const { floats, kernels } = this.space;
    const plane = this.planes[this.level];
    let closed = 0;
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at++) {
        this.closure[at] = Math.max(
          this.moving[at],
          this.closure[at] - (1.5 * tick.seconds) / REOPEN_SECONDS,
        );
        const shut = Math.min(1, this.closure[at]);
        floats[(plane.data + y * plane.stride) / 4 + x] = 1 - shut;
        closed += shut;
      }
    }
    this.closedShare = closed / (width * height);

    for (let level = this.level - 1, rows = this.needed[level]; rows; rows = this.needed[--level]) {
      kernels.expand(this.planes[level + 1].ref, 1, this.planes[level].ref, rows.top, rows.bottom);
    }
    for (let level = this.level + 1, rows = this.needed[level]; rows; rows = this.needed[++level]) {
      kernels.reduce(this.planes[level - 1].ref, this.planes[level].ref, rows.top, rows.bottom);
    }
  }

  private findMovement(tick: Tick, light: LightAndShake | undefined): boolean {
    const { floats } = this.space;
    const { width, height } = this.size;
    const follow = 1 - Math.exp(-tick.seconds / MEAN_SECONDS);
    let moved = false;
    this.moving.fill(0);
    for (let index = 0; index < this.cells.length; index++) {
      const plane = this.cells[index];
      const mean = this.means[index];
      const offset = light && index === 0 ? light.offset : 0;
      const gain = !light ? 0 : index === 0 ? light.gain : light.chromaGain;
      for (let y = 0, at = 0; y < height; y++) {
        const row = (plane.data + y * plane.stride) / 4;
        for (let x = 0; x < width; x++, at++) {
          const expected =
            tick.kind === 'next' ? mean[at] + offset + gain * (mean[at] - 128) : floats[row + x];
          const away = floats[row + x] - expected;
          mean[at] = expected + follow * away;
          if (Math.abs(away) <= THRESHOLD) continue;
          this.moving[at] = Math.max(this.moving[at], Math.min(1.5, Math.abs(away) / THRESHOLD - 1));
          moved = true;
        }
      }
    }
    return moved;
  }
}

/** The running maximum along each line of a map. */
function widen(
  from: Float32Array,
  to: Float32Array,
  length: number,
  step: number,
  lines: number,
  lineStep: number,
): void {
  to.fill(0);
  for (let line = 0; line < lines; line++) {
    for (let at = 0; at < length; at++) {
      const value = from[line * lineStep + at * step];
      if (value === 0) continue;
      for (let near = Math.max(0, at - MARGIN); near <= Math.min(length - 1, at + MARGIN); near++) {
        const index = line * lineStep + near * step;
        if (value > to[index]) to[index] = value;
      }
    }
  }
}
