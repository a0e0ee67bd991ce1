import { useId } from 'react';
import { kindFor } from '../../engine/auto/tuning.ts';
import { type GivenReading, MEASURING, type MeterKind, type Reading } from '../../engine/meters/reading.ts';
import { trueFps, useAnalysis, useFindings } from '../../state/analysis.ts';
import { changeCaptureRate } from '../../state/auto.ts';
import { useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { useUnits } from '../../state/tools.ts';
import { digits, formatHz } from '../../text/format.ts';
import { DOUBTS, describePlace, remarksOn } from '../../text/mode-table.ts';
import { NOT_MEDICAL } from '../../text/signals.ts';
import { formatAmplitude, formatFrequency } from '../../text/units.ts';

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
          onClick={() => changeCaptureRate(fps)}
        >
          {fps}
        </button>
      ))}{' '}
      fps
    </p>
  );
}

/** What a frequency says about the frame rate. A second clip may have settled it. */
function FoldingNote({ hz }: { hz: number }) {
  const fps = trueFps();
  const isSettled = useModes(({ fitsHz }) => {
    const fits = fitsHz?.flat() ?? [];
    const isFitted = (wanted: number) => fits.some((each) => Math.abs(each / wanted - 1) < 0.002);
    return isFitted(hz) && !isFitted(fps - hz);
  });
  if (hz > NEAR_NYQUIST * fps && !isSettled)
    return (
      <p className="note warning">Near half the frame rate: this may be an alias of {formatHz(fps - hz)}.</p>
    );
  return isSettled ? null : (
    <p className="note">
      At {digits(fps, 4)} fps, anything over {formatHz(fps / 2)} appears slower.
    </p>
  );
}

function VibrationNotes({ reading }: { reading: GivenReading }) {
  const units = useUnits();
  const seconds = useAnalysis(({ measured }) =>
    measured?.analysis.isLive ? 0 : (measured?.analysis.seconds ?? 0),
  );
  const remarks = remarksOn(reading, seconds, units).join('; ');
  return (
    <>
      <p className="note">
        <b>{formatAmplitude(reading.amplitudePx ?? 0, units)}</b> at the strongest place
        {reading.region && ` (${describePlace(reading.region)})`} · {confidenceOf(reading)}
      </p>
      {remarks && (
        <p className={reading.doubts.length > 0 ? 'note warning remarks' : 'note remarks'}>{remarks}.</p>
      )}
      {!reading.doubts.includes('alias') && <FoldingNote hz={reading.hz} />}
      <RateQuestion />
    </>
  );
}

const confidenceOf = ({ confidence }: GivenReading) =>
  `Confidence ${Math.min(99, Math.round(100 * confidence))}%`;

/** One that does not fit the subject is hidden, and stays in the page for programs that look for it. */
function Readout({ kind, reading, fits }: { kind: MeterKind; reading: Reading; fits: boolean }) {
  const id = useId();
  const units = useUnits();
  const isOk = reading.state === 'ok';
  const [value, unit] = !isOk
    ? []
    : kind === 'vibration'
      ? formatFrequency(reading.hz, units).split(' ')
      : [(60 * reading.hz).toFixed(0), 'per minute'];
  return (
    <div className="readout" data-kind={kind} hidden={!fits}>
      <label htmlFor={id}>{LABELS[kind]}</label>
      <output id={id} aria-live="off">
        {isOk && (
          <>
            <b>{value}</b> {unit}
          </>
        )}
        {isOk &&
          kind !== 'vibration' &&
          reading.doubts.length > 0 &&
          `, but ${reading.doubts.map((doubt) => DOUBTS[doubt]).join(' and ')}`}
        {reading.state === 'measuring' && 'Measuring…'}
        {reading.state === 'no-signal' && (fits ? reading.reason : 'None')}
      </output>
      {isOk &&
        (kind === 'vibration' ? (
          <VibrationNotes reading={reading} />
        ) : (
          <p className="note">{confidenceOf(reading)}</p>
        ))}
    </div>
  );
}

export function Readouts() {
  const analysis = useFindings();
  const isFirstLook = useAnalysis(({ progress }) => progress !== undefined);
  const asked = useParams(({ auto, preset }) => (auto === 'off' ? kindFor(preset) : undefined));
  const mode = useModes(({ shaped, look }) => look && shaped?.modes[look.mode]);
  const readings = analysis && {
    ...analysis.readings,
    ...(mode && { vibration: { ...mode, state: 'ok' as const } }),
  };
  const fits = (kind: MeterKind) =>
    kind === asked ||
    (kind === 'vibration' && mode !== undefined) ||
    Boolean(analysis?.fitting.includes(kind));
  return (
    <div className="readouts">
      {(Object.keys(LABELS) as MeterKind[]).map((kind) => (
        <Readout
          key={kind}
          kind={kind}
          reading={(!isFirstLook && readings?.[kind]) || MEASURING}
          fits={fits(kind)}
        />
      ))}
      {(fits('pulse') || fits('breathing')) && <p className="note">{NOT_MEDICAL}</p>}
    </div>
  );
}
