import type { Size } from '../../image/frame.ts';
import type { Layers, Plane, Workspace } from '../../image/workspace.ts';
import { smoothStep } from '../../signal/statistics.ts';

/** The χ² of a block's departure from the whole field's scale, from which it counts at all, and in full. */
const BELIEVED = [1, 4] as const;
/** Scales are interpolated between blocks, so one round gives a small part only half of what it lacks. */
const ROUNDS = 3;
/** The furthest that one round scales a block, and what each of its four neighbors counts in the fit. */
const [FURTHEST, NEIGHBOR_SHARE] = [1.5, 0.15];

/** Scales a solved field, block by block, to its own equations: a local regression. */
export class Rescaler {
  private readonly sums: Layers;
  private readonly scales: Plane;

  constructor(
    private readonly space: Workspace,
    blocks: Size,
  ) {
    this.sums = space.layers(blocks, 2);
    this.scales = space.plane(blocks);
  }

  /** The equations' noise is M / (precision·weights), as for the solver. */
  rescale(structureTensor: Layers, flowRhs: Layers, weights: Plane, precision: number, field: Layers): void {
    for (let round = 0; round < ROUNDS; round++)
      this.fit(structureTensor, flowRhs, weights, precision, field);
  }

  private fit(
    structureTensor: Layers,
    flowRhs: Layers,
    weights: Plane,
    precision: number,
    field: Layers,
  ): void {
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
    if (!(whole > 0)) return;
    const around = (at: number) =>
      floats[at] +
      NEIGHBOR_SHARE * (floats[at - 1] + floats[at + 1] + floats[at - pitch] + floats[at + pitch]);
    for (let y = 0; y < height; y++) {
      for (let x = 0, at = sums.data / 4 + y * pitch; x < width; x++, at++) {
        // The block's noise decides how far it is believed, but not which of its neighbors counts.
        const information = precision * floats[(weights.data + y * weights.stride) / 4 + x] * whole ** 2;
        const own = around(at + step);
        const excess = around(at) / (whole * own + 1e-30) - 1;
        const scale = 1 + smoothStep(information * own * excess ** 2, ...BELIEVED) * excess;
        floats[(scales.data + y * scales.stride) / 4 + x] = Math.max(1 / FURTHEST, Math.min(FURTHEST, scale));
      }
    }
    kernels.scaleField(scales.ref, field.ref);
  }
}
