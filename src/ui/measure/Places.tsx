import { X } from 'lucide-react';
import { showsMotion } from '../../engine/settings/schema.ts';
import { mean } from '../../engine/signal/statistics.ts';
import { size } from '../../engine/signal/tone.ts';
import type { PlaceView } from '../../pipeline/meters/messages.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { changeMarker, useMarkers } from '../../state/markers.ts';
import { useParams } from '../../state/params.ts';
import { useSetup } from '../../state/setup.ts';
import { useTools, useUnits } from '../../state/tools.ts';
import { formatDegrees } from '../../text/format.ts';
import { amplitudeScale, formatAmplitude, formatFrequency, formatLength } from '../../text/units.ts';
import { Switch } from '../fields/choices.tsx';
import { IconButton } from '../fields/IconButton.tsx';

type Tone = NonNullable<PlaceView['tone']>;

/** Samples at each end of a track that are averaged, as a share of it. */
const END_SHARE = 0.03;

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

/** How far a track ends from where it began. NaN along an axis that was never seen. */
function shiftOf(values: Float64Array): number {
  const known = values.filter((value) => !Number.isNaN(value));
  const count = Math.ceil(END_SHARE * known.length);
  return mean(known.subarray(-count)) - mean(known.subarray(0, count));
}

function Figures({ place: { tone, phase, trajectory }, isMarker }: { place: PlaceView; isMarker: boolean }) {
  const units = useUnits();
  const { x, y } = trajectory;
  const shifts = [x, y].map(shiftOf);
  const lost = x.filter((value, at) => Number.isNaN(value) && Number.isNaN(y[at])).length;
  if (isMarker && shifts.every(Number.isNaN))
    return <p className="note warning">Nothing to follow here. Move it to a corner or a mark.</p>;
  const along = (values: number[], write: (value: number) => string) =>
    values
      .map((value, at) => `${'xy'[at]} ${Number.isNaN(shifts[at]) ? 'unknown' : write(value)}`)
      .join(', ');
  const factor = amplitudeScale({ ...units, mmPerPx: 1 });
  const rows = [
    ['Frequency', tone ? formatFrequency(tone.hz, units) : 'none stands out'],
    tone && ['Amplitude', formatAmplitude(tone.amplitudePx, units)],
    tone && ['By axis', along([tone.x, tone.y].map(size), (px) => formatLength(factor * px, units))],
    tone && ['Phase', phase === undefined ? 'unrelated' : formatDegrees(phase)],
    isMarker && !tone && ['Ends at', along(shifts, (px) => formatLength(px, units))],
    isMarker && lost > 0 && ['Lost in', `${lost} of ${x.length} frames`],
  ].filter((row) => Array.isArray(row));
  return (
    <dl>
      {rows.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A reference has no movement of its own to plot, so the plot goes to a marker that has. */
function setReference(index: number, isReference: boolean): void {
  changeMarker(index, { isReference });
  const other = useSetup.getState().markers.findIndex((marker) => !marker.isReference);
  if (isReference && other >= 0) useTools.setState({ plotted: `Marker ${other + 1}` });
}

/** The markers, and the regions or the parts that were found. */
export function Places() {
  const markers = useSetup((setup) => setup.markers);
  const { views, progress } = useMarkers();
  const found = useAnalysis(({ measured }) => measured?.places);
  const showsFound = useParams(
    ({ settings, regions }) =>
      regions.length > 1 || (showsMotion(settings) && (regions.length > 0 || markers.length === 0)),
  );
  const plotted = useTools((tools) => tools.plotted);
  const cards = [
    ...markers.map((marker, index) => ({
      name: `Marker ${index + 1}`,
      place: views.at(index),
      marker,
      index,
    })),
    ...((showsFound && found) || []).map((place) => ({
      name: place.name,
      place,
      marker: undefined,
      index: 0,
    })),
  ];
  if (cards.length === 0) return null;
  const largest = Math.max(...cards.map(({ place }) => place?.tone?.amplitudePx ?? 0));
  return (
    <ol className="places" aria-label="Places">
      {cards.map(({ name, place, marker, index }) => (
        <li key={name} className="card">
          <div className="heading">
            <b>{name}</b>
            <div className="group">
              <button
                type="button"
                className="offer"
                aria-label={`Plot ${name.toLowerCase()}`}
                aria-pressed={plotted === name}
                onClick={() => useTools.setState({ plotted: plotted === name ? undefined : name })}
              >
                Plot
              </button>
              {marker && (
                <IconButton
                  label={`Remove ${name.toLowerCase()}`}
                  icon={X}
                  onClick={() => changeMarker(index, null)}
                />
              )}
            </div>
          </div>
          <div className="heading">
            {!place && <progress aria-label="Following the marker" value={progress} />}
            {place && marker?.isReference && (
              <p className="note">Its movement is taken for the camera’s, and out of the other markers.</p>
            )}
            {place && !marker?.isReference && <Figures place={place} isMarker={marker !== undefined} />}
            {place?.tone && <Orbit tone={place.tone} largest={largest} />}
          </div>
          {marker && markers.length > 1 && (
            <Switch
              label="Still reference"
              checked={marker.isReference ?? false}
              onChange={(isReference) => setReference(index, isReference)}
            />
          )}
        </li>
      ))}
    </ol>
  );
}
