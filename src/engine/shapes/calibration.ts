// A dense shape knows the outlines, and the tracks know the size: smoothing and a codec both shrink the dense one.
import type { Size } from '../image/frame.ts';
import { bilinear, type Displacement, type MeasuredDisplacement } from '../signal/tensor.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';

/** Cells by rows, from the frame's top left corner. */
export interface CellGrid extends Size {
  readonly cellPx: number;
  /** M's xx, xy and yy in each cell. */
  readonly structureTensor: readonly Float32Array[];
}

/** Pixels rightward and downward in each cell. */
export type Shape = readonly [x: Float32Array, y: Float32Array];

/** The standard deviation, in tiles, of the Gaussian window in which one scale is fitted. */
const WINDOW = 1;
/** The prior's weight: a place's scale is taken to lie within about a tenth of the whole shape's. */
const PRIOR_INFORMATION = 100;
/** A place with under this share of the best tile's information follows the whole, however clear the footage. */
const WEAKEST = 0.003;
/** A local scale further than this factor from the whole shape's means that the two disagree in form. */
const FURTHEST = 2;

const within = (scale: number): number => Math.max(1 / FURTHEST, Math.min(FURTHEST, scale));

/** For each tile, ΣM and Σ M·u over its cells. */
function sumTiles([u, v]: Shape, cells: CellGrid, { tiles, frame }: TileGrid) {
  const [xx, xy, yy] = cells.structureTensor;
  return tiles.map((tile) => {
    const [left, right] = [tile.x, tile.x + tile.width].map((x) => (x * frame.width) / cells.cellPx);
    const [top, bottom] = [tile.y, tile.y + tile.height].map((y) => (y * frame.height) / cells.cellPx);
    let [a, b, c, x, y] = [0, 0, 0, 0, 0];
    for (let row = Math.floor(top); row < Math.min(bottom, cells.height); row++) {
      for (let column = Math.floor(left); column < Math.min(right, cells.width); column++) {
        const at = row * cells.width + column;
        const cover =
          (Math.min(right, column + 1) - Math.max(left, column)) *
          (Math.min(bottom, row + 1) - Math.max(top, row));
        a += cover * xx[at];
        b += cover * xy[at];
        c += cover * yy[at];
        x += cover * (xx[at] * u[at] + xy[at] * v[at]);
        y += cover * (xy[at] * u[at] + yy[at] * v[at]);
      }
    }
    return { a, b, c, x, y };
  });
}

/** What a tracker of each tile would read from the shape: (ΣM)⁻¹·Σ M·u. */
export const readOnTiles = (shape: Shape, cells: CellGrid, grid: TileGrid): Displacement[] =>
  sumTiles(shape, cells, grid).map(({ a, b, c, x, y }) => {
    const ridge = 1e-3 * (a + c) + 1e-9;
    const determinant = (a + ridge) * (c + ridge) - b * b;
    return { x: ((c + ridge) * x - b * y) / determinant, y: ((a + ridge) * y - b * x) / determinant };
  });

/** The variance of the tracks' noise for each unit of the cells' M, in pixels². */
export function trackedNoise(
  cells: CellGrid,
  tracked: readonly (Pick<MeasuredDisplacement, 'information'> | undefined)[],
  grid: TileGrid,
): number {
  const [xx] = cells.structureTensor;
  let [texture, information] = [0, 1e-30];
  for (const [at, { a, c }] of sumTiles([xx, xx], cells, grid).entries()) {
    const tile = tracked[at];
    if (!tile) continue;
    texture += a + c;
    information += tile.information[0] + tile.information[2];
  }
  return texture / information;
}

/**
 * Scales the shape, place by place, to the tracks: a local regression of theirs on it, with a prior. A shape that
 * was smoothed little may pass `believe`, so that the tracks' noise does not spoil it.
 */
export function calibrate(
  shape: Shape,
  cells: CellGrid,
  tracked: readonly (MeasuredDisplacement | undefined)[],
  grid: TileGrid,
  believe = (departure: number, _information: number) => departure,
): void {
  const read = readOnTiles(shape, cells, grid);
  const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
  let [whole, products, squares]: [number, number[], number[]] = [1, [], []];
  // By reweighting, with Cauchy weights: a tile may have slipped, or ride on a spinning part.
  for (let round = 0; round < 3; round++) {
    const terms = read.map((own, at) => {
      const tile = tracked[at];
      if (!tile) return [0, 0];
      const { information } = tile;
      const misfit = { x: tile.x - whole * own.x, y: tile.y - whole * own.y };
      const square = bilinear(own, information, own);
      const weight = 1 / (1 + bilinear(misfit, information, misfit) / (9 + whole ** 2 * square));
      return [weight * bilinear(own, information, tile), weight * square];
    });
    [products, squares] = [0, 1].map((part) => terms.map((term) => term[part]));
    const fitted = (total(products) + PRIOR_INFORMATION) / (total(squares) + PRIOR_INFORMATION);
    whole = within(1 + believe(fitted - 1, total(squares)));
  }
  // The window is separable: across each row of tiles first, and then down.
  const weights = (axis: 'x' | 'y', side: 'width' | 'height', count: number, stride: number) =>
    Array.from({ length: cells[side] }, (_, cell) =>
      Array.from({ length: count }, (_, index) => {
        const tile = grid.tiles[index * stride];
        const away = (((cell + 0.5) * cells.cellPx) / grid.frame[side] - tile[axis]) / tile[side] - 0.5;
        return Math.exp(-0.5 * (away / WINDOW) ** 2);
      }),
    );
  const [across, down] = [
    weights('x', 'width', grid.columns, 1),
    weights('y', 'height', grid.rows, grid.columns),
  ];
  const weighted = (window: number[], values: number[], first = 0) =>
    window.reduce((sum, weight, at) => sum + weight * values[first + at], 0);
  const prior = PRIOR_INFORMATION + WEAKEST * Math.max(0, ...squares);
  for (const [column, window] of across.entries()) {
    const [product, square] = [products, squares].map((values) =>
      Array.from({ length: grid.rows }, (_, row) => weighted(window, values, row * grid.columns)),
    );
    for (let row = 0, at = column; row < cells.height; row++, at += cells.width) {
      const information = weighted(down[row], square);
      const local = (weighted(down[row], product) + prior * whole) / (information + prior);
      const scale = whole * within(1 + believe(local / whole - 1, whole ** 2 * information));
      shape[0][at] *= scale;
      shape[1][at] *= scale;
    }
  }
}
