import type { Pyramid } from '../../image/pyramid.ts';
import type { Rows } from '../../image/rows.ts';
import type { Plane, Workspace } from '../../image/workspace.ts';
import type { FilterBank, Tick } from '../../signal/filters/filter.ts';
import type { Gate } from '../../steadying/gate.ts';

/** One of Y, Cb and Cr, with all that a method needs to magnify it. */
export interface Channel {
  readonly space: Workspace;
  readonly filters: FilterBank;
  readonly input: Plane;
  readonly output: Plane;
  /** The rows of `output` to write. */
  readonly rows: Rows;
  /** The frame as it came. */
  readonly picture: Pyramid;
  /** What changes in time: the picture, or its steadied twin when a scene helper is on. */
  readonly signal: Pyramid;
  /** Present when `limit` is on. */
  readonly gate: Gate | undefined;
}

/** The pyramid levels that a method works on, both included. None when `last` is under `first`. */
export interface Span {
  readonly first: number;
  readonly last: number;
}

/** Writes the channel's output for one frame. */
export type Magnify = (tick: Tick, gain: number, cutoffPx: number) => void;

export interface ChannelMethod {
  /** `base` is the channel's finest level: 0 for luma, 1 for chroma. */
  span(levels: number, cutoffPx: number, base: number): Span;
  /** Lays out the method's planes; nothing may be computed yet. */
  create(channel: Channel, span: Span): Magnify;
}
