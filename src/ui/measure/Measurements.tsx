import { lazy, Suspense, useState } from 'react';
import { showsMotion } from '../../engine/auto/tuning.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { MovingRegions } from './MovingRegions.tsx';
import { Readouts } from './Readouts.tsx';

const Plots = lazy(() => import('./Plots.tsx'));

/** Undefined until a scale line has a length. */
function useMmPerPx(): number | undefined {
  const { ruler, rulerMm } = useAnalysis();
  const length = useSession(({ stats }) =>
    ruler && stats?.size
      ? Math.hypot((ruler.x2 - ruler.x1) * stats.size.width, (ruler.y2 - ruler.y1) * stats.size.height)
      : 0,
  );
  return rulerMm && length >= 1 ? rulerMm / length : undefined;
}

export function Measurements() {
  const analysis = useAnalysis((state) => state.analysis);
  const showsRegions = useParams(({ settings, regions }) => showsMotion(settings) || regions.length > 1);
  const mmPerPx = useMmPerPx();
  const [plotted, setPlotted] = useState<number>();
  const movingRegions = (showsRegions && analysis?.movingRegions) || [];
  const regionTrace = plotted === undefined ? undefined : movingRegions[plotted]?.trace;
  return (
    <section className="measurements" aria-label="Measurements">
      <Readouts analysis={analysis} mmPerPx={mmPerPx} />
      <div className="card plots">
        <Suspense>
          <Plots trace={regionTrace ?? analysis?.trace} movingRegions={movingRegions} mmPerPx={mmPerPx} />
        </Suspense>
      </div>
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
