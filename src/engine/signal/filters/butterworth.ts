import type { Rows } from '../../image/rows.ts';
import { type Plane, roundUp, type Workspace } from '../../image/workspace.ts';
import type { Band } from '../band.ts';
import { angle, type Phasor as Complex, conjugate, inverse, polar, size, times } from '../tone.ts';
import type { FilterBank, PlaneFilter } from './filter.ts';

const plus = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
const minus = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
const over = (a: Complex, b: Complex): Complex => times(a, inverse(b));
const root = (a: Complex): Complex => polar(Math.sqrt(size(a)), angle(a) / 2);

/** In cycles a frame. The bilinear transform has no room for a corner at 0 or at Nyquist. */
const LOWEST = 0.0002;
const HIGHEST = 0.49;
/** A band of no width would pass nothing. */
const NARROWEST_RATIO = 1.04;

/** The corners on the bilinear transform's warped axis. */
function corners(lowCycles: number, highCycles: number): [from: number, to: number] {
  const high = Math.min(HIGHEST, Math.max(highCycles, LOWEST * NARROWEST_RATIO));
  const low = Math.max(LOWEST, Math.min(lowCycles, high));
  const widen = Math.sqrt(Math.max(1, (NARROWEST_RATIO * low) / high));
  return [Math.tan(Math.PI * low) / widen, Math.tan(Math.PI * high) * widen];
}

/** |H|² = 1 / (1 + x⁴), where x is the frequency of the low-pass prototype. */
export function butterworthPower(lowCycles: number, highCycles: number): (cycles: number) => number {
  const [from, to] = corners(lowCycles, highCycles);
  return (cycles) => {
    const warped = Math.tan(Math.PI * cycles);
    return 1 / (1 + ((warped ** 2 - from * to) / (warped * (to - from))) ** 4);
  };
}

/**
 * A second-order Butterworth band-pass in partial fractions: for each conjugate pair of poles,
 * the pole and the weight of its resonator.
 */
function design(lowCycles: number, highCycles: number): Complex[] {
  const [from, to] = corners(lowCycles, highCycles);
  const half = polar((to - from) / 2, 0.75 * Math.PI);
  const spread = root(minus(times(half, half), [from * to, 0]));
  const poles = [plus(half, spread), minus(half, spread)];
  return poles.flatMap((s, at) => {
    const other = poles[1 - at];
    const distances = [conjugate(s), other, conjugate(other)].map((pole) => minus(s, pole)).reduce(times);
    const below = minus([1, 0], s);
    return [over(plus([1, 0], s), below), over(times([2 * (to - from) ** 2, 0], s), times(distances, below))];
  });
}

export class ButterworthBank implements FilterBank {
  private readonly terms: number;

  /** `length` only gives bins their meaning: there is no history. */
  constructor(
    private readonly space: Workspace,
    private readonly length: number,
  ) {
    this.terms = space.reserve(8 * 16);
  }

  tune({ low, high }: Band): void {
    for (const [at, term] of design(low / this.length, high / this.length)
      .flat()
      .entries()) {
      this.space.floats.fill(term, this.terms / 4 + 4 * at, this.terms / 4 + 4 * at + 4);
    }
  }

  attach(input: Plane, { top, bottom }: Rows): PlaneFilter {
    const { space, terms } = this;
    const state = space.reserve(5 * 4 * roundUp(input.width, 4) * (bottom - top));
    const output = space.plane(input);
    return {
      output,
      start() {
        space.kernels.butterworthStart(input.ref, state, false, top, bottom);
        space.clear(output);
      },
      splice: () => space.kernels.butterworthStart(input.ref, state, true, top, bottom),
      carry: ({ list, count }) =>
        space.kernels.carrySamples(
          list,
          count,
          state,
          5 * 4 * roundUp(input.width, 4),
          2,
          5 * 16,
          5,
          16,
          false,
        ),
      step: (lag) => space.kernels.butterworthStep(input.ref, lag, state, terms, output.ref, top, bottom),
    };
  }
}
