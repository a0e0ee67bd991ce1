import { useId } from 'react';
import { MEASURING, type MeterKind, type Reading } from '../../engine/meters/reading.ts';
import type { Analysis } from '../../pipeline/meters/messages.ts';
import { trueFps, useAnalysis } from '../../state/analysis.ts';
import { formatHz } from '../format.ts';
import { formatLength, formatSpeed } from './units.ts';

const LABELS: Record<MeterKind, string> = {
  pulse: 'Pulse rate',
  breathing: 'Breathing rate',
  vibration: 'Vibration frequency',
};
/** Of the frame rate. Above this, a faster vibration folded down is as likely as the one shown. */
const NEAR_NYQUIST = 0.4;

function Readout({
  kind,
  reading,
  mmPerPx,
}: {
  kind: MeterKind;
  reading: Reading;
  mmPerPx: number | undefined;
}) {
  const id = useId();
  const isOk = reading.state === 'ok';
  const fps = trueFps();
  const [value, unit] = !isOk
    ? []
    : kind === 'vibration'
      ? formatHz(reading.hz).split(' ')
      : [(60 * reading.hz).toFixed(0), 'per minute'];
  return (
    <div className="readout" data-state={reading.state}>
      <label htmlFor={id}>{LABELS[kind]}</label>
      <output id={id} aria-live="off">
        {isOk && (
          <>
            <b>{value}</b> {unit}
          </>
        )}
        {reading.state === 'measuring' && 'Measuring…'}
        {reading.state === 'no-signal' && reading.reason}
      </output>
      {isOk && (
        <p className="note">
          Confidence {Math.min(99, Math.round(100 * reading.confidence))}%
          {reading.amplitudePx && ` · ${formatLength(reading.amplitudePx, mmPerPx)} peak`}
          {reading.amplitudePx &&
            mmPerPx &&
            ` · ${formatSpeed(reading.amplitudePx, reading.hz, mmPerPx)} RMS`}
        </p>
      )}
      {isOk && reading.hz > NEAR_NYQUIST * fps && (
        <p className="note warning">
          Near half the frame rate: this may be an alias of {formatHz(fps - reading.hz)}.
        </p>
      )}
    </div>
  );
}

export function Readouts({
  analysis,
  mmPerPx,
}: {
  analysis: Analysis | undefined;
  mmPerPx: number | undefined;
}) {
  const progress = useAnalysis((state) => state.progress);
  return (
    <div className="card readouts">
      {(Object.keys(LABELS) as MeterKind[]).map((kind) => (
        <Readout key={kind} kind={kind} reading={analysis?.readings[kind] ?? MEASURING} mmPerPx={mmPerPx} />
      ))}
      {progress !== undefined && <progress aria-label="Measuring the clip" value={progress} />}
      <p className="note">
        {' '}
        {analysis?.isWhole && 'Measured over the whole clip. '}Pulse and breathing are not medical
        measurements.
      </p>
    </div>
  );
}
