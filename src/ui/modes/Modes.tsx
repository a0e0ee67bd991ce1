import { type CSSProperties, useEffect, useState } from 'react';
import { chooseMode, findModes, resetModes, startModes, useModes } from '../../state/modes.ts';
import { useSession } from '../../state/session.ts';
import { digits, formatHz } from '../../text/format.ts';
import { describeArtifacts, remarksOn } from '../../text/mode-table.ts';
import { formatLength, useMmPerPx } from '../measure/units.ts';
import { SecondClip } from './SecondClip.tsx';
import { saveList, saveReport } from './save.ts';

export default function Modes() {
  const { list, progress, isWaiting, look, second } = useModes();
  const source = useSession((session) => session.source);
  const mmPerPx = useMmPerPx();
  const [isComparing, setComparing] = useState(false);
  useEffect(() => source && startModes(), [source]);
  const isBusy = progress !== undefined;
  const choose = (mode: number) => {
    chooseMode(look?.mode === mode ? undefined : mode);
    document.querySelector('.stage')?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <div className="card modes">
      <div className="heading">
        <b>Modes</b>
        {isBusy && <progress aria-label="Finding modes" value={progress} />}
        <button type="button" className="quiet" onClick={isBusy ? resetModes : findModes}>
          {isBusy ? 'Cancel' : list ? 'Find again' : 'Find modes'}
        </button>
      </div>
      <ol aria-label="Modes">
        {list?.modes.map(({ hz, amplitudePx }, at) => (
          <li key={hz} style={{ '--share': amplitudePx / list.modes[0].amplitudePx } as CSSProperties}>
            <button type="button" aria-pressed={look?.mode === at} onClick={() => choose(at)}>
              <b>{formatHz(hz)}</b> <span>{formatLength(amplitudePx * list.scale, mmPerPx)}</span>{' '}
              <span className="note">{remarksOn(list, at)}</span>
            </button>
          </li>
        ))}
      </ol>
      <p className="note">
        {isWaiting && !source?.file && 'Gathering a few seconds…'}
        {!list && !isWaiting && !isBusy && 'Lists every frequency, and what moves at each.'}
        {list?.modes.length === 0 &&
          'No frequency stands out from the noise. Try more light, or a longer clip. '}
        {list && !source?.file && `From ${digits(list.frameCount / list.fps, 2)} s of live frames. `}
        {list && describeArtifacts(list)}
        {second && ` Compared with “${second.name}” at ${digits(second.fps)} fps.`}
      </p>
      {list && list.modes.length > 0 && (
        <div className="group">
          <button
            type="button"
            className="quiet"
            aria-label="Save modes as CSV"
            onClick={() => saveList(list, mmPerPx)}
          >
            CSV
          </button>
          <button
            type="button"
            className="quiet"
            aria-label="Save report"
            onClick={() => saveReport(list, mmPerPx)}
          >
            Report
          </button>
          <button type="button" className="quiet" disabled={isBusy} onClick={() => setComparing(true)}>
            Second clip…
          </button>
        </div>
      )}
      {isComparing && list && <SecondClip fps={list.fps} onClose={() => setComparing(false)} />}
    </div>
  );
}
