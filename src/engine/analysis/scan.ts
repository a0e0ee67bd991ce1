// Looks for peaks in every tile and in blocks of every size, since parts that move against each other cancel
// in a sum, and a faint movement shows only in one.

import { fitTone, withoutTone } from '../signal/analytic.ts';
import { detectPeaks, equivalentLooks, type Peak } from '../signal/cfar.ts';
import { differenceGain } from '../signal/periodogram.ts';
import { mean, quantile } from '../signal/statistics.ts';
import type { Axis } from '../signal/tensor.ts';
import {
  blockOf,
  isFlaky,
  type TileSpectra,
  type TileSpectrum,
  usableAxes,
  whitened,
} from './tile-spectra.ts';

/** The chance that Gaussian noise gives a segment any peak, in any place. Half of it is spent here, and half on the parts that move. */
export const FALSE_ALARM = 0.02;
const FEW_CYCLES = 10;
/** So many tiles average out each other's own disturbances, and leave a smooth floor. */
const MANY_TILES = 16;
const PROPOSED_WIDTH = 12;
/** Times the quietest quarter of a displacement spectrum. Noise gives about 10. */
const PLAIN = 30;

export interface Detection extends Peak {
  readonly members: readonly TileSpectrum[];
  readonly axis: Axis;
  /** The chance that noise was allowed in this block. */
  readonly falseAlarm: number;
}

/** Squares of each power of two. The larger ones overlap by half, so that a faint part is not cut up wherever it lies. */
export function blocksBySize(spectra: TileSpectra): TileSpectrum[][][] {
  const { columns, rows } = spectra.record.grid;
  const sizes: TileSpectrum[][][] = [];
  for (let side = 1; side < 2 * Math.max(columns, rows); side *= 2) {
    const stride = side > 4 ? side / 2 : side;
    const blocks: TileSpectrum[][] = [];
    for (let top = 0; top < Math.max(1, rows - side + stride); top += stride)
      for (let left = 0; left < Math.max(1, columns - side + stride); left += stride)
        blocks.push(spectra.within(left, top, side, side));
    sizes.push(blocks.filter(({ length }) => length > Number(side > 1)));
  }
  return sizes;
}

/** The power of a block's whitened spectrum, over a floor for footage that has no noise. */
export function powerWithFloor(
  parts: Float32Array,
  { roundingPower }: TileSpectra,
  members: readonly TileSpectrum[],
): Float64Array {
  const trust = members.reduce((least, tile) => Math.min(least, tile.trust), 1);
  const power = new Float64Array(roundingPower.length);
  for (let bin = 0; bin < power.length; bin++)
    power[bin] = trust * roundingPower[bin] + parts[2 * bin] ** 2 + parts[2 * bin + 1] ** 2;
  return power;
}

/** The differences of a block's movement along an axis, scaled as `whitened` is. */
export function blockDifferences(members: readonly TileSpectrum[], axis: Axis): Float64Array {
  const sum = new Float64Array(members[0].differences[0].length);
  const scale = 1 / Math.sqrt(axis.value);
  for (const {
    weight: [xx, xy, yy],
    differences: [x, y],
  } of members) {
    const [byX, byY] = [scale * (axis.x * xx + axis.y * xy), scale * (axis.x * xy + axis.y * yy)];
    for (let at = 0; at < sum.length; at++) sum[at] += byX * x[at] + byY * y[at];
  }
  return sum;
}

type Channel = Omit<Detection, keyof Peak> & { readonly power: Float64Array };

function channelsOf(spectra: TileSpectra, members: readonly TileSpectrum[], falseAlarm: number): Channel[] {
  const block = blockOf(members);
  return usableAxes(block.weight).map((axis) => ({
    members,
    axis,
    falseAlarm: falseAlarm / 2,
    power: powerWithFloor(whitened(block, axis), spectra, members),
  }));
}

const detect = ({ power, ...channel }: Channel, spread: number): Detection[] =>
  detectPeaks(power, spread, channel.falseAlarm, { isPowerLaw: channel.members.length >= MANY_TILES }).map(
    (peak) => ({ ...peak, ...channel }),
  );

/** A faint movement that lies between a large block's axes shows best in the sum of their powers. */
function detectAcrossAxes([major, minor]: readonly Channel[], spread: number): Detection[] {
  if (!minor || major.members.length < MANY_TILES) return [];
  const sum = major.power.map((value, bin) => value + minor.power[bin]);
  return detectPeaks(sum, spread, major.falseAlarm / 4, { widths: [1], looksABin: 2, isPowerLaw: true })
    .filter(({ bin }) => bin > FEW_CYCLES * spread)
    .map((peak) => {
      const { power, ...channel } = major.power[peak.bin] > minor.power[peak.bin] ? major : minor;
      return { ...peak, ...channel, power: power[peak.bin] };
    });
}

export const scanBlock = (
  spectra: TileSpectra,
  members: readonly TileSpectrum[],
  falseAlarm: number,
): Detection[] =>
  channelsOf(spectra, members, falseAlarm).flatMap((channel) => detect(channel, spectra.periodogram.spread));

/** The lines in the mean of the tiles' own periodograms, which needs no shape. Each comes with the tile that shows it best. */
export function scanMeanPower(
  spectra: TileSpectra,
  members: readonly TileSpectrum[],
  falseAlarm: number,
): Detection[] {
  const { spread, bins } = spectra.periodogram;
  const channels = members.flatMap((tile) => channelsOf(spectra, [tile], falseAlarm));
  const levels = channels.map(({ power }) => quantile(power, 0.5));
  const sum = new Float64Array(bins);
  for (const [at, { power }] of channels.entries())
    for (let bin = 0; bin < bins; bin++) sum[bin] += power[bin] / levels[at];
  return detectPeaks(sum, spread, falseAlarm, { widths: [1], looksABin: equivalentLooks(sum, spread) }).map(
    (peak) => {
      const ratios = channels.map(({ power }, at) => power[peak.bin] / levels[at]);
      const { power, ...channel } = channels[ratios.indexOf(Math.max(...ratios))];
      return { ...peak, ...channel, power: power[peak.bin], falseAlarm: 0.5 };
    },
  );
}

/** A tone of few cycles leaks into its own reference cells, so these are taken from what it leaves. */
function detectSlowTone(spectra: TileSpectra, channel: Channel, bin: number): Detection[] {
  const { periodogram } = spectra;
  const differences = blockDifferences(channel.members, channel.axis);
  const rest = withoutTone(differences, fitTone(differences, bin / periodogram.points));
  const power = powerWithFloor(periodogram.complexSpectrum(rest), spectra, channel.members);
  power[bin] = channel.power[bin];
  return detect({ ...channel, power }, periodogram.spread).filter(
    (peak) => peak.bin === bin && peak.width === 1,
  );
}

/**
 * A decay or a sweep can fill so much of the spectrum that it is its own floor. So the block that moves fastest is
 * put forward untested, with a margin of 0, and stands only if one of those two models fits it.
 */
function propose({ power, ...channel }: Channel, spread: number): Detection[] {
  const reach = Math.round((PROPOSED_WIDTH * spread) / 4);
  const smooth = power.map((_, bin) =>
    bin > 2 * reach ? mean(power.subarray(bin - reach, bin + reach + 1)) : 0,
  );
  const bin = smooth.indexOf(Math.max(...smooth));
  const gain = (at: number) => differenceGain((at + 0.5) / (2 * power.length)) ** 2;
  const isPlain =
    smooth[bin] / gain(bin) >
    PLAIN *
      quantile(
        power.map((value, at) => value / gain(at)),
        0.25,
      );
  return isPlain
    ? [{ ...channel, bin, width: PROPOSED_WIDTH, power: PROPOSED_WIDTH * smooth[bin], margin: 0 }]
    : [];
}

export function scanBlocks(spectra: TileSpectra): Detection[] {
  const { spread } = spectra.periodogram;
  const sizes = blocksBySize(spectra);
  let fastest: { channel: Channel; energy: number } | undefined;
  const detections = sizes.flatMap((blocks) => {
    let slowest: { channel: Channel; bin: number } | undefined;
    const found = blocks.flatMap((members) => {
      // Each size gets an equal share of the false alarms, so the few large blocks keep a low threshold.
      const channels = channelsOf(spectra, members, FALSE_ALARM / (2 * sizes.length * blocks.length));
      const alongAxes = channels.flatMap((channel) => {
        const slow = channel.power.subarray(0, FEW_CYCLES * spread);
        const bin = slow.indexOf(Math.max(...slow));
        if (
          bin > 2 * spread &&
          !members.every(isFlaky) &&
          slow[bin] > (slowest?.channel.power[slowest.bin] ?? 0)
        )
          slowest = { channel, bin };
        // The power grows with the tiles that agree, and one that strays counts for little among them.
        const energy =
          members.length > 2 ? mean(channel.power) / Math.sqrt(channel.axis.value * members.length) : 0;
        if (energy > (fastest?.energy ?? 0)) fastest = { channel, energy };
        return detect(channel, spread);
      });
      return alongAxes.length > 0 ? alongAxes : detectAcrossAxes(channels, spread);
    });
    return slowest ? [...found, ...detectSlowTone(spectra, slowest.channel, slowest.bin)] : found;
  });
  return fastest ? [...detections, ...propose(fastest.channel, spread)] : detections;
}
