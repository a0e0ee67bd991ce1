import type { Rows } from '../../image/rows.ts';
import type { Plane } from '../../image/workspace.ts';
import type { Band } from '../band.ts';

/** A list in kernel memory of samples that take over another's past, or lose their own: see `carrySamples`. */
export interface Moves {
  readonly list: number;
  readonly count: number;
}

/** Filters every sample of one plane in time. */
export interface PlaneFilter {
  readonly output: Plane;
  /** Comes to rest on the input, as if it had always been there. */
  start(): void;
  /** Takes one step. `lag` pulls the input back toward the last one, to stand in for a lost frame. */
  step(lag: number): void;
  /** Accepts the input as the last sample without seeing the jump to it. */
  splice(): void;
  /** Lets the past follow what travels. Only for a filter of all the rows, whose input is carried too. */
  carry(moves: Moves): void;
}

/** One temporal filter design, shared by all the planes of an engine. */
export interface FilterBank {
  attach(input: Plane, rows: Rows): PlaneFilter;
  tune(bins: Band): void;
}

/** How a frame follows the one before it. */
export interface Tick {
  kind: 'start' | 'splice' | 'next';
  /** Grid steps since the last frame. */
  steps: number;
  /** Seconds of real time that those steps cover. */
  seconds: number;
  /** The true frame rate; 0 until it is known. */
  fps: number;
}

export function advance(filter: PlaneFilter, tick: Tick): void {
  if (tick.kind === 'start') filter.start();
  else if (tick.kind === 'splice') filter.splice();
  // Lost frames are filled along a straight line to this one.
  else for (let left = tick.steps; left > 0; left--) filter.step(1 - 1 / left);
}
