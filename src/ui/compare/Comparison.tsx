import { Pause, Play, X } from 'lucide-react';
import { useEffect, useMemo, useRef, useState } from 'react';
import { changePairLook, closeComparison, type ShownComparison } from '../../state/comparison.ts';
import { download, downloadCsv, downloadPlot, fileStem } from '../../state/download.ts';
import { showProblem } from '../../state/notices.ts';
import { useSession } from '../../state/session.ts';
import { currentSetup, useSetup } from '../../state/setup.ts';
import { useUnits } from '../../state/tools.ts';
import {
  describePair,
  markerPairTable,
  pairTable,
  SIDE_NAMES,
  shortPairTable,
} from '../../text/comparison.ts';
import { csvText } from '../../text/csv.ts';
import { plotSvg } from '../../text/plot.ts';
import { spectrumPlot } from '../../text/spectrum-plot.ts';
import { formatFrequency } from '../../text/units.ts';
import { IconButton } from '../fields/IconButton.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { SaveButton } from '../fields/SaveButton.tsx';
import { Table } from '../fields/Table.tsx';
import { useLoop } from '../fields/useLoop.ts';
import { Notes } from '../saving/Notes.tsx';

function Spectra({ summary: { spectra, pairs } }: Pick<ShownComparison, 'summary'>) {
  const units = useUnits();
  const plot = useMemo(
    () =>
      spectrumPlot(
        spectra.map((own, at) => [SIDE_NAMES[at], own]),
        pairs.map((pair) => pair.mode.hz),
        units,
      ),
    [spectra, pairs, units],
  );
  return (
    <div className="card spectra">
      {/* biome-ignore lint/security/noDangerouslySetInnerHtml: the markup escapes all its text */}
      <div dangerouslySetInnerHTML={{ __html: plotSvg(plot).text }} />
      <SaveButton name="spectra" format="PNG" onClick={() => downloadPlot(plot, 'spectra')} />
    </div>
  );
}

export default function Comparison({ names, summary, look, client }: ShownComparison) {
  const units = useUnits();
  const { rpm, markers } = useSetup();
  const [canvas, isHeld] = [useRef<HTMLCanvasElement>(null), useRef(false)];
  const [isPaused, setPaused] = useState(false);
  const [isSaving, setSaving] = useState(false);
  isHeld.current = isPaused;
  useLoop(canvas, (turn) => client.call('draw', look, units, turn), isHeld);
  useEffect(() => void scrollTo(0, 0), []);
  const { pairs, cautions } = summary;
  const pair = pairs.at(look.pair);
  const markerRows = useMemo(
    () => pair && markerPairTable(summary, markers, pair, units),
    [summary, markers, pair, units],
  );
  const stem = `${fileStem()}-compared`;
  const saveLoop = (format: 'mp4' | 'gif') => async () => {
    const { data, extension } = await client.call('loop', look, units, format);
    download(data, `${stem}.${extension}`);
  };
  const saves = {
    'Save video': saveLoop('mp4'),
    'Save GIF': saveLoop('gif'),
    async 'Save report'() {
      const text = await client.call('report', currentSetup(useSession.getState().playback.range), units);
      download(new Blob([text], { type: 'text/html' }), `${stem}.html`);
    },
  };
  const save = async (work: () => Promise<void>) => {
    setSaving(true);
    await work().catch(({ message }: Error) => showProblem({ message }));
    setSaving(false);
  };
  return (
    <section className="comparison" aria-label="Comparison">
      <div className="toolbar">
        <p className="names">
          <b>{names[0]}</b> before, and <b>{names[1]}</b> after
        </p>
        <div className="group end">
          {isSaving && <progress aria-label="Saving" />}
          {Object.entries(saves).map(([label, work]) => (
            <button key={label} type="button" disabled={isSaving} onClick={() => save(work)}>
              {label}
            </button>
          ))}
          <IconButton
            label="Close the comparison"
            icon={X}
            disabled={isSaving}
            data-closes-on-escape
            onClick={closeComparison}
          />
        </div>
      </div>
      <canvas ref={canvas} role="img" aria-label="Before and after" />
      <div className="card toolbar">
        <IconButton
          label={isPaused ? 'Play' : 'Pause'}
          icon={isPaused ? Play : Pause}
          onClick={() => setPaused(!isPaused)}
        />
        <output aria-label="Change found">
          {pair ? describePair(pair, units) : 'No frequency stands out from the noise in either clip.'}
        </output>
        <NumberField
          label="Gain of both"
          unit="×"
          min={0}
          max={100_000}
          value={look.gain}
          onChange={(gain) => changePairLook({ gain })}
        />
      </div>
      {cautions.map((caution) => (
        <p key={caution} className="card note warning">
          {caution}
        </p>
      ))}
      {pair && (
        <div className="card">
          <div className="heading">
            <p>
              <b>Frequencies</b>{' '}
              <span className="note">
                Choose a number to see it move. ± is one standard error, and a change counts from two
              </span>
            </p>
            <SaveButton
              name="comparison"
              format="CSV"
              onClick={() => downloadCsv(csvText(pairTable(pairs, units, rpm)), 'compared')}
            />
          </div>
          <Table
            label="Frequencies, before and after"
            rows={shortPairTable(pairs, units, rpm)}
            chosen={look.pair}
            onChoose={(at) => changePairLook({ pair: at })}
          />
          {markerRows && (
            <>
              <b>Markers at {formatFrequency(pair.mode.hz, units)}</b>
              <Table label="Markers, before and after" rows={markerRows} />
            </>
          )}
        </div>
      )}
      <Spectra summary={summary} />
      <div className="card">
        <Notes />
      </div>
    </section>
  );
}
