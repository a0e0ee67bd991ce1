// The separate parts that move in a mode, and how they move against each other.
import type { Region } from '../image/frame.ts';
import { along, type Phasor } from '../signal/tone.ts';
import { overlapOf, type TileGrid } from '../tracking/tile-grid.ts';
import type { FoundMode } from './finding.ts';
import { growPart, isClear, type Place, strongestPlace } from './strongest-place.ts';
import type { Movement } from './tile-shape.ts';

/** A part reaches as far as its tiles have this share of its movement. The next must have twice that. */
const EDGE_SHARE = 0.15;
/** Two movements whose cosine is under this are at right angles, and have no common axis to take a phase along. */
const LEAST_COSINE = 0.25;

/** Strongest first. */
export function movingParts({ shape, place }: FoundMode, grid: TileGrid, most: number): Place[] {
  const parts = [place];
  const rest = [...shape];
  while (parts.length < most) {
    const last = parts[parts.length - 1];
    for (const tile of growPart(rest, grid, last.tiles, last.movement, EDGE_SHARE, 0)) rest[tile] = undefined;
    const next = strongestPlace(rest, grid);
    const share = next && isClear(next) ? next.amplitudePx / place.amplitudePx : 0;
    if (!next || share < 2 * EDGE_SHARE || share > 1.1) break;
    parts.push(next);
  }
  return parts;
}

export const tilesIn = ({ tiles }: TileGrid, region: Region): number[] =>
  [...tiles.keys()].filter(
    (at) =>
      overlapOf(tiles[at], region) >=
      Math.min(tiles[at].width * tiles[at].height, region.width * region.height) / 2,
  );

/** Where a mode moves most within a region, if it clearly does. */
export function placeWithin({ shape, place }: FoundMode, grid: TileGrid, region: Region): Place | undefined {
  const inside = new Set(tilesIn(grid, region));
  if (place.core.every((tile) => inside.has(tile))) return place;
  const own = strongestPlace(
    shape.map((each, at) => (inside.has(at) ? each : undefined)),
    grid,
  );
  return isClear(own) ? own : undefined;
}

/** Radians by which a movement leads another of the same frequency: the argument of their Hermitian product. */
export function phaseLead(own: Movement, reference: Movement): number | undefined {
  const cross = (a: Phasor, b: Phasor) => a[1] * b[0] - a[0] * b[1];
  const norm = ({ x, y }: Movement) => Math.sqrt(along(x, x) + along(y, y));
  const [re, im] = [along, cross].map((part) => part(own.x, reference.x) + part(own.y, reference.y));
  return Math.hypot(re, im) > LEAST_COSINE * norm(own) * norm(reference) ? Math.atan2(im, re) : undefined;
}
