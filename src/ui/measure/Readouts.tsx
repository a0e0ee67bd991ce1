import { useId } from 'react';
import { MEASURING, type MeterKind, type Reading } from '../../engine/meters/reading.ts';
import { trueFps, useAnalysis } from '../../state/analysis.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { formatHz } from '../../text/format.ts';
import { formatLength, formatSpeed, useMmPerPx } from './units.ts';

const LABELS: Record<MeterKind, string> = {
  pulse: 'Pulse rate',
  breathing: 'Breathing rate',
  vibration: 'Vibration frequency',
};
/** Of the frame rate. Above this, a faster vibration folded down is as likely as the one shown. */
const NEAR_NYQUIST = 0.4;
const HIGHEST_PLAYBACK_FPS = 61;
const USUAL_FPS = [120, 240, 480, 960];

/** Slow motion is stored at an ordinary rate, and nothing in most files gives it away. */
function RateQuestion() {
  const isDoubtful = useSession(
    ({ video }) => video && !video.captureFps && video.fps < HIGHEST_PLAYBACK_FPS,
  );
  const isStated = useParams(({ settings }) => Boolean(settings.captureFps));
  if (!isDoubtful || isStated) return null;
  return (
    <p className="note rates">
      Slow motion? It was filmed at{' '}
      {USUAL_FPS.map((fps) => (
        <button
          key={fps}
          type="button"
          className="offer"
          aria-label={`${fps} fps`}
          onClick={() => changeSettings({ captureFps: fps })}
        >
          {fps}
        </button>
      ))}{' '}
      fps
    </p>
  );
}

function Readout({
  kind,
  reading,
  mmPerPx,
  fits,
}: {
  fits: boolean;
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
    <div className="readout" data-state={reading.state} data-fits={fits}>
      <label htmlFor={id}>{LABELS[kind]}</label>
      <output id={id} aria-live="off">
        {isOk && (
          <>
            <b>{value}</b> {unit}
          </>
        )}
        {reading.state === 'measuring' && 'Measuring…'}
        {reading.state === 'no-signal' && (fits ? reading.reason : <span title={reading.reason}>None</span>)}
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
      {isOk && kind === 'vibration' && <RateQuestion />}
      {isOk && reading.hz > NEAR_NYQUIST * fps && (
        <p className="note warning">
          Near half the frame rate: this may be an alias of {formatHz(fps - reading.hz)}.
        </p>
      )}
    </div>
  );
}

export function Readouts() {
  const analysis = useAnalysis((state) => state.analysis);
  const mmPerPx = useMmPerPx();

  return (
    <div className="readouts">
      {(Object.keys(LABELS) as MeterKind[]).map((kind) => (
        <Readout
          key={kind}
          kind={kind}
          reading={analysis?.readings[kind] ?? MEASURING}
          mmPerPx={mmPerPx}
          fits={analysis?.fitting.includes(kind) ?? true}
        />
      ))}

      <p className="note">
        {' '}
        {analysis?.isWhole && 'Measured over the whole clip. '}Pulse and breathing are not medical
        measurements.
      </p>
    </div>
  );
}
