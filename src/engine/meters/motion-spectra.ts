// The peaks that stand in the spectra of a grid's movement.

import { type Block, BlockSpectra } from '../movement/block-spectra.ts';
import type { Grid } from '../movement/grid.ts';
import type { Band } from '../signal/band.ts';
import type { Series } from '../signal/series.ts';

/** A peak over its noise floor. Noise alone reaches about 25 somewhere among all blocks and bins. */
export const LEAST_RATIO = 40;
const LEAST_CYCLES = 2.5;
const MOST_NEIGHBOR = 4;

export interface Peak {
  readonly hz: number;
  readonly bin: number;
  readonly power: number;
  readonly ratio: number;
  readonly block: Block;
}

export class MotionSpectra extends BlockSpectra<Block> {
  constructor(grid: Grid, series: Series) {
    super(grid, series, (block) => block);
  }

  /** Peaks that noise would not make, one for each frequency, strongest first. */
  peaks({ low, high }: Band): Peak[] {
    const { binHz, spread, bins } = this.transform;
    const first = Math.ceil(Math.max(low / binHz - 0.5, LEAST_CYCLES * spread - 0.5));
    // Half the frame rate is left out: a codec's alternating frame types beat there.
    const last = Math.min(bins - 1 - Math.ceil(1.5 * spread), Math.round(high / binHz));
    const apart = Math.round(3 * spread);
    // At each bin, the strongest so far.
    const found = new Map<number, Peak>();
    for (const block of this.blocks) {
      const { power } = block;
      for (let bin = first; bin <= last; bin++) {
        if (power[bin] <= power[bin - 1] || power[bin] < (power[bin + 1] ?? 0)) continue;
        // A quick test, which spares most bins the median.
        const beside =
          bin + 2 * apart < bins ? power[bin + apart] + power[bin + 2 * apart] : power[bin - apart];
        if (power[bin] < 6 * beside || power[bin] <= (found.get(bin)?.power ?? 0)) continue;
        // Beside a much stronger bin it is a side lobe, or a harmonic of something too slow to read yet.
        let near = 0;
        for (
          let at = Math.max(Math.round(spread), bin - apart - 1);
          at < Math.min(bins, bin + apart + 2);
          at++
        )
          near = Math.max(near, power[at]);
        if (near > MOST_NEIGHBOR * power[bin]) continue;
        const ratio = power[bin] / this.floor(block, bin);
        if (ratio >= LEAST_RATIO)
          found.set(bin, { hz: this.transform.peakHz(power, bin), bin, power: power[bin], ratio, block });
      }
    }
    const distinct: Peak[] = [];
    for (const peak of [...found.values()].sort((a, b) => b.power - a.power)) {
      if (distinct.every(({ bin }) => Math.abs(bin - peak.bin) > apart)) distinct.push(peak);
    }
    return distinct;
  }
}
