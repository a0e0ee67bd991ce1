// What the meters have found in the current source.
import { create } from 'zustand';
import type { Analysis } from '../engine/auto/analysis.ts';
import { type Band, bandInHz } from '../engine/signal/band.ts';
import type { Measured, Subject } from '../pipeline/meters/messages.ts';
import { type Meters, startMeterWorker } from '../pipeline/meters/meters.ts';
import type { SharedBlush } from '../pipeline/precompute/supply.ts';
import { shareBlush } from './blush.ts';
import { notify, showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { command, effectiveSettings, sessionSignal, useSession } from './session.ts';
import { useSetup } from './setup.ts';
import { shareTracks } from './tracks.ts';
import { watch } from './watch.ts';

/** A region or a trim that is being dragged is measured once it rests. */
const SETTLE_MS = 200;
/** Readings are withdrawn when a camera has sent nothing for this long. */
const STALE_SECONDS = 2;
const MOST_FAILURES = 3;

interface AnalysisState {
  readonly enabled: boolean;
  readonly measured: Measured | undefined;
  /** The share of a file that has been measured, until all is. What is found before then is an early look. */
  readonly progress: number | undefined;
  /** Meter workers that failed on this source. Each is replaced. */
  readonly failures: number;
}

const hasGivenUp = (failures: number) => failures > 0 && failures % MOST_FAILURES === 0;

const CLEARED = { measured: undefined, progress: undefined };

export const useAnalysis = create<AnalysisState>(() => ({ ...CLEARED, enabled: true, failures: 0 }));

export const useFindings = (): Analysis | undefined => useAnalysis(({ measured }) => measured?.analysis);

/** The rate that frequencies are judged by. */
export const trueFps = (): number =>
  effectiveSettings().captureFps ??
  (useSession.getState().stats?.fps || useSession.getState().video?.fps || 30);

export const currentBand = (): Band => bandInHz(useParams.getState().settings, trueFps());

export function currentSubject(): Subject {
  const { source, playback } = useSession.getState();
  return {
    regions: useParams.getState().regions,
    captureFps: effectiveSettings().captureFps ?? undefined,
    readoutMs: useSetup.getState().readoutMs,
    clip: source?.file && { file: source.file, range: playback.range },
  };
}

export const watchSubject = (act: (subject: Subject) => void) =>
  watch([useParams, useSession, useSetup], currentSubject, act);

/** A region that holds no pulse leaves the blush to be found in all the picture, unless the effect is confined to it. */
function fitsEffect({ isWhole, pieces }: SharedBlush): boolean {
  const { regions, confine } = useParams.getState();
  return !isWhole || regions.length === 0 || confine || pieces.some(({ pulse }) => pulse);
}

/** The meters wait while a file's first effect is worked out. Later, they might wait for ever. Returns the way to stop. */
function holdForFirstEffect(meters: Meters): () => void {
  const stop = useSession.subscribe(({ stats }, before) => {
    const isHeld = stats?.planned !== undefined;
    if (isHeld === (before.stats?.planned !== undefined)) return;
    meters.send({ type: 'hold', isHeld });
    if (!isHeld) stop();
  });
  return stop;
}

/** Runs the meters on the current source. Returns the way to stop them. */
export function startMeters(): () => void {
  const session = sessionSignal();
  let settling: ReturnType<typeof setTimeout> | undefined;
  let serial = 0;
  const meters = startMeterWorker(
    currentSubject().clip ? 'file' : 'live',
    ({ measured = useAnalysis.getState().measured, progress, error, loss, blush, tracks, ...report }) => {
      if (report.serial !== serial) return;
      if (loss) notify('loss', loss);
      if (error) showProblem({ message: `The clip could not be measured. ${error}` });
      if (tracks) shareTracks(tracks);
      if (blush || error) shareBlush(blush && fitsEffect(blush) ? blush : null);
      const before = useAnalysis.getState();
      if (measured !== before.measured || progress !== before.progress)
        useAnalysis.setState({ measured, progress });
    },
    (cause) => {
      const failures = useAnalysis.getState().failures + 1;
      useAnalysis.setState({ failures, enabled: !hasGivenUp(failures) });
      if (!hasGivenUp(failures))
        return notify('worker', 'The meters’ worker stopped and was replaced. Measuring starts anew.');
      showProblem({
        message: `The meters failed (${cause}). Switch them on again under Controls, Measuring.`,
      });
    },
  );
  const measure = (subject: Subject) => {
    meters.send({ type: 'subject', subject, serial });
    if (subject.clip) return;
    const { port1, port2 } = new MessageChannel();
    meters.send({ type: 'frames', port: port2 }, [port2]);
    command({ type: 'meters', port: port1 }, [port1]);
  };
  const stopWatching = watchSubject((subject) => {
    clearTimeout(settling);
    settling = setTimeout(measure, serial++ > 0 ? SETTLE_MS : 0, subject);
    shareBlush(subject.clip ? { from: 0, pieces: [], isWhole: false } : null);
    useAnalysis.setState({ measured: undefined, progress: subject.clip && 0 });
  });
  const stopHolding = holdForFirstEffect(meters);
  return () => {
    stopWatching();
    stopHolding();
    shareBlush(null);
    clearTimeout(settling);
    meters.close();
    if (!session.aborted) command({ type: 'meters', port: null });
    useAnalysis.setState(CLEARED);
  };
}

useSession.subscribe(({ source, stats }, before) => {
  if (before.source && !source)
    useAnalysis.setState(({ enabled, failures }) => ({
      ...CLEARED,
      failures: 0,
      enabled: enabled || hasGivenUp(failures),
    }));
  const hasStalled = source?.kind === 'camera' && (stats?.silence ?? 0) > STALE_SECONDS;
  if (hasStalled && useAnalysis.getState().measured) useAnalysis.setState(CLEARED);
});
