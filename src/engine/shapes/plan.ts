// What `warp` draws over a window of a file, as plain data: Σ coordinate·shape. It serves at any gain.
import type { PrecomputedField } from '../methods/method.ts';
import { smoothStep } from '../signal/statistics.ts';

/** The samples after a window over which it gives way to the next. */
export const FADE_SAMPLES = 30;

export interface MovementPlan {
  /** The time of the coordinates' first sample, and the samples in a second. */
  readonly firstUs: number;
  readonly rate: number;
  /** The window, in those samples. The coordinates reach past it, where the clip does. */
  readonly from: number;
  readonly to: number;
  /** Each shape is a field without its summary. Undefined where the subject travels, and no shape stays put. */
  readonly terms?: readonly { readonly coordinate: Float64Array; readonly shape: Float32Array }[];
  /** How far the liveliest place swings in the shapes, and that as a share of how far it was tracked to. */
  readonly swingPx: number;
  readonly share: number;
}

type Timing = Pick<MovementPlan, 'firstUs' | 'rate'>;

export const sampleAt = ({ firstUs, rate }: Timing, timeUs: number): number =>
  Math.round(((timeUs - firstUs) * rate) / 1e6);

/** Rounding may leave a frame between two windows, so each reaches a sample further. */
export function holds(plan: MovementPlan, timeUs: number): boolean {
  const sample = sampleAt(plan, timeUs);
  return sample >= plan.from - 1 && sample <= plan.to;
}

export const valueAt = (coordinate: Float64Array, sample: number): number =>
  coordinate[Math.max(0, Math.min(coordinate.length - 1, sample))];

/**
 * The field at a frame's time: the cells' x by rows, then their y, and then `swingPx` and `share`. It is empty where
 * nothing moves, and undefined where the subject travels.
 */
export function fieldAt(
  plan: MovementPlan,
  timeUs: number,
  before?: MovementPlan,
): PrecomputedField | undefined {
  if (!plan.terms) return undefined;
  // The coordinates of a window that ends at a cut say nothing of what follows.
  const isJoined = before?.terms?.every(({ coordinate }) => sampleAt(before, timeUs) < coordinate.length);
  const own = isJoined ? smoothStep(sampleAt(plan, timeUs) - plan.from, -1, FADE_SAMPLES) : 1;
  const parts = before && own < 1 ? [plan, before] : [plan];
  const length = parts.find(({ terms }) => terms?.length)?.terms?.[0].shape.length ?? 0;
  const field = new Float32Array(length && length + 2);
  for (const part of length ? parts : []) {
    const weight = part === plan ? own : 1 - own;
    for (const { coordinate, shape } of part.terms ?? []) {
      const amount = weight * valueAt(coordinate, sampleAt(part, timeUs));
      for (let at = 0; at < length; at++) field[at] += amount * shape[at];
    }
    field[length] += weight * part.swingPx;
    field[length + 1] += weight * part.share;
  }
  return field;
}
