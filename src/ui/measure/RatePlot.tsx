import { useMemo } from 'react';
import { useAnalysis } from '../../state/analysis.ts';
import { download, fileStem } from '../../state/download.ts';
import { rateCsv } from '../../text/csv.ts';
import { Chart } from './Chart.tsx';

export function RatePlot() {
  const rates = useAnalysis(({ analysis }) => analysis?.pulseRates);
  const data = useMemo(
    () => [
      Float64Array.from(rates ?? [], ({ seconds }) => seconds),
      Float64Array.from(rates ?? [], ({ hz }) => 60 * hz),
    ],
    [rates],
  );
  if (!rates || rates.length < 2) return null;
  const save = () => download(new Blob([rateCsv(rates)], { type: 'text/csv' }), `${fileStem()}-pulse.csv`);
  return (
    <figure>
      <figcaption>
        <b>Over time</b> <span className="note">Beats a minute</span>
        <button type="button" className="quiet" aria-label="Save beats a minute as CSV" onClick={save}>
          CSV
        </button>
      </figcaption>
      <Chart data={data} xUnit="s" leastSpan={16} />
    </figure>
  );
}
