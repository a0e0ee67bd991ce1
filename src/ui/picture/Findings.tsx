// What the meters found, drawn over the picture.

import type { Region } from '../../engine/image/frame.ts';
import { showsMotion } from '../../engine/settings/schema.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { useSetup } from '../../state/setup.ts';
import { boxStyle } from './drawing.ts';
import { useMap } from './map.ts';

/** The edges that only one of the cells has. */
function outline(cells: readonly Region[]): string {
  const edges = new Set<string>();
  for (const { x, y, width, height } of cells) {
    const [left, top, right, bottom] = [x, y, x + width, y + height].map((edge) => edge.toFixed(4));
    for (const edge of [
      `M${left} ${top}H${right}`,
      `M${left} ${bottom}H${right}`,
      `M${left} ${top}V${bottom}`,
      `M${right} ${top}V${bottom}`,
    ]) {
      if (!edges.delete(edge)) edges.add(edge);
    }
  }
  return [...edges].join('');
}

/** With room for the brow, the neck and some movement. */
function headAround({ x, y, width, height }: Region): Region {
  const [left, top] = [Math.max(0, x - 0.4 * width), Math.max(0, y - 0.6 * height)];
  return { x: left, y: top, width: Math.min(1 - left, 1.8 * width), height: Math.min(1 - top, 2.2 * height) };
}

export function Findings() {
  const measured = useAnalysis((state) => state.measured);
  const isMotion = useParams(({ settings }) => showsMotion(settings));
  const isGathering = useParams(({ auto }) => auto === 'gathering');
  const hasRegions = useParams(({ regions }) => regions.length > 0);
  const hasMarkers = useSetup(({ markers }) => markers.length > 0);
  const isModeShown = useModes(({ look }) => look !== undefined);
  const map = useMap();
  if (!measured || isModeShown) return null;
  const { faces = [], skin = [] } = measured.analysis.person ?? {};
  return (
    <>
      <svg className="overlay" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
        {map?.cells.map(({ tile, strength, value }) => (
          <rect
            key={tile}
            {...measured.analysis.grid?.tiles[tile]}
            fill={map.colorOf(value)}
            opacity={0.2 + 0.5 * strength}
          />
        ))}
        {!isMotion && <path className="skin" d={outline(skin)} />}
      </svg>
      {isGathering && faces.length === 1 && (
        <div className="box face" style={boxStyle(faces[0])} aria-hidden />
      )}
      {!isMotion &&
        faces.length > 1 &&
        faces.map((face, at) => (
          <button
            // biome-ignore lint/suspicious/noArrayIndexKey: a face is known by its number
            key={at}
            type="button"
            className="face"
            aria-label={`Follow face ${at + 1}`}
            title="Follow this face"
            aria-pressed={at === 0}
            style={boxStyle(face)}
            onClick={() => useParams.setState({ regions: [headAround(face)], confine: true })}
          />
        ))}
      {isMotion &&
        !hasRegions &&
        !hasMarkers &&
        !map &&
        measured.places.map(({ name, region }, at) => (
          <div key={name} className="box found" style={boxStyle(region)} aria-hidden>
            <span>{at + 1}</span>
          </div>
        ))}
    </>
  );
}
