// The places that the page lists and plots, from an analysis and its record.

import type { Analysis } from '../../engine/auto/analysis.ts';
import { type Region, WHOLE_FRAME } from '../../engine/image/frame.ts';
import { movingParts, phaseLead, placeWithin, tilesIn } from '../../engine/modal-analysis/parts.ts';
import { type Path, pathOf } from '../../engine/modal-analysis/path.ts';
import type { Place } from '../../engine/modal-analysis/strongest-place.ts';
import { trajectoryOf } from '../../engine/modal-analysis/trajectory.ts';
import type { MotionRecord } from '../../engine/record/record.ts';
import type { Measured, PlaceView } from './messages.ts';

const MOST_PARTS = 4;
/** In a region, only the leading modes are looked for. */
const MOST_MODES_TRIED = 6;

/** `segments` are empty for a clip that was too long to keep, and each place then shows its strongest segment. */
export function describePlaces(
  analysis: Analysis,
  segments: readonly MotionRecord[],
  regions: readonly Region[],
): Measured {
  const { grid, movement, sources, isLive } = analysis;
  if (!grid || !movement) return { analysis, places: [], modePlaces: [] };
  const { modes, transient } = movement;
  const over = (tiles: readonly number[], own?: Path) =>
    trajectoryOf(
      own && (isLive || segments.length === 0) ? [own] : segments.map((record) => pathOf(record, tiles)),
    );
  const viewOf = (name: string, mode: number, place: Place): PlaceView => {
    const { summary, path, isStandIn, place: strongest } = modes[mode];
    // A mode's amplitude is over the whole clip, and a place's over one segment.
    const scale = summary.amplitudePx / strongest.amplitudePx;
    const [x, y] = [place.movement.x, place.movement.y].map(([re, im]) => [scale * re, scale * im] as const);
    const tone = { hz: summary.hz, amplitudePx: scale * place.amplitudePx, x, y };
    return {
      name,
      region: place.region,
      tone,
      trajectory: isStandIn ? trajectoryOf([path]) : over(place.core, place === strongest ? path : undefined),
    };
  };
  const inRegion = (region: Region, at: number): PlaceView => {
    const name = `Region ${at + 1}`;
    for (const [index, mode] of modes.slice(0, MOST_MODES_TRIED).entries()) {
      const place = placeWithin(mode, grid, region);
      if (place && place.amplitudePx > 0.05 * mode.place.amplitudePx) return viewOf(name, index, place);
    }
    return { name, region, trajectory: over(tilesIn(grid, region)) };
  };
  const shown = sources.vibration?.mode;
  const parts = shown && regions.length === 0 ? movingParts(shown, grid, MOST_PARTS) : [];
  const places = [
    ...regions.map(inRegion),
    ...parts.map((part, at) => viewOf(`Part ${at + 1}`, modes.indexOf(shown ?? modes[0]), part)),
  ];
  const reference = places.find(({ tone }) => tone)?.tone;
  const [chest, other] = [sources.breathing, transient ?? sources.vibration];
  return {
    analysis,
    places: places.map((place) => ({
      ...place,
      phase: reference && place.tone?.hz === reference.hz ? phaseLead(place.tone, reference) : undefined,
    })),
    modePlaces: modes.map(({ place }, at) => viewOf('Strongest place', at, place)),
    breathing: chest && {
      name: 'Breathing',
      region: chest.region,
      trajectory: over(chest.tiles, chest.path),
    },
    fallback: other
      ? { name: 'Strongest place', region: other.region, trajectory: over(other.tiles, other.path) }
      : movement.path && {
          name: 'Whole picture',
          region: WHOLE_FRAME,
          trajectory: over([...grid.tiles.keys()], movement.path),
        },
  };
}
