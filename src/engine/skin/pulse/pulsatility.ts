// How far each patch follows the pulse. With no face to go by, this is what tells skin from wood.
import { smoothStep } from '../../signal/statistics.ts';
import type { Rgb } from '../hue.ts';
import type { Lattice } from '../lattice.ts';
import type { Weighted } from './patches.ts';
import { project } from './rates.ts';

const REACH = 3;
/** Patches whose tints differ by this much are taken for different things. */
const TINT_SPREAD = 0.09;
const KEEP = 0.9;
/** The share of a patch that was not measured. */
export const UNKNOWN = -1;

export class PulsatilityMap {
  /** From 0 to 1, for each patch of the frame, or `UNKNOWN`. */
  readonly shares: Float32Array;
  private readonly products: Float64Array;
  private readonly powers: Float64Array;

  constructor(private readonly lattice: Lattice) {
    this.shares = new Float32Array(lattice.columns * lattice.rows);
    this.products = new Float64Array(this.shares.length);
    this.powers = new Float64Array(this.shares.length);
  }

  clear(): void {
    for (const values of [this.shares, this.products, this.powers]) values.fill(0);
  }

  /** `beat` holds the steps of the skin's pulse wave, cleaned of all else. */
  learn(skin: Weighted, weights: Rgb<number>, beat: Float64Array): void {
    const { products, powers, shares } = this;
    const { columns } = this.lattice;
    const power = beat.reduce((sum, step) => sum + step * step, 0);
    for (const [, { index, steps }] of skin) {
      products[index] =
        KEEP * products[index] + project(weights, steps).reduce((sum, step, at) => sum + step * beat[at], 0);
      powers[index] = KEEP * powers[index] + power;
    }
    const tints = skin.map(([, { color }]) => [1, 2].map((plane) => (color[plane] - 128) / color[0]));
    const places = new Map(skin.map(([, { index }], at) => [index, at]));
    const gains = skin.map(([, { index }], own) => {
      let [sum, total] = [0, 1e-30];
      for (let down = -REACH; down <= REACH; down++) {
        for (
          let across = Math.max(-REACH, -(index % columns));
          across <= Math.min(REACH, columns - 1 - (index % columns));
          across++
        ) {
          const other = places.get(index + down * columns + across);
          if (other === undefined) continue;
          const patch = skin[other][1];
          const unlike =
            ((tints[own][0] - tints[other][0]) ** 2 + (tints[own][1] - tints[other][1]) ** 2) /
            TINT_SPREAD ** 2;
          const weight =
            Math.exp(-unlike - (across ** 2 + down ** 2) / REACH ** 2) / Math.sqrt(patch.noise + 1e-9);
          sum += weight * products[patch.index];
          total += weight * powers[patch.index];
        }
      }
      return sum / total;
    });
    const usual = skin.reduce((sum, [weight], at) => sum + weight * gains[at], 0);
    shares.fill(UNKNOWN);
    for (const [at, [, { index }]] of skin.entries())
      shares[index] = smoothStep(gains[at] / usual || 0, 0.25, 0.8);
  }
}
