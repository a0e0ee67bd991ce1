import { X } from 'lucide-react';
import { mean } from '../../engine/signal/statistics.ts';
import { changeMarker, useMarkers } from '../../state/markers.ts';
import { useSetup } from '../../state/setup.ts';
import { useTools, useUnits } from '../../state/tools.ts';
import { describeGaps, isBlank, type NamedMarker, NOTHING_TO_FOLLOW } from '../../text/markers.ts';
import { LONGEST } from '../../text/setup.ts';
import { formatLength } from '../../text/units.ts';
import { Switch } from '../fields/choices.tsx';
import { IconButton } from '../fields/IconButton.tsx';
import { Figures } from '../fields/Table.tsx';
import { PlaceCard, toneRows } from './PlaceCard.tsx';

/** Samples at each end of a track that are averaged, as a share of it. */
const END_SHARE = 0.03;

/** How far a track ends from where it began. NaN along an axis that was never seen. */
function shiftOf(values: Float64Array): number {
  const known = values.filter((value) => !Number.isNaN(value));
  const count = Math.ceil(END_SHARE * known.length);
  return mean(known.subarray(-count)) - mean(known.subarray(0, count));
}

function Readings({ marker }: { marker: NamedMarker }) {
  const units = useUnits();
  const { trajectory, tone, isWhole, aloneAxis, gaps, isReference } = marker;
  if (isBlank(marker) && !gaps.reference) return <p className="note warning">{NOTHING_TO_FOLLOW}</p>;
  const lost = describeGaps(gaps, trajectory.x.length);
  const shifts = (['x', 'y'] as const).map((axis) => {
    // Digits past a thousandth of a pixel are the tracker's noise, and a zero has no sign.
    const px = Math.round(1000 * shiftOf(trajectory[axis])) / 1000;
    return `${axis} ${Number.isNaN(px) ? 'unknown' : formatLength(px || 0, units)}`;
  });
  const figures = isWhole
    ? [...toneRows(tone, units, aloneAxis), ...(tone ? [] : [['Ends at', shifts.join(', ')]])]
    : [];
  return (
    <div>
      {isReference && (
        <p className="note">Its movement is taken for the camera’s, and out of the other markers.</p>
      )}
      <Figures rows={[...(isReference ? [] : figures), ...(lost ? [['Lost in', lost]] : [])]} />
      {!isWhole && (
        <p className="note">
          Too many gaps for an amplitude. Trim the clip, or pause in a gap and drag the marker to its place.
        </p>
      )}
    </div>
  );
}

/** A reference has no movement of its own to plot, so the plot goes to a marker that has. */
function setReference(index: number, isReference: boolean): void {
  changeMarker(index, { isReference });
  const other = useSetup.getState().markers.findIndex((marker) => !marker.isReference);
  if (isReference && other >= 0) useTools.setState({ plotted: `Marker ${other + 1}` });
}

export function MarkerCard({
  index,
  followed,
  largest,
}: {
  index: number;
  followed?: NamedMarker;
  largest: number;
}) {
  const markers = useSetup((setup) => setup.markers);
  const { movements, progress } = useMarkers();
  const { name = '', isReference = false, corrections = [] } = markers[index];
  return (
    <PlaceCard
      name={`Marker ${index + 1}`}
      orbit={followed && !isReference ? movements[index].tone : undefined}
      largest={largest}
      title={
        <input
          className="name"
          aria-label={`Name of marker ${index + 1}`}
          placeholder="Name it"
          maxLength={LONGEST.name}
          value={name}
          onChange={({ target }) => changeMarker(index, { name: target.value })}
        />
      }
      tools={
        <IconButton label={`Remove marker ${index + 1}`} icon={X} onClick={() => changeMarker(index, null)} />
      }
      footer={
        <>
          {corrections.length > 0 && (
            <div className="heading note">
              Corrected by hand in {corrections.length} {corrections.length > 1 ? 'frames' : 'frame'}
              <button
                type="button"
                className="offer"
                onClick={() => changeMarker(index, { corrections: corrections.slice(0, -1) })}
              >
                Undo the last
              </button>
            </div>
          )}
          {(markers.length > 1 || isReference) && (
            <Switch
              label="Still reference"
              checked={isReference}
              onChange={(on) => setReference(index, on)}
            />
          )}
        </>
      }
    >
      {followed && progress === undefined ? (
        <Readings marker={followed} />
      ) : (
        <progress aria-label="Following the marker" value={progress} />
      )}
    </PlaceCard>
  );
}
