// A worker computes only the rows that its strip depends on. These functions trace that
// dependence through the pyramid; each result is cut to the plane it will be read from.
import type { Size } from './frame.ts';

/** Rows top…bottom−1. */
export interface Rows {
  readonly top: number;
  readonly bottom: number;
}

export const allRows = ({ height }: Size): Rows => ({ top: 0, bottom: height });

function within(top: number, bottom: number, { height }: Size): Rows {
  return { top: Math.max(0, top), bottom: Math.min(height, bottom) };
}

export const grow = (rows: Rows, by: number, plane: Size): Rows =>
  within(rows.top - by, rows.bottom + by, plane);

/** The rows of `fine` that a reduction to `rows` reads. */
export const toReduce = (rows: Rows, fine: Size): Rows => within(2 * rows.top - 2, 2 * rows.bottom + 1, fine);

/** The rows of `coarse` that an expansion to `rows` reads. */
export const toExpand = (rows: Rows, coarse: Size): Rows =>
  within((rows.top >> 1) - 1, ((rows.bottom - 1) >> 1) + 2, coarse);

export function union(a: Rows | undefined, b: Rows): Rows {
  return a ? { top: Math.min(a.top, b.top), bottom: Math.max(a.bottom, b.bottom) } : b;
}

/** One of `count` strips of a frame. Edges are even, so that strips share no chroma row. */
export function strip({ height }: Size, index: number, count: number): Rows {
  const edge = (at: number) => Math.min(height, 2 * Math.ceil((height * at) / count / 2));
  return { top: edge(index), bottom: edge(index + 1) };
}

export const chromaRows = ({ top, bottom }: Rows): Rows => ({
  top: (top + 1) >> 1,
  bottom: (bottom + 1) >> 1,
});
