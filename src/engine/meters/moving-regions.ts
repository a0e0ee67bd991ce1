// Splits the cells that move at one frequency into regions that each move as one.

import type { Region } from '../image/frame.ts';
import { type Block, overlap } from '../movement/block-spectra.ts';
import type { Grid } from '../movement/grid.ts';
import { boundsOf, displacement } from '../movement/grid.ts';
import type { Series } from '../signal/series.ts';
import { quantile } from '../signal/statistics.ts';
import type { Phasor } from '../signal/tone.ts';
import { orbitRadius, toneFitter } from '../signal/tone.ts';
import type { MotionSpectra, Peak } from './motion-spectra.ts';

export const MOST_MOVING_REGIONS = 4;
/** A cell joins a region when it stands this far over its noise, and agrees this well with the seed. */
const CELL_RATIO = 8;
const AGREEMENT = 0.7;
/** Of the strongest cell's power. */
const WEAKEST_CELL = 0.05;

export interface MovingRegion {
  readonly region: Region;
  /** Displacement in pixels: rightward and downward. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly toneX: Phasor;
  readonly toneY: Phasor;
  /** Zero to peak, along the orbit's long axis. */
  readonly amplitudePx: number;
}

export function measureRegion(
  grid: Grid,
  series: Series,
  members: readonly number[],
  hz: number,
): MovingRegion {
  const [x, y] = displacement(grid, series, members);
  const [toneX, toneY] = [x, y].map(toneFitter(series, hz));
  return { region: boundsOf(grid, members), x, y, toneX, toneY, amplitudePx: orbitRadius(toneX, toneY) };
}

/** Whether one movement of the whole grid explains all that its cells show, beyond their noise. */
function movesAsOne(spectra: MotionSpectra, bin: number): boolean {
  const sum = (term: (cell: Block) => number) => spectra.cells.reduce((total, cell) => total + term(cell), 0);
  const whole = spectra.whole.power[bin];
  const isClear = whole > 3 * CELL_RATIO * spectra.floor(spectra.whole, bin);
  return (
    isClear &&
    sum(({ power }) => power[bin]) - whole < 0.08 * whole + 1.7 * sum((cell) => spectra.floor(cell, bin))
  );
}

/** Leaves out the cells at a region's rim, which it only partly fills. */
function core(spectra: MotionSpectra, members: number[], bin: number): number[] {
  const { slopes } = spectra.grid;
  const squares = members.map(
    (cell) => spectra.cells[cell].power[bin] / (slopes[3 * cell] + slopes[3 * cell + 2]),
  );
  const typical = quantile(squares, 0.7);
  return members.filter((_, at) => squares[at] >= 0.4 * typical);
}

function groups(spectra: MotionSpectra, { bin, block }: Peak): (readonly number[])[] {
  if (movesAsOne(spectra, bin)) return [spectra.whole.members];
  const { cells, grid } = spectra;
  const power = (cell: number) => cells[cell].power[bin];
  const clear = [...cells.keys()].filter(
    (cell) => power(cell) > CELL_RATIO * spectra.floor(cells[cell], bin),
  );
  clear.sort((a, b) => power(b) - power(a));
  const free = new Set(clear.filter((cell) => power(cell) > WEAKEST_CELL * power(clear[0])));
  const touch = (a: number, b: number) =>
    Math.abs((a % grid.columns) - (b % grid.columns)) < 2 &&
    Math.abs(Math.floor(a / grid.columns) - Math.floor(b / grid.columns)) < 2;
  const agree = (a: number, b: number) =>
    overlap(cells[a], cells[b], bin) + overlap(cells[b], cells[a], bin) >
    2 * AGREEMENT * Math.sqrt(power(a) * power(b));

  const found: number[][] = [];
  for (const seed of free) {
    const members = [seed];
    free.delete(seed);
    for (const member of members) {
      for (const cell of free)
        if (touch(member, cell) && agree(seed, cell) && free.delete(cell)) members.push(cell);
    }
    // A lone cell may be noise, unless it is the strongest.
    if (members.length > 1 || found.length === 0) found.push(members);
  }
  if (found.length === 0) return [block.members];
  const total = (members: number[]) => members.reduce((sum, cell) => sum + power(cell), 0);
  return found
    .sort((a, b) => total(b) - total(a))
    .slice(0, MOST_MOVING_REGIONS)
    .map((members) => core(spectra, members, bin));
}

/** Strongest first. Regions that move against each other, like a fork's tines, are kept apart. */
export const findMovingRegions = (spectra: MotionSpectra, peak: Peak): MovingRegion[] =>
  groups(spectra, peak).map((members) => measureRegion(spectra.grid, spectra.series, members, peak.hz));
