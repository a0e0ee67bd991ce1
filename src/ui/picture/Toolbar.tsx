import {
  Aperture,
  Circle,
  CircleStop,
  Download,
  Eraser,
  Grid3x3,
  Maximize,
  Ruler,
  ScanLine,
  SlidersHorizontal,
  SquareDashed,
  SwitchCamera,
} from 'lucide-react';
import { useState } from 'react';
import { useAnalysis } from '../../state/analysis.ts';
import { flipCamera, useCameraState } from '../../state/camera.ts';
import { saveSnapshot } from '../../state/download.ts';
import { useParams } from '../../state/params.ts';
import { record, stopSaving, useSaving } from '../../state/saving.ts';
import { useSession } from '../../state/session.ts';
import { MOST_REGIONS, VIEWS } from '../../text/link.ts';
import { Segments } from '../fields/choices.tsx';
import { IconButton } from '../fields/IconButton.tsx';
import { ExportDialog } from '../saving/ExportDialog.tsx';
import { useShortcuts } from '../shell/useShortcuts.ts';
import { addRegion, toggleLine } from './drawing.ts';

const VIEW_NAMES = { side: 'Side by side', wipe: 'Wipe', amplified: 'Result', change: 'Change' };

/** A mode's loop lies over the amplified picture. */
const saveFrame = () =>
  saveSnapshot(document.querySelector<HTMLCanvasElement>('.mode-loop canvas') ?? undefined);

function RecordButton() {
  const kind = useSaving(({ job }) => job?.kind);
  const isReady = useSession(({ stats }) => Boolean(stats?.measuredFps));
  const toggle = () => (kind ? stopSaving() : void record());
  useShortcuts({ r: toggle });
  const Icon = kind ? CircleStop : Circle;
  return (
    <button type="button" className="record" disabled={!isReady} onClick={toggle}>
      <Icon size={14} aria-hidden /> {kind === 'record' ? 'Stop recording' : 'Record'}
    </button>
  );
}

function ExportButton() {
  const [isOpen, setOpen] = useState(false);
  const isBusy = useSaving(({ job }) => job !== undefined);
  const video = useSession((session) => session.video);
  return (
    <>
      <button type="button" disabled={isBusy} onClick={() => setOpen(true)}>
        <Download size={15} aria-hidden /> Export
      </button>
      {isOpen && video && <ExportDialog video={video} onClose={() => setOpen(false)} />}
    </>
  );
}

export function Toolbar({
  isPanelOpen,
  onPanel,
  onFullScreen,
}: {
  isPanelOpen: boolean;
  onPanel(): void;
  onFullScreen(): void;
}) {
  const view = useParams((params) => params.view);
  const regions = useParams((params) => params.regions.length);
  const isFile = useSession(({ source }) => source?.kind === 'file');
  const isCamera = useSession(({ source }) => source?.kind === 'camera');
  const canFlip = useCameraState(({ facing }) => facing !== undefined) && isCamera;
  const { map, slice, ruler } = useAnalysis();
  const nextView = () => useParams.setState({ view: VIEWS[(VIEWS.indexOf(view) + 1) % VIEWS.length] });
  useShortcuts({ v: nextView, f: onFullScreen, c: onPanel, s: saveFrame });
  return (
    <div className="toolbar">
      <Segments
        label="View"
        value={view}
        options={VIEW_NAMES}
        onChange={(next) => useParams.setState({ view: next })}
      />
      <div className="group">
        <IconButton
          label="Add a region"
          icon={SquareDashed}
          disabled={regions === MOST_REGIONS}
          onClick={addRegion}
        />
        {regions > 0 && (
          <IconButton
            label="Remove the regions"
            icon={Eraser}
            onClick={() => useParams.setState({ regions: [] })}
          />
        )}
        <IconButton
          label="Space-time slice"
          icon={ScanLine}
          aria-pressed={slice !== null}
          onClick={() => toggleLine('slice')}
        />
        <IconButton
          label="Scale from a known length"
          icon={Ruler}
          aria-pressed={ruler !== null}
          onClick={() => toggleLine('ruler')}
        />
        <IconButton
          label="Map of the band"
          icon={Grid3x3}
          aria-pressed={map}
          onClick={() => useAnalysis.setState({ map: !map, enabled: true })}
        />
        <IconButton label="Save frame as PNG" icon={Aperture} onClick={saveFrame} />
        <IconButton label="Full screen" icon={Maximize} onClick={onFullScreen} />
      </div>
      <div className="group end">
        {canFlip && (
          <IconButton label="Switch between front and back camera" icon={SwitchCamera} onClick={flipCamera} />
        )}
        {isFile ? <ExportButton /> : <RecordButton />}
        <button type="button" aria-expanded={isPanelOpen} onClick={onPanel}>
          <SlidersHorizontal size={15} aria-hidden /> Controls
        </button>
      </div>
    </div>
  );
}
