import type { Size } from '../image/frame.ts';

export interface Tile {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** What `tileSums` writes: the upper triangle of a 4×4 matrix by rows, then the right side. */
export const TILE_SUMS = 14;

/** A grid by rows, with sides on multiples of four. Tiles that would be empty are left out. */
export function layTiles({ width, height }: Size, columns: number, rows: number): Tile[] {
  const column = (at: number) => 4 * Math.floor((Math.floor(width / 4) * at) / columns);
  const row = (at: number) => Math.floor((height * at) / rows);
  return Array.from({ length: columns * rows }, (_, at) => {
    const [x, y] = [at % columns, Math.floor(at / columns)];
    return { left: column(x), right: column(x + 1), top: row(y), bottom: row(y + 1) };
  }).filter((tile) => tile.right > tile.left && tile.bottom > tile.top);
}
