import { type Axes, addAxes, type BlockPower, BlockSpectra, blockOf } from '../movement/block-spectra.ts';
import type { Grid } from '../movement/grid.ts';
import type { Series } from '../signal/series.ts';

export type TileSpectra = BlockSpectra<BlockPower>;

/** Large blocks that overlap, so that a faint part is not cut up wherever it lies. */
function windowsOf({ columns, rows }: Grid): number[][] {
  return [3, 2].flatMap((parts) => {
    const [width, height] = [columns, rows].map((side) => Math.ceil(side / parts));
    const places = 2 * parts - 1;
    return Array.from({ length: places ** 2 }, (_, at) => {
      const left = Math.round(((columns - width) * (at % places)) / (places - 1));
      const top = Math.round(((rows - height) * Math.floor(at / places)) / (places - 1));
      return Array.from(
        { length: width * height },
        (_, tile) => (top + Math.floor(tile / width)) * columns + left + (tile % width),
      );
    });
  });
}

/** Only the powers are held, which is a third of the memory. The blocks include windows, and the smallest come first. */
export function tileSpectra(grid: Grid, series: Series): TileSpectra {
  const windows = windowsOf(grid);
  const sums: Axes[] = [];
  const powerOf = ({ members, inverse, power }: BlockPower) => ({ members, inverse, power });
  const spectra = new BlockSpectra(grid, series, (block, level) => {
    for (const [at, members] of windows.entries())
      if (level === 0 && members.includes(block.members[0])) sums[at] = addAxes(sums[at], block);
    return powerOf(block);
  });
  spectra.blocks.push(...windows.map((members, at) => powerOf(blockOf(grid, members, sums[at]))));
  spectra.blocks.sort((a, b) => a.members.length - b.members.length);
  return spectra;
}

/** For each bin, M·displacement of every tile: x and then y, as real and imaginary parts. */
export function pushesAt(spectra: TileSpectra, bins: readonly number[]): Float64Array[] {
  const pushes = bins.map(() => new Float64Array(4 * spectra.cells.length));
  for (let tile = 0; bins.length > 0 && tile < spectra.cells.length; tile++) {
    const { x, y } = spectra.axesOf(tile);
    for (const [at, bin] of bins.entries())
      pushes[at].set([x[2 * bin], x[2 * bin + 1], y[2 * bin], y[2 * bin + 1]], 4 * tile);
  }
  return pushes;
}
