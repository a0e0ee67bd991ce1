import { area, type Size } from '../../image/frame.ts';
import type { Layers, Plane, Workspace } from '../../image/workspace.ts';
import { quantile, smoothStep } from '../../signal/statistics.ts';

/** Scales are interpolated between blocks, so one round gives a small part only half of what it lacks. */
const ROUNDS = 3;
/** The furthest that one round scales a block, and what each of its four neighbors counts in the fit. */
const [FURTHEST, NEIGHBOR_SHARE] = [1.5, 0.05];

/** The χ² from which a scale's departure from 1 counts at all, and in full. */
const SIGNIFICANT = [1, 4] as const;
/** The square of the largest departure that is likely. Where the information could not show that, a larger one is noise. */
const LIKELY = 0.2;

/** As much of a fitted scale's departure from 1 as is significant. `information` is one over its variance. */
export const believed = (departure: number, information: number): number =>
  departure * smoothStep(information * Math.min(departure ** 2, LIKELY), ...SIGNIFICANT);

/** Scales a solved field, block by block, to its own equations: a local regression. */
export class Rescaler {
  private readonly sums: Layers;
  private readonly scales: Plane;
  private readonly departures: Float32Array;
  private readonly informations: Float32Array;
  private readonly squares: Float32Array;

  constructor(
    private readonly space: Workspace,
    blocks: Size,
  ) {
    this.sums = space.layers(blocks, 2);
    this.scales = space.plane(blocks);
    this.departures = new Float32Array(area(blocks));
    this.informations = new Float32Array(area(blocks));
    this.squares = new Float32Array(area(blocks));
  }

  /** The equations' noise is M / (precision·weights), as for the solver. */
  rescale(structureTensor: Layers, flowRhs: Layers, weights: Plane, precision: number, field: Layers): void {
    for (let round = 0; round < ROUNDS; round++)
      if (!this.fit(structureTensor, flowRhs, weights, precision, field)) return;
  }

  /** Returns whether any block was rescaled. */
  private fit(
    structureTensor: Layers,
    flowRhs: Layers,
    weights: Plane,
    precision: number,
    field: Layers,
  ): boolean {
    const { floats, kernels } = this.space;
    const { sums, scales } = this;
    const { width, height } = sums;
    const [step, pitch] = [sums.step / 4, sums.stride / 4];
    kernels.sumScales(structureTensor.ref, flowRhs.ref, field.ref, sums.ref);
    let [along, energy] = [0, 1e-30];
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = sums.data / 4 + y * pitch; x < width; x++, at++) {
        const weight = floats[(weights.data + y * weights.stride) / 4 + x];
        along += weight * floats[at];
        energy += weight * floats[at + step];
      }
    }
    const whole = along / energy;
    if (!(whole > 0)) return false;
    const around = (at: number) =>
      floats[at] +
      NEIGHBOR_SHARE * (floats[at - 1] + floats[at + 1] + floats[at - pitch] + floats[at + pitch]);
    const { departures, informations, squares } = this;
    for (let y = 0, block = 0; y < height; y++) {
      for (let x = 0, at = sums.data / 4 + y * pitch; x < width; x++, at++, block++) {
        const own = whole * around(at + step);
        departures[block] = around(at) / (own + 1e-30) - 1;
        // The block's noise decides how far it is believed, but not which of its neighbors counts.
        informations[block] = precision * floats[(weights.data + y * weights.stride) / 4 + x] * whole * own;
        squares[block] = departures[block] ** 2 * informations[block];
      }
    }
    // After a cut, what was learned before it makes most blocks depart: overdispersion. A χ²'s median is 0.455.
    const dispersion = Math.max(1, quantile(squares, 0.5) / 0.455);
    let isChanged = false;
    for (let y = 0, block = 0; y < height; y++) {
      for (let x = 0; x < width; x++, block++) {
        const scale = 1 + believed(departures[block], informations[block] / dispersion);
        isChanged ||= scale !== 1;
        floats[(scales.data + y * scales.stride) / 4 + x] = Math.max(1 / FURTHEST, Math.min(FURTHEST, scale));
      }
    }
    if (isChanged) kernels.scaleField(scales.ref, field.ref);
    return isChanged;
  }
}
