import type { RegionView } from '../../pipeline/meters/messages.ts';
import { formatHz } from '../../text/format.ts';
import { formatLength, formatSpeed } from './units.ts';

type Tone = NonNullable<RegionView['tone']>;

/** The path of one cycle, with a dot at its start. All orbits share one scale. */
function Orbit({ tone: { x, y }, largest }: { tone: Tone; largest: number }) {
  const points = Array.from({ length: 32 }, (_, step) => {
    const turn = (step * Math.PI) / 16;
    return [x, y].map(([re, im]) => (re * Math.cos(turn) - im * Math.sin(turn)) / largest);
  });
  return (
    <svg className="orbit" viewBox="-1.2 -1.2 2.4 2.4" role="img" aria-label="Orbit">
      <path d="M-1.2 0H1.2M0 -1.2V1.2" />
      <polygon points={points.join(' ')} />
      <circle cx={points[0][0]} cy={points[0][1]} r={0.13} />
    </svg>
  );
}

interface MovingRegionsProps {
  movingRegions: readonly RegionView[];
  mmPerPx: number | undefined;
  plotted: number | undefined;
  onPlot(index: number | undefined): void;
}

export function MovingRegions({ movingRegions, mmPerPx, plotted, onPlot }: MovingRegionsProps) {
  const largest = Math.max(...movingRegions.map(({ tone }) => tone?.amplitudePx ?? 0));
  return (
    <ol className="moving-regions" aria-label="Vibrating regions">
      {movingRegions.map(({ tone, phase }, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a region is known by its number
        <li key={at} className="card">
          <div>
            <b>Region {at + 1}</b>
            {tone ? (
              <dl>
                <dt>Frequency</dt>
                <dd>{formatHz(tone.hz)}</dd>
                <dt>Peak x</dt>
                <dd>{formatLength(Math.hypot(...tone.x), mmPerPx)}</dd>
                <dt>Peak y</dt>
                <dd>{formatLength(Math.hypot(...tone.y), mmPerPx)}</dd>
                {mmPerPx && (
                  <>
                    <dt>RMS speed</dt>
                    <dd>{formatSpeed(tone.amplitudePx, tone.hz, mmPerPx)}</dd>
                  </>
                )}
                <dt>Phase</dt>
                <dd>{phase === undefined ? 'unrelated' : `${Math.round(phase) || 0}°`}</dd>
              </dl>
            ) : (
              <p className="note">No steady vibration.</p>
            )}
          </div>
          {tone && (
            <div className="stack">
              <Orbit tone={tone} largest={largest} />
              <button
                type="button"
                aria-label={`Plot region ${at + 1}`}
                aria-pressed={plotted === at}
                onClick={() => onPlot(plotted === at ? undefined : at)}
              >
                Plot
              </button>
            </div>
          )}
        </li>
      ))}
    </ol>
  );
}
