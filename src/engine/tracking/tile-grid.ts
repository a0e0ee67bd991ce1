import { area, levelSize, levelWithin, type Region, type Size } from '../image/frame.ts';
import type { Point } from './search.ts';
import { TAPS_REACH } from './template.ts';

/** A larger area is halved first: detail that fine is mostly noise, and costs four times as much. */
const MOST_SAMPLES = 600_000;
const MOST_TILES = 480;
/** Samples. A smaller tile too often holds only an edge, which matches in many places. */
const USUAL_SIDE = 16;
const SMALLEST_SIDE = 4;

/** Tiles of one size, by rows. */
export interface TileGrid {
  readonly frame: Size;
  readonly columns: number;
  readonly rows: number;
  /** In fractions of the frame. */
  readonly tiles: readonly Region[];
}

export interface TileLayout extends TileGrid {
  /** The pyramid level that the tiles lie on, and their size and corners in its samples. */
  readonly level: number;
  readonly size: Size;
  /** Undefined for a tile that lies between the regions. */
  readonly corners: readonly (Point | undefined)[];
}

export function boundsOf(regions: readonly Region[]): Region {
  const [x, y] = [Math.min(...regions.map(({ x }) => x)), Math.min(...regions.map(({ y }) => y))];
  return {
    x,
    y,
    width: Math.max(...regions.map((each) => each.x + each.width)) - x,
    height: Math.max(...regions.map((each) => each.y + each.height)) - y,
  };
}

/** The area that two regions share. */
export const overlapOf = (a: Region, b: Region): number =>
  Math.max(0, Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x)) *
  Math.max(0, Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y));

/** Covers the regions. There are no tiles if they are only a few pixels wide. */
export function layOutTiles(frame: Size, regions: readonly Region[]): TileLayout {
  const bounds = boundsOf(regions);
  const px = { width: bounds.width * frame.width, height: bounds.height * frame.height };
  const level = levelWithin(px, MOST_SAMPLES);
  const scale = 2 ** level;
  const side = Math.max(USUAL_SIDE, Math.sqrt(area(px) / MOST_TILES) / scale);
  const [across, down] = (['x', 'y'] as const).map((axis) => {
    const length = axis === 'x' ? 'width' : 'height';
    const from = Math.max(TAPS_REACH, Math.round((bounds[axis] * frame[length]) / scale));
    const to = Math.min(
      levelSize(frame, level)[length] - TAPS_REACH,
      Math.round(((bounds[axis] + bounds[length]) * frame[length]) / scale),
    );
    const count = to - from < SMALLEST_SIDE ? 0 : Math.max(1, Math.round((to - from) / side));
    const size = Math.max(1, Math.floor((to - from) / Math.max(1, count)));
    const offsetOf = (index: number) => Math.round((index * (to - from - size)) / Math.max(1, count - 1));
    // Laid out from both ends, so that a mirrored or turned picture has the same tiles.
    const cornerOf = (index: number) =>
      2 * index < count ? from + offsetOf(index) : to - size - offsetOf(count - 1 - index);
    return { count, size, cornerOf };
  });
  const corners = Array.from({ length: across.count * down.count }, (_, at) => ({
    x: across.cornerOf(at % across.count),
    y: down.cornerOf(Math.floor(at / across.count)),
  }));
  const tiles = corners.map(({ x, y }) => ({
    x: (scale * x) / frame.width,
    y: (scale * y) / frame.height,
    width: (scale * across.size) / frame.width,
    height: (scale * down.size) / frame.height,
  }));
  const isWanted = (tile: Region) =>
    regions.some((region) => overlapOf(tile, region) >= Math.min(area(tile) / 2, area(region) / 4));
  return {
    frame,
    columns: across.count,
    rows: down.count,
    tiles,
    level,
    size: { width: across.size, height: down.size },
    corners: corners.map((corner, at) => (isWanted(tiles[at]) ? corner : undefined)),
  };
}

/** The indexes of the tiles in a rectangle, as far as that lies within the grid. */
export function tilesOf(
  { columns, rows }: TileGrid,
  left: number,
  top: number,
  width: number,
  height: number,
) {
  const found: number[] = [];
  for (let row = Math.max(0, top); row < Math.min(rows, top + height); row++)
    for (let column = Math.max(0, left); column < Math.min(columns, left + width); column++)
      found.push(row * columns + column);
  return found;
}

/** A tile, and those within `reach` of it across and down. */
export const tilesAround = (grid: TileGrid, tile: number, reach = 1): number[] =>
  tilesOf(
    grid,
    (tile % grid.columns) - reach,
    Math.floor(tile / grid.columns) - reach,
    2 * reach + 1,
    2 * reach + 1,
  );

/** The tiles that share a side with this one. */
export function neighborsOf({ columns, rows }: TileGrid, tile: number): number[] {
  const [column, row] = [tile % columns, Math.floor(tile / columns)];
  return [
    ...(column > 0 ? [tile - 1] : []),
    ...(column < columns - 1 ? [tile + 1] : []),
    ...(row > 0 ? [tile - columns] : []),
    ...(row < rows - 1 ? [tile + columns] : []),
  ];
}

/** Rectangles of one size that cover the grid, side by side or overlapping by half. */
export function rectanglesOf(grid: TileGrid, width: number, height: number, overlaps: boolean): number[][] {
  const [across, down] = [width, height].map((side) => (overlaps ? Math.max(1, side / 2) : side));
  const found: number[][] = [];
  for (let top = 0; top < Math.max(1, grid.rows - height + down); top += down)
    for (let left = 0; left < Math.max(1, grid.columns - width + across); left += across)
      found.push(tilesOf(grid, left, top, width, height));
  return found;
}

/** The powers of two, up to the first that spans so many tiles. */
export const sidesUpTo = (tiles: number): number[] =>
  Array.from({ length: 1 + Math.ceil(Math.log2(tiles)) }, (_, power) => 2 ** power);
