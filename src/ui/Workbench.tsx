import { useEffect, useRef } from 'react';
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { startMeters, useAnalysis } from '../state/analysis.ts';
import { useSession } from '../state/session.ts';
import { Panel } from './controls/Panel.tsx';
import { Tuning } from './controls/Tuning.tsx';
import { Finding } from './measure/Finding.tsx';
import { Measurements } from './measure/Measurements.tsx';
import { Readouts } from './measure/Readouts.tsx';
import { ModeBar } from './modes/ModeBar.tsx';
import { Slices } from './picture/Slices.tsx';
import { Stage } from './picture/Stage.tsx';
import { Status } from './picture/Status.tsx';
import { Toolbar } from './picture/Toolbar.tsx';
import { Transport } from './picture/Transport.tsx';
import { useRoom } from './picture/useRoom.ts';
import { useWakeLock } from './shell/useWakeLock.ts';
import './styles/workbench.css';
import './styles/picture.css';
import './styles/measure.css';
import './styles/modes.css';

/** Outlives the workbench, so that the panel stays open across a change of camera. */
const usePanel = create(() => ({ isOpen: false }));

/** All that shows while a source runs. */
export default function Workbench() {
  const isPanelOpen = usePanel(({ isOpen }) => isOpen);
  const source = useSession((session) => session.source);
  const isMeasuring = useAnalysis((state) => state.enabled);
  const failures = useAnalysis((state) => state.failures);
  useWakeLock();
  const stage = useRef<HTMLElement>(null);
  const summary = useRef<HTMLElement>(null);
  useRoom(stage, summary);
  // biome-ignore lint/correctness/useExhaustiveDependencies: each failure calls for a new worker
  useEffect(() => (isMeasuring && source ? startMeters() : undefined), [isMeasuring, source, failures]);
  // The button that started the source is gone, and the keyboard's place with it.
  useEffect(() => stage.current?.focus({ preventScroll: true }), []);

  const togglePanel = () => {
    flushSync(() => usePanel.setState({ isOpen: !isPanelOpen }));
    // On a narrow screen it opens below the fold.
    document.querySelector('.panel summary')?.scrollIntoView({ block: 'nearest' });
  };
  const toggleFullScreen = () =>
    void (document.fullscreenElement ? document.exitFullscreen() : stage.current?.requestFullscreen?.());
  return (
    <div className="workbench" data-panel={isPanelOpen || undefined}>
      <div className="viewer">
        <Toolbar isPanelOpen={isPanelOpen} onPanel={togglePanel} onFullScreen={toggleFullScreen} />
        <Stage ref={stage} />
        <ModeBar />
        <Transport />
        <section ref={summary} className="card summary" aria-label="Findings">
          <Finding />
          {isMeasuring && <Readouts />}
        </section>
        <Slices />
        <Tuning />
        <Status />
      </div>
      {isPanelOpen && <Panel />}
      {isMeasuring && <Measurements />}
    </div>
  );
}
