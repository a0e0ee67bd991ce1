import type { Curve } from '../../engine/signal/curve-fit.ts';
import { CURVE_NAMES, type DescribedFit, type FitChoice } from '../../text/fit.ts';
import type { Range } from '../../text/plot.ts';
import { Select } from '../fields/choices.tsx';
import { Figures } from '../fields/Table.tsx';
import type { Shown } from './quantities.ts';

interface FitRowProps {
  shown: Shown;
  choice: FitChoice | undefined;
  fit: DescribedFit | undefined;
  /** The stretch in view, unless that is all of the track. */
  zoom: Range | undefined;
  onChange(choice: FitChoice | undefined): void;
}

function spanOf(values: Float64Array): number {
  const known = values.filter(Number.isFinite).sort();
  return known[known.length - 1] - known[0] || 0;
}

export function FitRow({ shown: { waves }, choice, fit, zoom, onChange }: FitRowProps) {
  const stretch = { start: zoom && Math.max(0, zoom[0]), end: zoom?.[1] };
  const choose = (curve: Curve | 'none') => {
    // A throw falls along y, and a swing is largest along its own axis.
    const [wave] =
      curve === 'parabola'
        ? waves[waves.length - 1]
        : waves.toSorted((a, b) => spanOf(b[1]) - spanOf(a[1]))[0];
    onChange(
      curve === 'none' ? undefined : { ...(choice ?? stretch), curve, wave: wave as FitChoice['wave'] },
    );
  };
  return (
    <div className="fit">
      <div className="hint note">
        <Select
          label="Fit"
          value={choice?.curve ?? 'none'}
          options={{ none: 'None', ...CURVE_NAMES }}
          onChange={choose}
        />
        {choice && waves.length > 1 && (
          <Select
            label="Through"
            value={choice.wave}
            options={[
              ['x', 'x'],
              ['y', 'y'],
            ]}
            onChange={(wave) => onChange({ ...choice, wave })}
          />
        )}
        {choice && (choice.start !== stretch.start || choice.end !== stretch.end) ? (
          <button type="button" className="offer" onClick={() => onChange({ ...choice, ...stretch })}>
            Fit the stretch in view
          </button>
        ) : (
          choice && 'Drag across the plot to choose a stretch. Each ± is one standard error.'
        )}
      </div>
      {choice && (
        <section aria-label="Fitted parameters">
          {fit ? (
            <Figures rows={fit.rows} />
          ) : (
            <p className="note warning">This stretch has too few points for that curve.</p>
          )}
        </section>
      )}
    </div>
  );
}
