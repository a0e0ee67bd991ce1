import { Fragment } from 'react';
import { useParams } from '../../state/params.ts';
import { useSetup } from '../../state/setup.ts';
import { useTools, useUnits } from '../../state/tools.ts';
import { digits } from '../../text/format.ts';
import { formatFrequency } from '../../text/units.ts';
import { Segments, Switch } from '../fields/choices.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { setShape } from './drawing.ts';
import { phaseColor, useMap } from './map.ts';

const PHASE_KEY = `linear-gradient(90deg, ${[-1, -0.5, 0, 0.5, 1].map((turn) => phaseColor(turn * Math.PI)).join()})`;

function ScaleNote() {
  const rulerMm = useSetup((setup) => setup.rulerMm);
  const { mmPerPx } = useUnits();
  return (
    <div className="hint">
      {mmPerPx ? `A pixel is ${digits(mmPerPx)} mm.` : 'Drag the scale line along something of known size.'}
      <NumberField
        label="Its length"
        unit="mm"
        min={0.001}
        max={1e6}
        value={rulerMm}
        onChange={(mm) => useSetup.setState({ rulerMm: mm })}
      />
      <button type="button" className="offer" onClick={() => setShape('ruler', null)}>
        Remove the scale
      </button>
    </div>
  );
}

function RegionNote() {
  const count = useParams(({ regions }) => regions.length);
  const confine = useParams((params) => params.confine);
  return (
    <div className="hint">
      Signals are looked for in {count > 1 ? 'the regions' : 'the region'} alone.
      <button
        type="button"
        className="offer"
        onClick={() => useParams.setState({ regions: [], confine: false })}
      >
        Remove {count > 1 ? 'the regions' : 'the region'}
      </button>
      <Switch
        label="Confine the effect to region 1"
        checked={confine}
        onChange={(on) => useParams.setState({ confine: on })}
      />
    </div>
  );
}

function MapNote({ kind }: { kind: 'frequency' | 'phase' }) {
  const map = useMap();
  const units = useUnits();
  return (
    <div className="hint">
      <Segments
        label="Map"
        value={kind}
        options={{ frequency: 'Frequency', phase: 'Phase' }}
        onChange={(next) => useTools.setState({ map: next })}
      />
      {map?.cells.length === 0 && 'No place stands out from the noise.'}
      {map?.key?.map(({ hz, color }) => (
        <span key={color} className="swatch">
          <i style={{ background: color }} /> {formatFrequency(hz, units)}
        </span>
      ))}
      {map?.hz && map.cells.length > 0 && (
        <Fragment>
          At {formatFrequency(map.hz, units)}, against the strongest place: −180°
          <i className="phase-key" style={{ background: PHASE_KEY }} /> 180°
        </Fragment>
      )}
    </div>
  );
}

/** What the tools on the picture need or show. */
export function ToolNotes() {
  const { map, showsRuler } = useTools();
  const hasRegions = useParams(({ regions }) => regions.length > 0);
  if (!map && !showsRuler && !hasRegions) return null;
  return (
    <div className="tool-notes">
      {showsRuler && <ScaleNote />}
      {hasRegions && <RegionNote />}
      {map && <MapNote kind={map} />}
    </div>
  );
}
