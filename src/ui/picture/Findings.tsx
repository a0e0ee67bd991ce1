// What the meters found, drawn over the picture.

import { showsMotion } from '../../engine/auto/tuning.ts';
import type { Region } from '../../engine/image/frame.ts';
import { useAnalysis } from '../../state/analysis.ts';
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

export function Findings() {
  const analysis = useAnalysis((state) => state.analysis);
  const isMotion = useParams(({ settings }) => showsMotion(settings));
  const hasRegions = useParams(({ regions }) => regions.length > 0);
  if (!analysis) return null;
  const { map, skin, movingRegions } = analysis;
  return (
    <>
      <svg className="overlay" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
        {map?.cells.map(({ strength, phase, ...cell }) => (
          <rect key={`${cell.x},${cell.y}`} {...cell} fill={phaseColor(phase)} opacity={0.7 * strength} />
        ))}
        {!isMotion && <path className="skin" d={outline(skin)} />}
      </svg>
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
