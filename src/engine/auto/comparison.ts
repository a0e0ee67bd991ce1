// Pairs the modes of two clips of one thing, and measures each pair at the same place.
import { type Region, type Size, WHOLE_FRAME } from '../image/frame.ts';
import type { FoundMode, ModeSummary } from '../modal-analysis/finding.ts';
import { placeWithin } from '../modal-analysis/parts.ts';
import { matchAliases } from '../shapes/aliases.ts';
import { carryRegion, inverseOf, type Similarity, zoomOf } from '../tracking/alignment.ts';
import type { TileGrid } from '../tracking/tile-grid.ts';
import type { Analysis } from './analysis.ts';

/** A machine's speed may differ by this share between two takes, beyond its wander. */
const SAME_SPEED = 0.05;
/** Beyond its noise, an amplitude differs by about this share when the tiles fall elsewhere on the subject. */
const PLACING_ERROR = 0.05;
/** Standard errors by which a change must exceed zero. */
const SIGNIFICANT_CHANGE = 2;

export interface Amplitude {
  /** Zero to peak, in pixels of the first clip, with one standard error. */
  readonly px: number;
  readonly errorPx: number;
}

/** One clip's part in a pair. */
export interface Side {
  readonly index: number;
  readonly mode: ModeSummary;
  /** Undefined where it does not clearly move at the pair's place. */
  readonly amplitude: Amplitude | undefined;
}

export interface Pair {
  readonly before: Side | undefined;
  readonly after: Side | undefined;
  /** Where they were measured, in fractions of the first clip's frame. Undefined: each at its own strongest place. */
  readonly region: Region | undefined;
  /** It moves most where only one of the clips looks. */
  readonly isOutOfView: boolean;
  /** After over before, with one standard error. */
  readonly change:
    | { readonly ratio: number; readonly error: number; readonly isSignificant: boolean }
    | undefined;
  /** With two frame rates, the true frequencies that fit both. */
  readonly fitsHz: readonly number[];
}

export const haveOtherRates = (a: { fps: number }, b: { fps: number }): boolean =>
  Math.abs(b.fps / a.fps - 1) >= 0.02;

const modesOf = ({ movement }: Analysis) => movement?.modes ?? [];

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

function amplitudeIn(
  mode: FoundMode,
  grid: TileGrid,
  region: Region | undefined,
  zoom: number,
): Amplitude | undefined {
  const place = region && !mode.isStandIn ? placeWithin(mode, grid, region) : mode.place;
  if (!place) return undefined;
  // A mode's amplitude is over the whole clip, and a place's over one segment.
  const scale = mode.summary.amplitudePx / mode.place.amplitudePx / zoom;
  return {
    px: scale * place.amplitudePx,
    errorPx: scale * Math.hypot(place.errorPx, PLACING_ERROR * place.amplitudePx),
  };
}

/** By half a tile, since the other clip's tiles fall elsewhere. */
function widened({ x, y, width, height }: Region, { tiles: [tile] }: TileGrid): Region {
  return {
    x: x - tile.width / 2,
    y: y - tile.height / 2,
    width: width + tile.width,
    height: height + tile.height,
  };
}

export const largerOf = ({ before, after }: Pair): number =>
  Math.max(...[before, after].map((side) => (side ? (side.amplitude?.px ?? side.mode.amplitudePx) : 0)));

/** Largest movement first. With no alignment, each mode is taken at its own strongest place. */
export function pairModes(before: Analysis, after: Analysis, alignment: Similarity | undefined): Pair[] {
  const grids = [before.grid, after.grid] as TileGrid[];
  const zooms = [1, alignment ? zoomOf(alignment) : 1];
  const across = (region: Region | undefined, from: number) => {
    const [own, other]: Size[] = [grids[from].frame, grids[1 - from].frame];
    return alignment && region && carryRegion(from ? inverseOf(alignment) : alignment, region, own, other);
  };
  const pairs = match(before, after).map(({ first, second, fitsHz }): Pair => {
    const indexes = [first ?? -1, second ?? -1];
    const modes: (FoundMode | undefined)[] = [before, after].map((own, at) => modesOf(own)[indexes[at]]);
    const [sizeBefore, sizeAfter] = modes.map((mode, at) => (mode?.summary.amplitudePx ?? 0) / zooms[at]);
    // The place is where the larger of the two moves most, within the view that both clips have.
    const lead = Number(sizeAfter > sizeBefore);
    const mode = modes[lead] as FoundMode;
    const common = across(WHOLE_FRAME, 1 - lead);
    const place = common && (mode.isStandIn ? mode.place : placeWithin(mode, grids[lead], common));
    const own = place && widened(place.region, grids[lead]);
    const there = across(own, lead);
    const regions = lead ? [there, across(there, 0)] : [across(there, 1), there];
    const isOutOfView = alignment !== undefined && !there;
    const sides = modes.map(
      (each, at) =>
        each && {
          index: indexes[at],
          mode: each.summary,
          amplitude: amplitudeIn(each, grids[at], regions[at], zooms[at]),
        },
    );
    const [a, b] = sides.map((side) => side?.amplitude);
    const change =
      a && b && !isOutOfView
        ? {
            ratio: b.px / a.px,
            error: (b.px / a.px) * Math.hypot(a.errorPx / a.px, b.errorPx / b.px),
            isSignificant: Math.abs(b.px - a.px) > SIGNIFICANT_CHANGE * Math.hypot(a.errorPx, b.errorPx),
          }
        : undefined;
    return { before: sides[0], after: sides[1], region: regions[0], isOutOfView, change, fitsHz };
  });
  return pairs.sort((a, b) => largerOf(b) - largerOf(a));
}
