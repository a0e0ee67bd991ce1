import { WandSparkles } from 'lucide-react';
import type { Analysis } from '../../engine/auto/analysis.ts';
import { canShow, SIGNAL_KINDS, type Signal } from '../../engine/auto/tuning.ts';
import { isTooShort } from '../../engine/meters/reading.ts';
import { showsThrob } from '../../engine/settings/schema.ts';
import { trueFps, useAnalysis } from '../../state/analysis.ts';
import { resumeAuto, useAuto } from '../../state/auto.ts';
import { closeMode, useModes } from '../../state/modes.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { useUnits } from '../../state/tools.ts';
import { describeSpan } from '../../text/mode-table.ts';
import { nameOf } from '../../text/signals.ts';
import { formatFrequency, type Units } from '../../text/units.ts';
import { describeSpeed } from '../../text/video-notes.ts';

/** An artery shifts the skin's shading by a few tenths of a pixel. */
const THROB = { preset: 'chest', followPulse: true, amplification: 20 } as const;

const isLooking = (analysis: Analysis | undefined) =>
  !analysis ||
  (analysis.isLive && analysis.signals.some(({ isOfSleeper }) => isOfSleeper)) ||
  [analysis.readings.pulse, analysis.readings.vibration].some(({ state }) => state === 'measuring');

/** It names no kind of signal, since none is being shown. */
function adviceFor(analysis: Analysis | undefined, isReading: boolean): string {
  const hasFace = Boolean(analysis?.person?.faces.length);
  if (isReading || !analysis || isLooking(analysis))
    return hasFace && analysis?.isLive
      ? `Found a face. ${analysis.person?.advice ?? 'Hold still for a few seconds…'}`
      : 'Looking for a signal…';
  const reading = analysis.readings[hasFace ? 'pulse' : 'vibration'];
  if (isTooShort(reading))
    return 'Nothing found: the clip is too short. A person takes 6 seconds, and a machine 64 frames.';
  if (hasFace)
    return `Nothing found in this face${analysis.isLive ? ' yet' : ''}. ${analysis.person?.advice ?? 'Try more light, come closer, and hold still.'}`;
  return 'Nothing found. Try a steadier camera, more light, or a closer view of what moves.';
}

function announce(signal: Signal, analysis: Analysis | undefined, units: Units): string {
  const span =
    signal.kind === 'vibration' &&
    signal.course !== 'decaying' &&
    analysis &&
    !analysis.isLive &&
    describeSpan(signal, analysis.seconds);
  const name = nameOf(signal, units) + (span ? `, ${span}` : '');
  return signal.isPlain ? `Found ${name}. It is plain to see, and needs no magnifying.` : `Showing ${name}.`;
}

/** What Auto found, and the way back to it. */
export function Finding() {
  const { auto, settings, isRestored } = useParams();
  const found = useAuto((state) => state.signal);
  const { measured, progress, enabled } = useAnalysis();
  const analysis = measured?.analysis;
  const planned = useSession(({ stats }) => stats?.planned);
  const fps = useSession(({ stats }) => stats?.fps);
  const modeHz = useModes(({ shaped, look }) => look && shaped?.modes[look.mode].hz);
  const isFilmed = useModes(({ shaped, look }) => look && shaped?.isFilmed[look.mode]);
  const units = useUnits();
  const autoSpeed = useAuto((state) => state.speed);
  const slowed = useSession(({ video, playback: { speed } }) =>
    video && speed < 1 && speed === autoSpeed
      ? ` It plays ${describeSpeed(Number((trueFps() / (speed * video.fps)).toPrecision(2)))} than life, so that you can follow it.`
      : '',
  );
  const signal = auto === 'showing' ? found : undefined;
  const signals = analysis?.signals ?? [];
  // The band holds still while a rate wanders, but the words follow the meter.
  const now = signals.find(
    ({ kind, hz }) => kind === signal?.kind && (kind !== 'vibration' || Math.abs(hz / signal.hz - 1) < 0.12),
  );
  // In a fixed order, since their ranks change from one second to the next.
  const others = SIGNAL_KINDS.flatMap((each) =>
    signals.filter(({ kind }) => auto !== 'off' && kind === each && kind !== signal?.kind),
  );
  const pulse = analysis?.isLive ? undefined : signals.find(({ kind }) => kind === 'pulse');
  const isThrobbing = showsThrob(settings) && analysis && !analysis.isLive && progress === undefined;
  const isBusy =
    planned !== undefined ||
    progress !== undefined ||
    (auto !== 'off' && !signal && enabled && isLooking(analysis));
  const count = analysis?.hasPerson ? 0 : (analysis?.movement?.modes.length ?? 0);
  const sentence = () => {
    if (modeHz)
      return `Showing the vibration at ${formatFrequency(modeHz, units)}${isFilmed ? ', as it was filmed' : ' alone'}.`;
    if (isThrobbing)
      return pulse
        ? 'Showing what each beat moves, with the rest held still.'
        : 'No pulse was found, so no beat’s movement is shown. Press Auto to let the page choose.';
    if (auto === 'off') {
      const opening = isRestored ? 'Your own settings were restored from last time.' : 'You are in control.';
      const misses = fps && signals.length > 0 && !signals.some((each) => canShow(settings, fps, each));
      if (misses) return `${opening} These settings miss what was found: press Auto to see it.`;
      return isRestored ? `${opening} Press Auto to let the page choose.` : opening;
    }
    if (now) return announce(now, analysis, units) + slowed;
    if (signal && analysis?.isLive) return 'The signal has faded. Looking for it again…';
    return enabled
      ? adviceFor(analysis, progress !== undefined)
      : 'The meters are off, so nothing is being looked for.';
  };
  /** A mode would cover what is chosen. */
  const show = (kind?: Signal['kind']) => () => {
    closeMode();
    resumeAuto(kind);
  };
  return (
    <div className="finding">
      <button type="button" className={auto === 'off' ? undefined : 'primary'} onClick={show()}>
        <WandSparkles size={15} aria-hidden /> Auto
      </button>
      <div>
        <output aria-label="Signal" aria-live={signal ? 'off' : 'polite'}>
          {sentence()}
        </output>
        <div className="row">
          {isBusy && (
            <progress
              aria-label={planned === undefined ? 'Measuring' : 'Preparing the effect'}
              value={planned ?? progress}
            />
          )}
          {others.map((other) => (
            <button key={other.kind} type="button" className="offer" onClick={show(other.kind)}>
              Show {nameOf(other, units)}
            </button>
          ))}
          {pulse && !isThrobbing && (
            <button
              type="button"
              className="offer"
              onClick={() => {
                closeMode();
                changeSettings(THROB);
              }}
            >
              Show what each beat moves
            </button>
          )}
          {count > 1 && !modeHz && (
            <button
              type="button"
              className="offer"
              onClick={() => document.querySelector('.modes')?.scrollIntoView({ block: 'nearest' })}
            >
              See all {count} frequencies
            </button>
          )}
        </div>
      </div>
    </div>
  );
}
