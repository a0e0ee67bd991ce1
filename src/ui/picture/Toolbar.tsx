import {
  Aperture,
  AudioWaveform,
  Circle,
  CircleStop,
  Crosshair,
  Download,
  Grid3x3,
  Link,
  Ruler,
  ScanLine,
  SlidersHorizontal,
  SquareDashed,
  SwitchCamera,
} from 'lucide-react';
import { useState } from 'react';
import { showsMotion } from '../../engine/settings/schema.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { flipCamera, useCameraState } from '../../state/camera.ts';
import { saveSnapshot } from '../../state/download.ts';
import { addMarker } from '../../state/markers.ts';
import { notify } from '../../state/notices.ts';
import { currentLink, useParams } from '../../state/params.ts';
import { record, stopSaving, useSaving } from '../../state/saving.ts';
import { useSession } from '../../state/session.ts';
import { useTools } from '../../state/tools.ts';
import { MOST_REGIONS, VIEWS } from '../../text/link.ts';
import { Segments } from '../fields/choices.tsx';
import { IconButton, ToolButton } from '../fields/IconButton.tsx';
import { ExportDialog } from '../saving/ExportDialog.tsx';
import { useShortcuts } from '../shell/useShortcuts.ts';
import { addRegion, toggleRuler, toggleSlice } from './drawing.ts';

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

function CopyLink() {
  const [copied, setCopied] = useState('');
  const link = useParams(currentLink);
  const copy = () =>
    navigator.clipboard.writeText(link).then(
      () => setCopied(link),
      () => notify('link', `The browser refused to copy. The link is ${link}`),
    );
  return (
    <ToolButton icon={Link} title="A link to these settings. It holds no video." onClick={copy}>
      {copied === link ? 'Copied' : 'Copy link'}
    </ToolButton>
  );
}

export type PanelName = 'classic' | 'expert';

interface ToolbarProps {
  panel: PanelName | undefined;
  onPanel(name: PanelName): void;
  onFullScreen(): void;
}

export function Toolbar({ panel, onPanel, onFullScreen }: ToolbarProps) {
  const view = useParams((params) => params.view);
  const regions = useParams((params) => params.regions.length);
  const isFile = useSession(({ source }) => source?.kind === 'file');
  const isCamera = useSession(({ source }) => source?.kind === 'camera');
  const canFlip = useCameraState(({ facing }) => facing !== undefined) && isCamera;
  const { map, slice, showsRuler } = useTools();
  const nextView = () => useParams.setState({ view: VIEWS[(VIEWS.indexOf(view) + 1) % VIEWS.length] });
  const toggleMap = () => {
    useTools.setState({
      map: map ? undefined : showsMotion(useParams.getState().settings) ? 'frequency' : 'phase',
    });
    useAnalysis.setState({ enabled: true });
  };
  useShortcuts({ v: nextView, f: onFullScreen, c: () => onPanel('expert'), s: saveFrame });
  return (
    <div className="toolbar">
      <Segments
        label="View"
        value={view}
        options={VIEW_NAMES}
        onChange={(next) => useParams.setState({ view: next })}
      />
      <div className="group tools">
        <ToolButton
          icon={Crosshair}
          title="Follow a part: or click it in the picture"
          onClick={() => addMarker({ x: 0.5, y: 0.5 })}
        >
          Marker
        </ToolButton>
        <ToolButton
          icon={SquareDashed}
          title="Look in one area: or drag over it"
          disabled={regions === MOST_REGIONS}
          onClick={addRegion}
        >
          Region
        </ToolButton>
        <ToolButton
          icon={Ruler}
          title="Millimeters from a known length"
          aria-pressed={showsRuler}
          data-closes-on-escape={showsRuler || undefined}
          onClick={toggleRuler}
        >
          Scale
        </ToolButton>
        <ToolButton
          icon={ScanLine}
          title="A line of pixels over time"
          aria-pressed={slice !== null}
          data-closes-on-escape={slice !== null || undefined}
          onClick={toggleSlice}
        >
          Slice
        </ToolButton>
        <ToolButton
          icon={Grid3x3}
          title="Color each place by its frequency or phase"
          aria-pressed={map !== undefined}
          data-closes-on-escape={map !== undefined || undefined}
          onClick={toggleMap}
        >
          Map
        </ToolButton>
      </div>
      <div className="group tools end">
        <ToolButton icon={Aperture} title="Save this frame as PNG" onClick={saveFrame}>
          Snapshot
        </ToolButton>
        <CopyLink />
      </div>
      <div className="group actions">
        {canFlip && (
          <IconButton label="Switch between front and back camera" icon={SwitchCamera} onClick={flipCamera} />
        )}
        {isFile ? <ExportButton /> : <RecordButton />}
        <button type="button" aria-expanded={panel === 'classic'} onClick={() => onPanel('classic')}>
          <AudioWaveform size={15} aria-hidden /> Classic
        </button>
        <button type="button" aria-expanded={panel === 'expert'} onClick={() => onPanel('expert')}>
          <SlidersHorizontal size={15} aria-hidden /> Controls
        </button>
      </div>
    </div>
  );
}
