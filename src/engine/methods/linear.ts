// The three linear methods. Filtering in time commutes with the pyramid, so each filters one
// Gaussian level, builds the coarser levels from the result, and weighs them.

import { levelSize } from '../image/frame.ts';
import { type Rows, toReduce, union } from '../image/rows.ts';
import type { Plane } from '../image/workspace.ts';
import { advance } from '../signal/filters/filter.ts';
import type { Channel, ChannelMethod, Magnify } from './pyramid/channel.ts';
import { Collapse } from './pyramid/collapse.ts';
import { taperedGain, taperedSpan } from './pyramid/taper.ts';

/** With `limit` on, the most that luma and chroma may change, in 8-bit levels. */
const CEILINGS = [48, 24];

type Weight = (level: number, gain: number, cutoffPx: number) => number;

function weighLevels(channel: Channel, first: number, last: number, weight: Weight): Magnify {
  const { space, signal, gate, picture } = channel;
  const collapse = new Collapse(channel, first, last);
  const rows: Rows[] = [];
  rows[last] = collapse.rows[last];
  for (let level = last - 1; level >= first; level--) {
    rows[level] = union(collapse.rows[level], toReduce(rows[level + 1], levelSize(signal.frame, level)));
  }
  const filter = channel.filters.attach(signal.require(first, rows[first]), rows[first]);
  const levels: Plane[] = [];
  for (let level = first; level <= last; level++) {
    levels[level] = level === first && !gate ? filter.output : space.plane(levelSize(signal.frame, level));
  }
  gate?.require(first, rows[first]);

  return (tick, gain, cutoffPx) => {
    const { kernels } = space;
    advance(filter, tick);
    if (gate) {
      const ceiling = CEILINGS[picture.base] / Math.max(Math.abs(gain), 1e-3);
      kernels.limitChange(
        filter.output.ref,
        ceiling,
        gate.refAt(first),
        levels[first].ref,
        rows[first].top,
        rows[first].bottom,
      );
    }
    for (let level = first + 1; level <= last; level++) {
      kernels.reduce(levels[level - 1].ref, levels[level].ref, rows[level].top, rows[level].bottom);
    }
    for (let level = last; level >= first; level--)
      collapse.add(level, levels[level], weight(level, gain, cutoffPx));
    collapse.finish();
  };
}

const oneLevel: ChannelMethod['span'] = (levels, _cutoffPx, base) => {
  const level = Math.max(levels, base);
  return { first: level, last: level };
};

export const gaussian: ChannelMethod = {
  span: oneLevel,
  create: (channel, { first }) => weighLevels(channel, first, first, (_level, gain) => gain),
};

export const laplacian: ChannelMethod = {
  span: oneLevel,
  create: (channel, { first }) =>
    weighLevels(channel, first, first + 1, (level, gain) => (level === first ? gain : -gain)),
};

/** Σ gain·(level − expand(next level)), gathered by level (Wu et al. 2012). */
export const motion: ChannelMethod = {
  span: taperedSpan,
  create: (channel, { first, last }) =>
    weighLevels(channel, first, last + 1, (level, gain, cutoffPx) => {
      const own = level <= last ? taperedGain(level, gain, cutoffPx) : 0;
      return own - (level > first ? taperedGain(level - 1, gain, cutoffPx) : 0);
    }),
};
