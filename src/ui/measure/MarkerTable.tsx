import { useMemo } from 'react';
import { useAnalysis } from '../../state/analysis.ts';
import { downloadCsv } from '../../state/download.ts';
import { useMarkers, useNamedMarkers } from '../../state/markers.ts';
import { useSetup } from '../../state/setup.ts';
import { useUnits } from '../../state/tools.ts';
import { csvText } from '../../text/csv.ts';
import { describeAngles, markerTable } from '../../text/markers.ts';
import { formatFrequency } from '../../text/units.ts';
import { SaveButton } from '../fields/SaveButton.tsx';
import { Table } from '../fields/Table.tsx';
import { useModeInBand } from '../plots/trace.ts';

/** All markers at the chosen mode's frequency. */
export function MarkerTable() {
  const markers = useNamedMarkers();
  const isYUp = useSetup((setup) => setup.isYUp);
  const units = useUnits();
  const index = Math.max(0, useModeInBand());
  const modeHz = useAnalysis(({ measured }) => measured?.analysis.movement?.modes[index]?.summary.hz);
  const moving = markers.filter(({ isReference }) => !isReference);
  const hz = moving.length > 1 ? (modeHz ?? moving.find(({ tone }) => tone)?.tone?.hz) : undefined;
  const rows = useMemo(() => (hz ? markerTable(markers, hz, units) : undefined), [markers, hz, units]);
  const isStale = useMarkers(({ progress }) => progress !== undefined);
  if (!hz || !rows || isStale) return null;
  return (
    <div className="card marker-table">
      <div className="heading">
        <p>
          <b>Markers at {formatFrequency(hz, units)}</b>{' '}
          <span className="note">Choose a mode for another frequency</span>
        </p>
        <SaveButton name="markers" format="CSV" onClick={() => downloadCsv(csvText(rows), 'markers')} />
      </div>
      <Table label="Markers at one frequency" rows={rows} />
      <p className="note">{describeAngles(isYUp)}</p>
    </div>
  );
}
