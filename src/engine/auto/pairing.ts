// Pairs the modes of two clips of one thing, and chooses the boxes in which each pair is to be measured.
import { area, type Region, WHOLE_FRAME } from '../image/frame.ts';
import type { FoundMode } from '../modal-analysis/finding.ts';
import { placeWithin } from '../modal-analysis/parts.ts';
import type { Place } from '../modal-analysis/strongest-place.ts';
import { chiSquare, pool, radiusOf, SIGNIFICANT } from '../modal-analysis/tile-shape.ts';
import { matchAliases } from '../shapes/aliases.ts';
import { longAxis } from '../signal/tone.ts';
import { carryRegion, inverseOf, type Similarity, zoomOf } from '../tracking/alignment.ts';
import { SMALLEST_REGION_PX } from '../tracking/region-tracker.ts';
import { boundsOf, overlapOf, type TileGrid, tilesOf } from '../tracking/tile-grid.ts';
import type { Analysis } from './analysis.ts';

/** A machine's speed may differ by this share between two takes, beyond its wander. */
const SAME_SPEED = 0.05;
/** Boxes for one pair, so that a median leaves out a bad one, and for all pairs together. */
const BOXES = { each: 5, fewest: 3, all: 40 };
/** Tiles along a box's side. One tile is too noisy. */
const BOX_TILES = 3;
/** A box must move this share as far as the best, or it holds mostly what stands still. */
const LEAST_SHARE = 0.6;

export interface Pairing {
  /** Into each clip's modes. */
  readonly indexes: readonly (number | undefined)[];
  /** With two frame rates, the true frequencies that fit both. */
  readonly fitsHz: readonly number[];
  /** The clip in which it is larger. */
  readonly lead: number;
  /** Each is the same piece of the subject, in fractions of each clip's frame. */
  readonly boxes: readonly (readonly Region[])[];
  /** Of its movement in each clip, in radians from rightward toward downward. */
  readonly directions: readonly number[];
  /** It moves most where only one of the clips looks. */
  readonly isOutOfView: boolean;
}

export const haveOtherRates = (a: { fps: number }, b: { fps: number }): boolean =>
  Math.abs(b.fps / a.fps - 1) >= 0.02;

export const modesOf = ({ movement }: Analysis) => movement?.modes ?? [];

/** Indexes into each list. */
function match(before: Analysis, after: Analysis) {
  const [first, second] = [before, after].map((own) => ({
    ...own,
    modes: modesOf(own).map(({ summary }) => summary),
  }));
  const aliases = haveOtherRates(before, after) ? matchAliases(first, second) : [];
  const resolutionHz = 1 / Math.min(before.seconds, after.seconds);
  const near = first.modes.flatMap((a, at) =>
    second.modes.flatMap((b, other) => {
      const apart = Math.abs(a.hz - b.hz);
      return apart < SAME_SPEED * a.hz + a.wanderHz + b.wanderHz + resolutionHz / 2
        ? { first: at, second: other, apart }
        : [];
    }),
  );
  const pairs: { first?: number; second?: number }[] = [];
  const lone = [
    ...first.modes.map((_, at) => ({ first: at })),
    ...second.modes.map((_, at) => ({ second: at })),
  ];
  const ordered: typeof pairs = [...aliases, ...near.sort((a, b) => a.apart - b.apart), ...lone];
  for (const own of ordered)
    if (
      !pairs.some((each) =>
        (['first', 'second'] as const).some((key) => own[key] !== undefined && each[key] === own[key]),
      )
    )
      pairs.push(own);
  return pairs.map((own) => ({
    ...own,
    fitsHz: aliases
      .filter((each) => each.first === own.first && each.second === own.second)
      .map(({ hz }) => hz),
  }));
}

/** Squares of tiles on a place, clearest first, that overlap little. */
function blocksOn({ shape }: FoundMode, { tiles }: Place, grid: TileGrid): Region[] {
  const { columns, rows } = grid;
  const starts = (middle: number, length: number) =>
    [0, 1, 2].map((back) => Math.max(0, Math.min(length - BOX_TILES, middle - back)));
  const corners = tiles.flatMap((tile) =>
    starts(Math.floor(tile / columns), rows).flatMap((top) =>
      starts(tile % columns, columns).map((left) => top * columns + left),
    ),
  );
  const blocks = [...new Set(corners)].map((corner) => {
    const members = tilesOf(grid, corner % columns, Math.floor(corner / columns), BOX_TILES, BOX_TILES);
    const pooled = pool(
      members.map((tile) => shape[tile]),
      SIGNIFICANT,
    );
    return {
      region: boundsOf(members.map((tile) => grid.tiles[tile])),
      px: radiusOf(pooled),
      clarity: chiSquare(pooled),
    };
  });
  const largest = Math.max(...blocks.map(({ px }) => px));
  const chosen: Region[] = [];
  for (const { region, px } of blocks.sort((a, b) => b.clarity - a.clarity))
    if (px >= LEAST_SHARE * largest && chosen.every((other) => 2 * overlapOf(other, region) < area(region)))
      chosen.push(region);
  return chosen;
}

export function pairModes(before: Analysis, after: Analysis, alignment: Similarity | undefined): Pairing[] {
  const grids = [before.grid, after.grid] as TileGrid[];
  const matches = match(before, after);
  const count = Math.max(BOXES.fewest, Math.min(BOXES.each, Math.floor(BOXES.all / matches.length)));
  return matches.map(({ first, second, fitsHz }) => {
    const indexes = [first, second];
    const modes: (FoundMode | undefined)[] = [before, after].map(
      (own, at) => modesOf(own)[indexes[at] ?? -1],
    );
    const [a, b] = modes.map((mode) => mode?.summary.amplitudePx ?? 0);
    const lead = Number(b > a * (alignment ? zoomOf(alignment) : 1));
    const [mode, grid, { frame }] = [modes[lead] as FoundMode, grids[lead], grids[1 - lead]];
    if (!alignment || mode.isStandIn)
      return { indexes, fitsHz, lead, directions: [], boxes: [], isOutOfView: false };
    const [forth, back] = lead ? [inverseOf(alignment), alignment] : [alignment, inverseOf(alignment)];
    const common = carryRegion(back, WHOLE_FRAME, frame, grid.frame);
    const place = common && placeWithin(mode, grid, common);
    const boxes = (place ? blocksOn(mode, place, grid) : []).flatMap((own) => {
      const there = carryRegion(forth, own, grid.frame, frame);
      const wanted = zoomOf(forth) ** 2 * area(own) * area(grid.frame);
      const isWhole = there && area(there) * area(frame) > Math.max(0.99 * wanted, SMALLEST_REGION_PX ** 2);
      return isWhole ? [lead ? [there, own] : [own, there]] : [];
    });
    const { direction } = longAxis((place ?? mode.place).movement.x, (place ?? mode.place).movement.y);
    const turned = direction + Math.atan2(forth.im, forth.re);
    const directions = lead ? [turned, direction] : [direction, turned];
    return { indexes, fitsHz, lead, directions, boxes: boxes.slice(0, count), isOutOfView: !place };
  });
}
