// How far each patch follows the pulse. With no face to go by, this is what tells skin from wood.

import { BandPass } from '../../signal/band-pass.ts';
import { smoothStep } from '../../signal/statistics.ts';
import type { Lattice } from '../lattice.ts';
import type { Patches } from './patches.ts';
import type { Weighted } from './scene.ts';
import { colorWeights } from './views.ts';

const REACH = 3;
/** Patches whose tints differ by this much are taken for different things. */
const TINT_SPREAD = 0.09;
const MEMORY_SECONDS = 15;
/** Of the filter that cleans the skin’s wave of all but its pulse. */
const QUALITY = 3;
/** The share of a patch that was not measured. */
export const UNKNOWN = -1;

export class PulsatilityMap {
  /** From 0 to 1, for each patch of the frame, or `UNKNOWN`. */
  readonly shares: Float32Array;
  private readonly products: Float64Array;
  private readonly powers: Float64Array;
  private readonly filter = new BandPass();

  constructor(private readonly lattice: Lattice) {
    this.shares = new Float32Array(lattice.columns * lattice.rows);
    this.products = new Float64Array(this.shares.length);
    this.powers = new Float64Array(this.shares.length);
  }

  clear(): void {
    for (const values of [this.shares, this.products, this.powers]) values.fill(0);
  }

  /** Adds a frame to each patch's regression on the pulse of all the skin. */
  observe({ sums }: Patches, skin: Weighted, weights: Float64Array, hz: number, seconds: number): void {
    const { products, powers } = this;
    const [red, green, blue] = colorWeights(weights);
    const waveOf = (patch: number) =>
      red * sums[3 * patch] + green * sums[3 * patch + 1] + blue * sums[3 * patch + 2];
    const beat = this.filter.step(
      skin.reduce((sum, [weight, patch]) => sum + weight * waveOf(patch), 0),
      hz * seconds,
      QUALITY,
    );
    const keep = Math.exp(-seconds / MEMORY_SECONDS);
    for (const [, patch] of skin) {
      products[patch] = keep * products[patch] + waveOf(patch) * beat;
      powers[patch] = keep * powers[patch] + beat * beat;
    }
  }

  /** One patch is too noisy to tell, so each is pooled with those nearby that have its tint. */
  learn({ levels, noise }: Patches, skin: Weighted): void {
    const { products, powers, shares } = this;
    const { columns } = this.lattice;
    const tints = skin.map(([, at]) =>
      [0, 2].map((channel) => 0.4 * Math.log(levels[3 * at + channel] / levels[3 * at + 1])),
    );
    const places = new Map(skin.map(([, index], at) => [index, at]));
    const gains = skin.map(([, index], own) => {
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
            Math.exp(-unlike - (across ** 2 + down ** 2) / REACH ** 2) / Math.sqrt(noise[patch] + 1e-9);
          sum += weight * products[patch];
          total += weight * powers[patch];
        }
      }
      return sum / total;
    });
    const usual = skin.reduce((sum, [weight], at) => sum + weight * gains[at], 0);
    shares.fill(UNKNOWN);
    for (const [at, [, index]] of skin.entries())
      shares[index] = smoothStep(gains[at] / usual || 0, 0.25, 0.8);
  }
}
