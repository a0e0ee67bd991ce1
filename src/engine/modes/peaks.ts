// The peaks of one stretch, each with a coarse shape.

import type { BlockPower } from '../movement/block-spectra.ts';
import { quantile } from '../signal/statistics.ts';
import { pushesAt, type TileSpectra } from './tile-spectra.ts';

/** Over the noise floor. Noise alone reaches about 15 somewhere among all blocks and bins. */
export const LEAST_RATIO = 21;
/** Cycles on each side from which the floor of a faint peak is taken as well, since few would make it unsteady. */
const WIDE_FLOOR = 60;
/** In cycles over the stretch. */
const SLOWEST = 2.5;
const CLOSEST = 1.6;
/** A peak must stand this many times over the valley toward any stronger one. */
const PROMINENCE = 3;
/** A block this far over its noise tells its own part of a shape. */
const SHAPE_RATIO = 10;

export interface Peak {
  readonly hz: number;
  readonly power: number;
  readonly ratio: number;
  /** For each tile, the displacement in x and then y, as real and imaginary parts. */
  readonly shape: Float64Array;
}

/** Whether a bin is only the skirt or a side lobe of a stronger one. */
function isShadowed(power: Float64Array, bin: number, spread: number): boolean {
  for (const way of [-1, 1]) {
    let valley = power[bin];
    for (
      let at = bin + way;
      at >= spread && at < power.length && Math.abs(at - bin) < 12 * spread;
      at += way
    ) {
      valley = Math.min(valley, power[at]);
      if (power[at] <= power[bin]) continue;
      const cycles = Math.max(2, Math.abs(at - bin) / spread);
      const lobe = power[at] / (Math.PI * cycles * (cycles * cycles - 1)) ** 2;
      if (PROMINENCE * valley > power[bin] || 3 * lobe > power[bin]) return true;
    }
  }
  return false;
}

/** Each tile takes its movement from the smallest block around it in which the peak is clear. */
function shapeAt(spectra: TileSpectra, bin: number, pushes: Float64Array): Float64Array {
  const shape = new Float64Array(4 * spectra.cells.length);
  const { slopes } = spectra.grid;
  const trace = (tile: number) => slopes[3 * tile] + slopes[3 * tile + 2];
  const isTaken = new Uint8Array(spectra.cells.length);
  for (const block of spectra.blocks) {
    const { members, inverse, power } = block;
    // What a clear part of it explains is no reason to take the rest.
    if (members.some((tile) => isTaken[tile]) || power[bin] < SHAPE_RATIO * spectra.floor(block, bin))
      continue;
    const sum = [0, 1, 2, 3].map((part) =>
      members.reduce((total, tile) => total + pushes[4 * tile + part], 0),
    );
    for (const tile of members.filter(trace)) {
      isTaken[tile] = 1;
      for (const part of [0, 1]) {
        shape[4 * tile + part] = inverse[0] * sum[part] + inverse[1] * sum[2 + part];
        shape[4 * tile + 2 + part] = inverse[1] * sum[part] + inverse[2] * sum[2 + part];
      }
    }
  }
  return shape;
}

function ratioAt(spectra: TileSpectra, block: BlockPower, bin: number): number {
  const ratio = block.power[bin] / spectra.floor(block, bin);
  if (ratio < LEAST_RATIO || ratio > 3 * LEAST_RATIO) return ratio;
  const reach = Math.round(Math.min(bin / 2, WIDE_FLOOR * spectra.transform.spread));
  return Math.min(
    ratio,
    block.power[bin] / quantile(block.power.subarray(bin - reach, bin + 2 * reach), 0.5),
  );
}

/** Strongest first. Every block is searched, since parts that move against each other cancel in a sum. */
export function findPeaks(spectra: TileSpectra, most: number): Peak[] {
  const { transform } = spectra;
  const { spread, bins } = transform;
  // Half the frame rate is left out: a codec's alternating frame types beat there.
  const [first, last] = [Math.ceil(SLOWEST * spread - 0.5), bins - 1 - Math.ceil(1.5 * spread)];
  const near = (power: Float64Array, bin: number, cycles: number) =>
    Math.min(
      power[bin - Math.round(cycles * spread)] ?? Infinity,
      power[bin + Math.round(cycles * spread)] ?? Infinity,
    );
  // For each bin, the block where it is strongest, and its best ratio in any.
  const strongest = new Map<number, BlockPower>();
  const ratios = new Float64Array(bins);
  for (const block of spectra.blocks) {
    const { power } = block;
    for (let bin = first; bin <= last; bin++) {
      if (power[bin] <= power[bin - 1] || power[bin] < power[bin + 1]) continue;
      // A quick test, which spares most bins the median.
      if (power[bin] < 2 * (near(power, bin, 5) + near(power, bin, 9) + near(power, bin, 14))) continue;
      const ratio = ratioAt(spectra, block, bin);
      if (!(ratio >= LEAST_RATIO) || isShadowed(power, bin, spread)) continue;
      ratios[bin] = Math.max(ratios[bin], ratio);
      if (power[bin] > (strongest.get(bin)?.power[bin] ?? 0)) strongest.set(bin, block);
    }
  }
  const peaks: (Omit<Peak, 'shape'> & { bin: number })[] = [];
  for (const [bin, block] of [...strongest].sort((a, b) => b[1].power[b[0]] - a[1].power[a[0]])) {
    const hz = transform.peakHz(block.power, bin);
    if (peaks.length === most) break;
    if (peaks.some((peak) => Math.abs(peak.hz - hz) < CLOSEST * spread * transform.binHz)) continue;
    const ratio = Math.max(...ratios.subarray(Math.ceil(bin - spread), Math.floor(bin + spread) + 1));
    peaks.push({ hz, power: block.power[bin], ratio, bin });
  }
  const pushes = pushesAt(
    spectra,
    peaks.map(({ bin }) => bin),
  );
  return peaks.map(({ bin, ...peak }, at) => ({ ...peak, shape: shapeAt(spectra, bin, pushes[at]) }));
}

/** aᴴMb, as real and imaginary part. */
export function shapeProduct(slopes: Float64Array, a: Float64Array, b: Float64Array): [number, number] {
  let [re, im] = [0, 0];
  for (let tile = 0, at = 0; at < a.length; tile += 3, at += 4) {
    for (const axis of [0, 1]) {
      const [ar, ai] = [a[at + 2 * axis], a[at + 2 * axis + 1]];
      const br = slopes[tile + axis] * b[at] + slopes[tile + axis + 1] * b[at + 2];
      const bi = slopes[tile + axis] * b[at + 1] + slopes[tile + axis + 1] * b[at + 3];
      re += ar * br + ai * bi;
      im += ar * bi - ai * br;
    }
  }
  return [re, im];
}

/** The modal assurance criterion: 1 for shapes that differ only in size and phase. */
export function likeness(slopes: Float64Array, a: Float64Array, b: Float64Array): number {
  const [re, im] = shapeProduct(slopes, a, b);
  return (re * re + im * im) / (shapeProduct(slopes, a, a)[0] * shapeProduct(slopes, b, b)[0] + 1e-30);
}
