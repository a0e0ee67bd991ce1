// Stand-ins for the tracks of what the tiles cannot follow, from the thumbnail. Each is a record, for the same analysis.
import { area } from '../image/frame.ts';
import type { MotionRecord } from '../record/record.ts';
import { CELLS_A_TILE } from '../record/thumbnail.ts';
import { toneAt } from '../signal/analytic.ts';
import { differencesOf } from '../signal/periodogram.ts';
import { dot, mean, quantile, sumsOf } from '../signal/statistics.ts';
import { neighborsOf } from '../tracking/tile-grid.ts';
import type { Rhythm } from './rhythm.ts';

/** A thing sweeps the tiles that join its liveliest one, and have this share of that one's repeating change. */
const SWEPT = 0.05;
/** Near its turning points a thing changes the picture by under this share of the usual, which does not place it. */
const TURNING = 0.3;
/** A sine in noise has a kurtosis of 3 at most. Digits and lamps, which hold and then jump, have more. */
const MOST_KURTOSIS = 5;

const cellsOf = (tiles: Iterable<number>) =>
  [...tiles].flatMap((tile) => Array.from({ length: CELLS_A_TILE }, (_, cell) => CELLS_A_TILE * tile + cell));

/** The structure tensor of a tile with the boldest texture, since the thumbnail shows only what is plain. */
const BOLD = 1e6;

/** All of `members` have the one track. */
function withTrack(record: MotionRecord, members: readonly number[], x: Float32Array, y: Float32Array) {
  const track = { structureTensor: [BOLD, 0, BOLD] as const, x, y, misfit: new Float32Array(record.length) };
  return { ...record, tiles: record.tiles.map((_, tile) => (members.includes(tile) ? track : undefined)) };
}

/** The path of a thing that swings too fast or too far: the centroid of the squared frame difference. */
export function followCentroid(record: MotionRecord, { tiles, cycles }: Rhythm): MotionRecord {
  const { grid, cells, length } = record;
  // The change's autocorrelation at one period, to which a passing hand adds nothing.
  const repeating = (steps: Float32Array) => dot(steps.subarray(Math.round(1 / cycles)), steps);
  const activity = (tile: number) =>
    mean(cellsOf([tile]).map((cell) => repeating(differencesOf(cells[cell]))));
  const least = SWEPT * activity(tiles[0]);
  const swept = new Set([tiles[0]]);
  for (const tile of swept)
    for (const other of neighborsOf(grid, tile))
      if (!swept.has(other) && activity(other) > least) swept.add(other);
  const [energy, x, y] = [0, 1, 2].map(() => new Float32Array(length));
  for (const cell of cellsOf(swept)) {
    const tile = grid.tiles[Math.floor(cell / CELLS_A_TILE)];
    const across = (tile.x + ((cell & 1) * tile.width) / 2) * grid.frame.width;
    const down = (tile.y + (((cell >> 1) & 1) * tile.height) / 2) * grid.frame.height;
    // A frame is placed by its changes from the one before and to the one after.
    for (let at = 1; at < length - 1; at++) {
      const change =
        (cells[cell][at] - cells[cell][at - 1]) ** 2 + (cells[cell][at + 1] - cells[cell][at]) ** 2 || 0;
      energy[at] += change;
      x[at] += change * across;
      y[at] += change * down;
    }
  }
  const faintest = TURNING * quantile(energy, 0.5);
  const centroid = (sums: Float32Array) => {
    const placed = sums.map((sum, at) => (energy[at] > faintest ? sum / energy[at] : Number.NaN));
    return Float32Array.from([0, ...sumsOf(Float64Array.from(differencesOf(placed)))]);
  };
  return withTrack(record, [...swept], centroid(x), centroid(y));
}

/**
 * Of what shimmers in place, as cilia do: the cell that shows the rhythm best, as the shift that would change it as
 * much. Undefined for what is switched, such as a clock's digits.
 */
export function followShimmer(record: MotionRecord, { tiles, cycles }: Rhythm): MotionRecord | undefined {
  const { grid, cells } = record;
  const [{ cell, steps }] = cellsOf(tiles)
    .map((cell) => ({ cell, steps: differencesOf(cells[cell]) }))
    .map((each) => ({ ...each, energy: toneAt(each.steps, cycles).energy }))
    .sort((a, b) => b.energy - a.energy);
  if (mean(steps.map((step) => step ** 4)) > MOST_KURTOSIS * mean(steps.map((step) => step ** 2)) ** 2)
    return undefined;
  const [xx, , yy] = record.tiles[Math.floor(cell / CELLS_A_TILE)]?.structureTensor ?? [0, 0, 0];
  const gradient = Math.max(1, Math.sqrt((xx + yy) / area(grid.tiles[0]) / area(grid.frame)));
  return withTrack(
    record,
    tiles,
    cells[cell].map((value) => value / gradient),
    cells[cell].map((value) => 0 * value),
  );
}
