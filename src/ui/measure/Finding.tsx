import { WandSparkles } from 'lucide-react';
import { canShow, type Signal } from '../../engine/auto/tuning.ts';
import { TOO_SHORT } from '../../engine/meters/reading.ts';
import type { Analysis } from '../../pipeline/meters/messages.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { chooseSignal, resumeAuto, useAuto } from '../../state/auto.ts';
import { chooseMode, useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { useSession } from '../../state/session.ts';
import { formatHz } from '../../text/format.ts';

function nameOf({ kind, hz }: Signal): string {
  const perMinute = `${Math.round(60 * hz)} a minute`;
  return {
    pulse: `a pulse of ${perMinute}`,
    breathing: `breathing at ${perMinute}`,
    vibration: `a ${hz < 1 ? 'slow ' : ''}vibration at ${formatHz(hz)}`,
    light: `a flicker at ${formatHz(hz)}`,
  }[kind];
}

const isLooking = (analysis: Analysis | undefined) =>
  !analysis ||
  analysis.signals.some(({ isOfSleeper }) => isOfSleeper) ||
  [analysis.readings.pulse, analysis.readings.vibration].some(({ state }) => state === 'measuring');

/** It names no kind of signal, since none is being shown. */
function adviceFor(analysis: Analysis | undefined): string {
  if (isLooking(analysis))
    return analysis?.faces.length ? 'Found a face. Hold still for a few seconds…' : 'Looking for a signal…';
  const reading = analysis?.readings[analysis.faces.length ? 'pulse' : 'vibration'];
  if (reading?.state === 'no-signal' && reading.reason === TOO_SHORT)
    return 'Nothing found: the clip is too short. A person takes 6 seconds, and a machine 64 frames.';
  if (analysis?.faces.length)
    return `Nothing found in this face${analysis.isWhole ? '' : ' yet'}. Try more light, come closer, and hold still.`;
  return 'Nothing found. Try a steadier camera, more light, or a closer view of what moves.';
}

/** What Auto found, and the way back to it. */
export function Finding() {
  const auto = useParams((params) => params.auto);
  const found = useAuto((state) => state.signal);
  const { analysis, progress, enabled } = useAnalysis();
  const planned = useSession(({ stats }) => stats?.planned);
  const fps = useSession(({ stats }) => stats?.fps);
  const settings = useParams((params) => params.settings);
  const { list, look } = useModes();
  const signal = auto === 'showing' ? found : undefined;
  const now = analysis?.signals.find(({ kind }) => kind === signal?.kind);
  const others = auto === 'off' ? [] : (analysis?.signals.filter(({ kind }) => kind !== signal?.kind) ?? []);
  const isBusy =
    planned !== undefined || progress !== undefined || (auto === 'looking' && enabled && isLooking(analysis));
  const sentence = () => {
    if (list && look) return `Showing the vibration at ${formatHz(list.modes[look.mode].hz)} alone.`;
    if (auto === 'off')
      return fps && analysis?.signals.length && !analysis.signals.some((each) => canShow(settings, fps, each))
        ? 'You are in control. These settings miss what was found: press Auto to see it.'
        : 'You are in control.';
    if (signal) return `Showing ${nameOf(signal.kind === 'vibration' ? signal : (now ?? signal))}.`;
    return enabled ? adviceFor(analysis) : 'The meters are off, so nothing is being looked for.';
  };
  /** A mode would cover what is chosen. */
  const uncovering = (choose: () => void) => () => {
    chooseMode(undefined);
    choose();
  };
  return (
    <div className="finding">
      <button
        type="button"
        className={auto === 'off' ? undefined : 'primary'}
        onClick={uncovering(resumeAuto)}
      >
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
            <button
              key={other.kind}
              type="button"
              className="offer"
              onClick={uncovering(() => chooseSignal(other))}
            >
              Show {nameOf(other)}
            </button>
          ))}
          {list && list.modes.length > 1 && !look && (
            <button
              type="button"
              className="offer"
              onClick={() => document.querySelector('.modes')?.scrollIntoView({ block: 'nearest' })}
            >
              See all {list.modes.length} frequencies
            </button>
          )}
        </div>
      </div>
    </div>
  );
}
