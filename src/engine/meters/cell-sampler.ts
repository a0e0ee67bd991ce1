// Boils each frame down to a grid of cells, with a color and a movement for each.

import { area, levelWithin, planeLayouts, type Region, type Size } from '../image/frame.ts';
import { Pyramid } from '../image/pyramid.ts';
import { type Plane, Workspace } from '../image/workspace.ts';
import { CellMovement } from '../movement/cell-movement.ts';
import type { Grid } from '../movement/grid.ts';
import { TileEquations } from '../movement/tile-equations.ts';
import { layTiles, type Tile } from '../movement/tiles.ts';
import { SkinSampler } from '../skin/sampler.ts';

const MOST_SAMPLES = 150_000;
const MOST_CELLS = 320;
const SMALLEST_CELL = 8;
export class CellSampler implements Grid {
  readonly columns: number;
  readonly rows: number;
  readonly cells: Region[];
  readonly movement: CellMovement;
  readonly slopes: Float64Array;
  /** For each cell, mean Y, Cb and Cr. */
  readonly color: Float64Array;

  /** Works on the same pixels, and counts from the region's corner. */
  readonly skin: SkinSampler | undefined;

  private readonly space: Workspace;
  private readonly corner: { x: number; y: number };
  private readonly inputs: Plane[];
  private readonly pyramid: Pyramid;
  private readonly level: number;
  private readonly tiles: Tile[];

  constructor(
    kernels: WebAssembly.Module,
    readonly frame: Size,
    region: Region,
    withSkin: boolean,
  ) {
    const evenBelow = (share: number, side: number) =>
      Math.min(2 * Math.round((share * side) / 2), (side - 1) & ~1);
    this.corner = { x: evenBelow(region.x, frame.width), y: evenBelow(region.y, frame.height) };
    const size = {
      width: Math.max(1, Math.min(Math.round(region.width * frame.width), frame.width - this.corner.x)),
      height: Math.max(1, Math.min(Math.round(region.height * frame.height), frame.height - this.corner.y)),
    };
    const space = new Workspace(size.width);
    this.space = space;
    this.inputs = planeLayouts(size).map((layout) => space.view(space.reserve(area(layout)), layout));
    this.level = Math.max(1, levelWithin(size, MOST_SAMPLES));
    this.pyramid = new Pyramid(space, size, 0, this.inputs[0]);

    const whole = { width: size.width >> this.level, height: size.height >> this.level };
    const side = Math.max(SMALLEST_CELL, Math.sqrt(area(whole) / MOST_CELLS));
    this.columns = Math.max(1, Math.floor(whole.width / side));
    this.rows = Math.max(1, Math.floor(whole.height / side));
    this.tiles = layTiles(whole, this.columns, this.rows);
    const scale = 2 ** this.level;
    this.cells = this.tiles.map(({ left, right, top, bottom }) => ({
      x: (this.corner.x + scale * left) / frame.width,
      y: (this.corner.y + scale * top) / frame.height,
      width: (scale * (right - left)) / frame.width,
      height: (scale * (bottom - top)) / frame.height,
    }));
    this.movement = new CellMovement(
      new TileEquations(space, this.pyramid, this.level, this.tiles, 'halfway'),
    );
    this.slopes = this.movement.slopes;
    this.skin = withSkin ? new SkinSampler(space, this.inputs) : undefined;
    const means = space.reserve(8 * 3 * this.tiles.length);
    space.allocate(kernels);
    this.color = new Float64Array(space.bytes.buffer, means, 3 * this.tiles.length);
  }

  /** `seconds` since the last frame; undefined for a first one. */
  measure(frame: Uint8Array, seconds: number | undefined): void {
    const { kernels } = this.space;
    this.crop(frame);
    this.pyramid.build();
    this.movement.measure(seconds);
    for (let cell = 0; cell < this.tiles.length; cell++) {
      const { left, right, top, bottom } = this.tiles[cell];
      for (let index = 0; index < 3; index++) {
        const shift = this.level - Math.min(index, 1);
        const to = this.color.byteOffset + 8 * (3 * cell + index);
        kernels.boxMean(
          this.inputs[index].ref,
          left << shift,
          right << shift,
          top << shift,
          bottom << shift,
          to,
        );
      }
    }
  }

  /** A square around a place in the region, in fractions of the frame. */
  squareAt(x: number, y: number, side: number): Region {
    const { corner, frame } = this;
    return {
      x: (corner.x + x - side / 2) / frame.width,
      y: (corner.y + y - side / 2) / frame.height,
      width: side / frame.width,
      height: side / frame.height,
    };
  }

  private crop(frame: Uint8Array): void {
    for (const [index, { offset, width }] of planeLayouts(this.frame).entries()) {
      const to = this.inputs[index];
      const shift = Math.min(index, 1);
      const start = offset + (this.corner.y >> shift) * width + (this.corner.x >> shift);
      // Whole rows lie end to end, and go in one copy.
      const [runs, length] = to.width === width ? [1, area(to)] : [to.height, to.width];
      for (let run = 0; run < runs; run++) {
        this.space.bytes.set(
          frame.subarray(start + run * width, start + run * width + length),
          to.data + run * length,
        );
      }
    }
  }
}
