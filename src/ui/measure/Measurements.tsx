import { lazy, Suspense } from 'react';
import { kindFor } from '../../engine/auto/tuning.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useParams } from '../../state/params.ts';
import { MarkerTable } from './MarkerTable.tsx';
import { Places } from './Places.tsx';

const Plots = lazy(() => import('../plots/Plots.tsx'));
const Modes = lazy(() => import('../modes/Modes.tsx'));

export function Measurements() {
  const isVibration = useParams(({ preset }) => kindFor(preset) === 'vibration');
  const isFileOfThing = useAnalysis(
    ({ measured }) => measured && !measured.analysis.isLive && !measured.analysis.hasPerson,
  );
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
    </section>
  );
}
