import { lazy, Suspense, useState } from 'react';
import { kindFor, showsMotion } from '../../engine/auto/tuning.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useParams } from '../../state/params.ts';
import { MovingRegions } from './MovingRegions.tsx';
import { useMmPerPx } from './units.ts';

const Plots = lazy(() => import('./Plots.tsx'));
const Modes = lazy(() => import('../modes/Modes.tsx'));

export function Measurements() {
  const analysis = useAnalysis((state) => state.analysis);
  const showsRegions = useParams(({ settings, regions }) => showsMotion(settings) || regions.length > 1);
  const showsModes = useParams(({ preset }) => kindFor(preset) === 'vibration');
  const mmPerPx = useMmPerPx();
  const [plotted, setPlotted] = useState<number>();
  const movingRegions = (showsRegions && analysis?.movingRegions) || [];
  const regionTrace = plotted === undefined ? undefined : movingRegions[plotted]?.trace;
  return (
    <section className="measurements" aria-label="Measurements">
      <div className="card plots">
        <Suspense>
          <Plots trace={regionTrace ?? analysis?.trace} movingRegions={movingRegions} mmPerPx={mmPerPx} />
        </Suspense>
      </div>
      <Suspense>{showsModes && <Modes />}</Suspense>
      {movingRegions.length > 0 && (
        <MovingRegions
          movingRegions={movingRegions}
          mmPerPx={mmPerPx}
          plotted={plotted}
          onPlot={setPlotted}
        />
      )}
    </section>
  );
}
