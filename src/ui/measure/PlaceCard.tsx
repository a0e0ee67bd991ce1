import type { ReactNode } from 'react';
import type { Tone } from '../../engine/modal-analysis/marker-movement.ts';
import { size } from '../../engine/signal/tone.ts';
import { useTools } from '../../state/tools.ts';
import {
  amplitudeScale,
  formatAmplitude,
  formatFrequency,
  formatLength,
  type Units,
} from '../../text/units.ts';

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

export function toneRows(tone: Tone | undefined, units: Units, aloneAxis?: string): string[][] {
  if (!tone) return [['Frequency', 'none stands out']];
  const factor = amplitudeScale({ ...units, mmPerPx: 1 });
  const byAxis = (['x', 'y'] as const).map(
    (axis) => `${axis} ${formatLength(factor * size(tone[axis]), units)}`,
  );
  return [
    [units.frequency === 'period' ? 'Period' : 'Frequency', formatFrequency(tone.hz, units)],
    aloneAxis
      ? [`Along ${aloneAxis}`, formatAmplitude(tone.amplitudePx, units)]
      : ['Amplitude', formatAmplitude(tone.amplitudePx, units)],
    aloneAxis ? [`Along ${aloneAxis === 'x' ? 'y' : 'x'}`, 'unknown'] : ['By axis', byAxis.join(', ')],
  ];
}

interface PlaceCardProps {
  name: string;
  orbit: Tone | undefined;
  largest: number;
  /** Beside the name, after the Plot button, and under the figures. */
  title?: ReactNode;
  tools?: ReactNode;
  footer?: ReactNode;
  children: ReactNode;
}

export function PlaceCard({ name, orbit, largest, title, tools, footer, children }: PlaceCardProps) {
  const isPlotted = useTools(({ plotted }) => plotted === name);
  return (
    <li className="card">
      <div className="heading">
        <b>{name}</b>
        {title}
        <div className="group">
          <button
            type="button"
            className="offer"
            aria-label={`Plot ${name.toLowerCase()}`}
            aria-pressed={isPlotted}
            onClick={() => useTools.setState({ plotted: isPlotted ? undefined : name })}
          >
            Plot
          </button>
          {tools}
        </div>
      </div>
      <div className="heading">
        {children}
        {orbit && <Orbit tone={orbit} largest={largest} />}
      </div>
      {footer}
    </li>
  );
}
