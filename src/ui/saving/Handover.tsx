import { useState } from 'react';
import { useAnalysis } from '../../state/analysis.ts';
import { closeComparison, useComparison } from '../../state/comparison.ts';
import { download, fileStem } from '../../state/download.ts';
import { useMarkers, useNamedMarkers } from '../../state/markers.ts';
import { saveWith, useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { currentSetup } from '../../state/setup.ts';
import { saveStudy } from '../../state/study.ts';
import { useUnits } from '../../state/tools.ts';
import { originOf } from '../../text/report/origin.ts';
import { CompareDialog } from '../compare/CompareDialog.tsx';
import { useModeInBand } from '../plots/trace.ts';
import { ProblemNote } from '../shell/ProblemNote.tsx';
import { Notes } from './Notes.tsx';

/** Work that can be handed in: a comparison, a report and a study. */
export default function Handover() {
  const source = useSession((session) => session.source);
  const [markers, units, index] = [useNamedMarkers(), useUnits(), useModeInBand()];
  const modes = useAnalysis(({ measured, progress }) =>
    progress === undefined ? measured?.analysis.movement?.modes : undefined,
  );
  const isFollowing = useMarkers(({ progress }) => progress !== undefined);
  const isBusy = useModes(({ progress, isSaving }) => progress !== undefined || isSaving);
  const progress = useComparison((state) => state.progress);
  const [isChoosing, setChoosing] = useState(false);
  const saveReport = () => {
    const { video, playback } = useSession.getState();
    const origin = originOf(source?.label ?? '', video, useParams.getState().settings.captureFps);
    const report = {
      ...origin,
      setup: currentSetup(playback.range),
      units,
      markers,
      fitsHz: useModes.getState().fitsHz,
      hz: modes?.[index]?.summary.hz,
    };
    const name = `${fileStem()}-modes.html`;
    return saveWith(async (client) =>
      download(new Blob([await client.call('report', report)], { type: 'text/html' }), name),
    );
  };
  const hasFindings = modes !== undefined && modes.length + markers.length > 0;
  return (
    <section className="card handover" aria-label="Hand in">
      <div className="row">
        {source?.file && (
          <button
            type="button"
            title="With a second clip, such as one after a repair"
            disabled={progress !== undefined}
            onClick={() => setChoosing(true)}
          >
            Compare
          </button>
        )}
        <button type="button" disabled={!hasFindings || isFollowing || isBusy} onClick={saveReport}>
          Save report
        </button>
        {source?.file && (
          <button type="button" title="All but the video, to reopen or to send" onClick={saveStudy}>
            Save study
          </button>
        )}
        {progress !== undefined && (
          <>
            <progress aria-label="Comparing" value={progress} />
            <button type="button" className="quiet" data-closes-on-escape onClick={closeComparison}>
              Cancel
            </button>
          </>
        )}
      </div>
      <Notes />
      <ProblemNote place="handover" />
      {isChoosing && <CompareDialog onClose={() => setChoosing(false)} />}
    </section>
  );
}
