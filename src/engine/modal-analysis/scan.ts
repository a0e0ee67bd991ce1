// Looks for peaks in every tile and in blocks of every size, since parts that move against each other cancel
// in a sum, and a faint movement shows only in one.

import { fitTone, withoutTone } from '../signal/analytic.ts';
import { detectPeaks, type Peak } from '../signal/cfar.ts';
import { mean } from '../signal/statistics.ts';
import type { Axis } from '../signal/tensor.ts';
import { rectanglesOf, sidesUpTo } from '../tracking/tile-grid.ts';
import type { Rhythm } from './rhythm.ts';
import { addWeighted, isFlaky, type TileSpectra, type TileSpectrum } from './tile-spectra.ts';

const FEW_CYCLES = 10;
/** So many tiles average out each other's own disturbances, and leave a smooth floor. */
const MANY_TILES = 16;
/** Several, since the fastest block of all may be one that hops between look-alikes. */
const PROPOSALS = 3;
const PROPOSED_WIDTH = 12;

export interface Detection extends Peak {
  readonly members: readonly TileSpectrum[];
  readonly axis: Axis;
}

/** Squares of each power of two. The larger ones overlap by half, so that a faint part is not cut up wherever it lies. */
export const blocksBySize = ({ record: { grid }, tiles }: TileSpectra): TileSpectrum[][][] =>
  sidesUpTo(Math.max(grid.columns, grid.rows)).map((side) =>
    rectanglesOf(grid, side, side, side > 4)
      .map((block) => block.map((tile) => tiles[tile]).filter((tile) => tile !== undefined))
      .filter(({ length }) => length > Number(side > 1)),
  );

/** The power of a block's whitened spectrum, over a floor for footage that has no noise. */
function powerWithFloor(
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

/** The differences of a block's movement along an axis, whitened as its spectrum is. */
export function blockDifferences(members: readonly TileSpectrum[], axis: Axis): Float64Array {
  const sum = new Float64Array(members[0].differences[0].length);
  const scale = 1 / Math.sqrt(axis.value);
  for (const { weight, differences } of members) {
    const byX = scale * (axis.x * weight[0] + axis.y * weight[1]);
    const byY = scale * (axis.x * weight[1] + axis.y * weight[2]);
    addWeighted(sum, byX, differences[0], byY, differences[1]);
  }
  return sum;
}

type Channel = Omit<Detection, keyof Peak> & { readonly power: Float64Array };

const channelsOf = (spectra: TileSpectra, members: readonly TileSpectrum[]): Channel[] =>
  spectra.mapAxes(members, (parts, axis) => ({
    members,
    axis,
    power: powerWithFloor(parts, spectra, members),
  }));

const detect = ({ power, members, axis }: Channel, spread: number, falseAlarm: number): Detection[] =>
  detectPeaks(power, spread, falseAlarm, { isPowerLaw: members.length >= MANY_TILES }).map((peak) => ({
    bin: peak.bin,
    width: peak.width,
    power: peak.power,
    margin: peak.margin,
    members,
    axis,
  }));

/** A faint movement that lies between a large block's axes shows best in the sum of their powers. */
function detectAcrossAxes(
  [major, minor]: readonly Channel[],
  spread: number,
  falseAlarm: number,
): Detection[] {
  if (!minor || major.members.length < MANY_TILES) return [];
  const sum = major.power.map((value, bin) => value + minor.power[bin]);
  return detectPeaks(sum, spread, falseAlarm, { widths: [1], looksABin: 2, isPowerLaw: true })
    .filter(({ bin }) => bin > FEW_CYCLES * spread)
    .map((peak) => {
      const { power, ...channel } = major.power[peak.bin] > minor.power[peak.bin] ? major : minor;
      return { ...peak, ...channel, power: power[peak.bin] };
    });
}

/** A tone of few cycles, such as slow breathing, leaks into its own reference cells. So these are taken from what it leaves. */
function detectSlowTone(
  spectra: TileSpectra,
  channel: Channel,
  bin: number,
  falseAlarm: number,
): Detection[] {
  const { periodogram } = spectra;
  const differences = blockDifferences(channel.members, channel.axis);
  const rest = withoutTone(differences, fitTone(differences, bin / periodogram.points));
  const power = powerWithFloor(periodogram.complexSpectrum(rest), spectra, channel.members);
  power[bin] = channel.power[bin];
  return detect({ ...channel, power }, periodogram.spread, falseAlarm).filter(
    (peak) => peak.bin === bin && peak.width === 1,
  );
}

/**
 * A decay or a sweep can fill so much of the spectrum that it is its own floor. So the blocks that move fastest are
 * put forward untested, with a margin of 0, and stand only if one of those two models fits.
 */
function propose(spectra: TileSpectra, blocks: readonly TileSpectrum[][]): Detection[] {
  const { spread } = spectra.periodogram;
  // A block is as fast as its slowest tile, so one that strays does not count.
  const speedOf = ({ axes: [{ x, y }], differences }: TileSpectrum) =>
    differences[0].reduce((sum, step, at) => sum + (x * step + y * differences[1][at]) ** 2, 0);
  const fastest = blocks
    .map((tiles) => tiles.filter((tile) => !isFlaky(tile)))
    .filter(({ length }) => length > 2)
    .map((members) => ({ members, speed: Math.min(...members.map(speedOf)) }))
    .sort((a, b) => b.speed - a.speed);
  return fastest.slice(0, PROPOSALS).map(({ members }) => {
    const [{ power, ...channel }] = channelsOf(spectra, members).sort(
      (a, b) => mean(b.power) - mean(a.power),
    );
    const reach = Math.round((PROPOSED_WIDTH * spread) / 4);
    const smooth = power.map((_, bin) =>
      bin > 2 * reach ? mean(power.subarray(bin - reach, bin + reach + 1)) : 0,
    );
    const bin = smooth.indexOf(Math.max(...smooth));
    return { ...channel, bin, width: PROPOSED_WIDTH, power: PROPOSED_WIDTH * smooth[bin], margin: 0 };
  });
}

/** A rhythm needs no further test. It comes with that of its tiles which moves most at its frequency. */
export function detectionsOf(spectra: TileSpectra, { cycles, tiles, share }: Rhythm): Detection[] {
  const bin = Math.round(cycles * spectra.periodogram.points);
  const margin = 1 / (1.01 - share) ** 2;
  return tiles
    .flatMap((tile) => (spectra.tiles[tile] ? channelsOf(spectra, [spectra.tiles[tile]]) : []))
    .map(({ power, ...channel }) => ({ ...channel, bin, width: 1, power: power[bin], margin }))
    .sort((a, b) => b.power - a.power)
    .slice(0, 1);
}

/** One block at a time, since a scene with many lines gives a hundred thousand. */
export function* scanBlocks(spectra: TileSpectra, falseAlarm: number): Generator<Detection> {
  const { spread } = spectra.periodogram;
  const sizes = blocksBySize(spectra);
  for (const blocks of sizes) {
    // Each size gets an equal share of the false alarms, so the few large blocks keep a low threshold.
    const share = falseAlarm / (2 * sizes.length * blocks.length);
    let slowest: { channel: Channel; bin: number } | undefined;
    for (const members of blocks) {
      const channels = channelsOf(spectra, members);
      for (const channel of members.every(isFlaky) ? [] : channels) {
        const slow = channel.power.subarray(0, FEW_CYCLES * spread);
        const bin = slow.indexOf(Math.max(...slow));
        if (bin > 2 * spread && slow[bin] > (slowest?.channel.power[slowest.bin] ?? 0))
          slowest = { channel, bin };
      }
      const alongAxes = channels.flatMap((channel) => detect(channel, spread, share));
      yield* alongAxes.length > 0 ? alongAxes : detectAcrossAxes(channels, spread, share / 4);
    }
    if (slowest) yield* detectSlowTone(spectra, slowest.channel, slowest.bin, share);
  }
  yield* propose(spectra, sizes[1] ?? []);
}
