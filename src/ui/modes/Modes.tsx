import type { CSSProperties } from 'react';
import { useAnalysis } from '../../state/analysis.ts';
import { downloadCsv } from '../../state/download.ts';
import {
  cancelModes,
  chooseMode,
  closeMode,
  findShapes,
  forgetShapes,
  listOf,
  useModes,
} from '../../state/modes.ts';
import { useSession } from '../../state/session.ts';
import { useSetup } from '../../state/setup.ts';
import { useUnits } from '../../state/tools.ts';
import { csvText } from '../../text/csv.ts';
import { digits } from '../../text/format.ts';
import {
  describeArtifacts,
  describeNoModes,
  describePlace,
  describeSway,
  modeTable,
  orderOf,
  remarksInList,
} from '../../text/mode-table.ts';
import { amplitudeName, amplitudeScale, formatFrequency, formatLength } from '../../text/units.ts';
import { SaveButton } from '../fields/SaveButton.tsx';
import { ProblemNote } from '../shell/ProblemNote.tsx';

export default function Modes() {
  const { shaped, progress, look, fitsHz } = useModes();
  const analysis = useAnalysis(({ measured, progress }) =>
    progress === undefined ? measured?.analysis : undefined,
  );
  const source = useSession((session) => session.source);
  const units = useUnits();
  const rpm = useSetup((setup) => setup.rpm);
  const own = shaped ?? (analysis && listOf(analysis));
  const list = own && { ...own, fitsHz };
  const modes = list?.modes ?? [];
  const vibration = analysis?.readings.vibration;
  const [isBusy, isLive] = [progress !== undefined, !source?.file];
  const largest = Math.max(...modes.map(({ amplitudePx }) => amplitudePx));
  const choose = async (at: number) => {
    if (look?.mode === at) return closeMode();
    await chooseMode(modes[at]);
    document.querySelector('.stage')?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <div className="card modes">
      <div className="heading">
        <p>
          <b>Modes</b> <span className="note">{amplitudeName(units)}, at each one’s strongest place</span>
        </p>
        {isBusy && <progress aria-label="Finding modes" value={progress} />}
        {(isBusy || isLive) && (
          <button
            type="button"
            className="quiet"
            data-closes-on-escape={isBusy || undefined}
            onClick={isBusy ? cancelModes : shaped ? forgetShapes : findShapes}
          >
            {isBusy ? 'Cancel' : shaped ? 'Back to live' : 'Find all'}
          </button>
        )}
      </div>
      <ol aria-label="Modes">
        {list?.modes.map(({ hz, amplitudePx, region, doubts }, at) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: a live mode keeps the focus while its frequency wanders
          <li key={at} style={{ '--share': amplitudePx / largest } as CSSProperties}>
            <button
              type="button"
              title="Show this mode alone, slowed"
              aria-pressed={look?.mode === at}
              onClick={() => choose(at)}
            >
              <b>{formatFrequency(hz, units)}</b>{' '}
              <span>{formatLength(amplitudePx * amplitudeScale({ ...units, mmPerPx: 1 }), units)}</span>{' '}
              <span className={doubts.length > 0 ? 'note warning' : 'note'}>
                {[
                  describePlace(region),
                  ...(rpm ? [`order ${orderOf(modes[at], rpm)}`] : []),
                  ...remarksInList(list, at, units),
                ].join('; ')}
              </span>
            </button>
          </li>
        ))}
      </ol>
      <p className="note">
        {!list && 'Measuring…'}
        {list &&
          `${describeSway(vibration, units) ?? (modes.length === 0 ? describeNoModes(vibration) : '')} `}
        {shaped && isLive && `From ${digits(shaped.seconds, 2)} s of live frames. `}
        {list && describeArtifacts(list)}
      </p>
      {list && modes.length > 0 && (
        <div className="group">
          <SaveButton
            name="modes"
            format="CSV"
            onClick={() => downloadCsv(csvText(modeTable(list, units, rpm)), 'modes')}
          />
        </div>
      )}
      <ProblemNote place="modes" />
    </div>
  );
}
