// Phase-based motion in a Riesz pyramid (Wadhwa et al. 2014). The arithmetic is in kernels/riesz.ts.

import { levelSize } from '../image/frame.ts';
import type { Pyramid } from '../image/pyramid.ts';
import { grow, type Rows, toExpand, toReduce, union } from '../image/rows.ts';
import type { Layers, Plane } from '../image/workspace.ts';
import { NO_PLANE } from '../image/workspace.ts';
import { advance, type PlaneFilter, type Tick } from '../signal/filters/filter.ts';
import type { Channel, ChannelMethod } from './pyramid/channel.ts';
import { Collapse } from './pyramid/collapse.ts';
import { taperedGain, taperedSpan } from './pyramid/taper.ts';

/** Radians. Past about 2 a shifted wave starts to ring; at 2π it is back where it began. */
const LIMITED_TURN = 2;
const FULL_TURN = 2 * Math.PI;
/** Pooled Riesz energy under which the finest band counts as blank. Noise falls with each level. */
const BLANK_ENERGY = 4;

/** One Laplacian level of a pyramid: the level minus the expansion of the next. */
function laplacianLevel(channel: Channel, pyramid: Pyramid, level: number, rows: Rows): (to: Plane) => void {
  const fine = pyramid.require(level, rows);
  const coarse = pyramid.require(level + 1, toExpand(rows, levelSize(pyramid.frame, level + 1)));
  return (to) => channel.space.kernels.expandAdd(coarse.ref, -1, fine.ref, 1, to.ref, rows.top, rows.bottom);
}

class PhaseLevel {
  readonly change: Plane;
  private readonly pooledRows: Rows;
  private readonly blockRows: Rows;
  private readonly writeSignalBand: (to: Plane) => void;
  /** The picture's own band, when a scene helper makes the signal differ from it. */
  private readonly picture: { band: Plane; write(to: Plane): void } | undefined;
  private now: Plane;
  private before: Plane;
  private readonly blocks: Layers;
  private readonly sums: Layers;
  private readonly phase: Plane[];
  private readonly filters: PlaneFilter[];
  private readonly shift: Plane[];

  constructor(
    private readonly channel: Channel,
    readonly level: number,
    private readonly rows: Rows,
  ) {
    const { space, picture, signal } = channel;
    const size = levelSize(picture.frame, level);
    const half = levelSize(picture.frame, level + 1);
    const halfPlanes = (length: number) => Array.from({ length }, () => space.plane(half));
    this.pooledRows = toExpand(rows, half);
    this.blockRows = grow(this.pooledRows, 2, half);
    const bandRows = union(grow(rows, 2, size), toReduce(this.blockRows, size));

    this.writeSignalBand = laplacianLevel(channel, signal, level, bandRows);
    if (signal !== picture) {
      this.picture = { band: space.plane(size), write: laplacianLevel(channel, picture, level, bandRows) };
    }
    this.now = space.plane(size);
    this.before = space.plane(size);
    this.change = space.plane(size);
    this.blocks = space.layers(half, 6);
    this.sums = space.layers(half, 6);
    this.phase = halfPlanes(2);
    this.filters = this.phase.map((plane) => channel.filters.attach(plane, this.pooledRows));
    this.shift = halfPlanes(3);
    channel.gate?.require(level + 1, this.pooledRows);
  }

  process(tick: Tick, gain: number): void {
    const { space, gate, picture } = this.channel;
    const { kernels } = space;
    const { top, bottom } = this.pooledRows;
    const { now, before, phase, filters, shift } = this;
    const band = this.picture?.band ?? now;
    this.writeSignalBand(now);
    this.picture?.write(band);

    kernels.poolProducts(
      band.ref,
      now.ref,
      before.ref,
      this.blocks.ref,
      this.blockRows.top,
      this.blockRows.bottom,
    );
    kernels.blurLayers(this.blocks.ref, this.sums.ref, 6, top, bottom);
    if (tick.kind === 'start') {
      for (const plane of phase) space.clear(plane);
    } else if (tick.kind === 'next') {
      const floor = BLANK_ENERGY / 8 ** Math.min(2, this.level - picture.base);
      kernels.trackShift(this.sums.ref, floor, phase[0].ref, phase[1].ref, top, bottom);
    }
    advance(filters[0], tick);
    advance(filters[1], tick);

    kernels.shapeShift(
      this.sums.ref,
      filters[0].output.ref,
      filters[1].output.ref,
      gain,
      gate?.refAt(this.level + 1) ?? NO_PLANE,
      gate ? LIMITED_TURN : FULL_TURN,
      shift[0].ref,
      shift[1].ref,
      shift[2].ref,
      top,
      bottom,
    );
    kernels.applyShift(
      band.ref,
      shift[0].ref,
      shift[1].ref,
      shift[2].ref,
      this.change.ref,
      this.rows.top,
      this.rows.bottom,
    );
    this.now = before;
    this.before = now;
  }
}

export const phase: ChannelMethod = {
  span: taperedSpan,
  create(channel, { first, last }) {
    const collapse = new Collapse(channel, first, last);
    const levels: PhaseLevel[] = [];
    for (let level = last; level >= first; level--)
      levels.push(new PhaseLevel(channel, level, collapse.rows[level]));
    return (tick, gain, cutoffPx) => {
      for (const band of levels) {
        band.process(tick, taperedGain(band.level, gain, cutoffPx));
        collapse.add(band.level, band.change, 1);
      }
      collapse.finish();
    };
  },
};
