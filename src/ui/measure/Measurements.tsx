import { lazy, Suspense, useEffect } from 'react';
import { kindFor } from '../../engine/auto/tuning.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { startModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { MarkerTable } from './MarkerTable.tsx';
import { Places } from './Places.tsx';

const Plots = lazy(() => import('../plots/Plots.tsx'));
const Modes = lazy(() => import('../modes/Modes.tsx'));
const Handover = lazy(() => import('../saving/Handover.tsx'));

export function Measurements() {
  const isVibration = useParams(({ preset }) => kindFor(preset) === 'vibration');
  const isFileOfThing = useAnalysis(
    ({ measured }) => measured && !measured.analysis.isLive && !measured.analysis.hasPerson,
  );
  const source = useSession((session) => session.source);
  const hasModes = isVibration || source?.file !== undefined;
  useEffect(() => (source && hasModes ? startModes() : undefined), [source, hasModes]);
  return (
    <section className="measurements" aria-label="Measurements">
      <Suspense>
        <Plots />
      </Suspense>
      <div className="lists">
        <Suspense>{(isVibration || isFileOfThing) && <Modes />}</Suspense>
        <MarkerTable />
        <Places />
      </div>
      <Suspense>{hasModes && <Handover />}</Suspense>
    </section>
  );
}
