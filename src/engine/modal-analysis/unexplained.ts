// Holds the findings against the footage: how much of the picture's lasting change do they leave unexplained?
import { area } from '../image/frame.ts';
import type { MotionRecord } from '../record/record.ts';
import { CELLS_A_TILE } from '../record/thumbnail.ts';
import { differenceGain } from '../signal/periodogram.ts';
import { quantile } from '../signal/statistics.ts';
import type { SegmentMode } from './segment-modes.ts';
import { chiSquare, innerProduct, SIGNIFICANT } from './tile-shape.ts';

/** A cell's change from one frame to the next is plain from so many levels, and so many times the cells' upper quartile. */
const PLAIN = { levels: 6, times: 8 };
const MOMENTS = 61;

/** The squared change of the pixels from frame to frame that the modes make: Σ dᵀ·M·d over the tiles. */
const explainedBy = ({ record, shape, response, power, place }: SegmentMode): number =>
  shape.reduce((sum, own, tile) => {
    const tensor = record.tiles[tile]?.structureTensor;
    return own && tensor && (chiSquare(own) > SIGNIFICANT || place.tiles.includes(tile))
      ? sum + innerProduct(own, tensor, own) / 2
      : sum;
  }, 0) *
  differenceGain(response.cycles) ** 2 *
  (power / place.amplitudePx ** 2);

/**
 * The thumbnail's plain change over what the modes explain. It is the median over time, so a passer-by does not count.
 * A cell's mean changes less than its pixels do, so a movement that was followed gives under 1.
 */
export function unexplainedRatio(record: MotionRecord, modes: readonly SegmentMode[]): number {
  const { cells, grid, length } = record;
  const steps = new Float64Array(cells.length);
  const stride = Math.ceil(length / MOMENTS);
  const changes = Array.from({ length: Math.floor((length - 1) / stride) }, (_, moment) => {
    const at = moment * stride;
    for (let cell = 0; cell < steps.length; cell++)
      steps[cell] = Math.abs(cells[cell][at + 1] - cells[cell][at]) || 0;
    const least = Math.max(PLAIN.levels, PLAIN.times * quantile(steps, 0.75));
    return steps.reduce((sum, step) => (step > least ? sum + step * step : sum), 0);
  });
  const pixels = (area(grid.tiles[0]) * area(grid.frame)) / CELLS_A_TILE;
  return (pixels * quantile(changes, 0.5)) / modes.reduce((sum, mode) => sum + explainedBy(mode), 0);
}
