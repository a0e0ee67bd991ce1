// What the meters found, drawn over the picture.

import { showsMotion } from '../../engine/auto/tuning.ts';
import type { Region } from '../../engine/image/frame.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';

export const boxStyle = ({ x, y, width, height }: Region) => ({
  left: `${100 * x}%`,
  top: `${100 * y}%`,
  width: `${100 * width}%`,
  height: `${100 * height}%`,
});

export const phaseColor = (radians: number): string => `hsl(${35 + (180 * radians) / Math.PI} 100% 58%)`;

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
  const analysis = useAnalysis((state) => state.analysis);
  const isMotion = useParams(({ settings }) => showsMotion(settings));
  const hasRegions = useParams(({ regions }) => regions.length > 0);
  const isModeShown = useModes(({ look }) => look !== undefined);
  if (!analysis || isModeShown) return null;
  const { map, skin, faces, movingRegions } = analysis;
  return (
    <>
      <svg className="overlay" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
        {map?.cells.map(({ strength, phase, ...cell }) => (
          <rect key={`${cell.x},${cell.y}`} {...cell} fill={phaseColor(phase)} opacity={0.7 * strength} />
        ))}
        {!isMotion && <path className="skin" d={outline(skin)} />}
      </svg>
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
            onClick={() => useParams.setState({ regions: [headAround(face)] })}
          />
        ))}
      {isMotion &&
        !hasRegions &&
        movingRegions.map(({ region }, at) => (
          <div key={Object.values(region).join()} className="box found" style={boxStyle(region)} aria-hidden>
            <span>{at + 1}</span>
          </div>
        ))}
    </>
  );
}
