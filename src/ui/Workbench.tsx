import { lazy, Suspense, useEffect, useRef } from 'react';
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { startMeters, useAnalysis } from '../state/analysis.ts';
import { useComparison } from '../state/comparison.ts';
import { startMarkers } from '../state/markers.ts';
import { useSession } from '../state/session.ts';
import { useSetup } from '../state/setup.ts';
import { Classic } from './controls/Classic.tsx';
import { Panel } from './controls/Panel.tsx';
import { Tuning } from './controls/Tuning.tsx';
import { Finding } from './measure/Finding.tsx';
import { Measurements } from './measure/Measurements.tsx';
import { Readouts } from './measure/Readouts.tsx';
import { ModeBar } from './modes/ModeBar.tsx';
import { Slices } from './picture/Slices.tsx';
import { Stage } from './picture/Stage.tsx';
import { Status } from './picture/Status.tsx';
import { type PanelName, Toolbar } from './picture/Toolbar.tsx';
import { ToolNotes } from './picture/ToolNotes.tsx';
import { Transport } from './picture/Transport.tsx';
import { useRoom } from './picture/useRoom.ts';
import './styles/workbench.css';
import './styles/picture.css';
import './styles/measure.css';
import './styles/modes.css';
import './styles/handover.css';

const Comparison = lazy(() => import('./compare/Comparison.tsx'));

/** Outlives the workbench, so that a panel stays open across a change of camera. */
const usePanel = create<{ open: PanelName | undefined }>(() => ({ open: undefined }));

/** All that shows while a source runs. */
export default function Workbench() {
  const panel = usePanel(({ open }) => open);
  const source = useSession((session) => session.source);
  const isPlain = source?.isPlain;
  const isMeasuring = useAnalysis((state) => state.enabled) && !isPlain;
  // With a marker, its plots matter more than the sliders.
  const isMeasuringFirst = useSetup(({ markers }) => markers.length > 0);
  const compared = useComparison(({ shown }) => shown);
  const failures = useAnalysis((state) => state.failures);
  const stage = useRef<HTMLElement>(null);
  const summary = useRef<HTMLElement>(null);
  useRoom(stage, summary);
  // biome-ignore lint/correctness/useExhaustiveDependencies: each failure calls for a new worker
  useEffect(() => (isMeasuring && source ? startMeters() : undefined), [isMeasuring, source, failures]);
  useEffect(() => source && startMarkers(), [source]);
  // The button that started the source is gone, and the keyboard's place with it.
  useEffect(() => stage.current?.focus({ preventScroll: true }), []);

  const togglePanel = (name: PanelName) => {
    flushSync(() => usePanel.setState({ open: panel === name ? undefined : name }));
    // On a narrow screen it opens below the fold.
    if (matchMedia('(width < 1000px)').matches) document.querySelector('.panel')?.scrollIntoView();
  };
  const toggleFullScreen = () =>
    void (document.fullscreenElement ? document.exitFullscreen() : stage.current?.requestFullscreen?.());
  return (
    <>
      <Suspense>{compared && <Comparison {...compared} />}</Suspense>
      <div
        className="workbench"
        hidden={compared !== undefined}
        data-panel={(!isPlain && panel) || undefined}
      >
        <div className="viewer">
          {!isPlain && <Toolbar panel={panel} onPanel={togglePanel} onFullScreen={toggleFullScreen} />}
          <Stage ref={stage} onFullScreen={toggleFullScreen} />
          <ModeBar />
          <ToolNotes />
          <Transport />
          <section ref={summary} className="card summary" aria-label="Findings">
            {isPlain ? <p>This video is magnified already, and plays as it was saved.</p> : <Finding />}
            {isMeasuring && <Readouts />}
          </section>
          <Slices />
        </div>
        {panel === 'expert' && !isPlain && <Panel />}
        {panel === 'classic' && !isPlain && <Classic />}
        <div className="below" data-measuring={isMeasuringFirst || undefined}>
          {!isPlain && <Tuning />}
          <Status />
          {isMeasuring && <Measurements />}
        </div>
      </div>
    </>
  );
}
