// The meters' results, the measuring tools, and auto-tune.

import { create } from 'zustand';
import { bandFor, kindFor, presetFor, type Signal, settingsFor, showsMotion } from '../engine/auto/tuning.ts';
import { WHOLE_FRAMES } from '../engine/meters/reading.ts';
import type { PresetName } from '../engine/settings/schema.ts';
import { type Band, bandInHz } from '../engine/signal/band.ts';
import { framesIn } from '../media/files/video-file.ts';
import type { Line } from '../pipeline/capture/slice.ts';
import type { Analysis, Subject } from '../pipeline/meters/messages.ts';
import { Meters } from '../pipeline/meters/meters.ts';
import { notify, showProblem } from './notices.ts';
import { changeSettings, useParams } from './params.ts';
import { changePlayback, command, effectiveSettings, screen, sessionSignal, useSession } from './session.ts';
import { watch } from './watch.ts';

/** A region being dragged is measured once it rests. */
const SETTLE_MS = 200;
/** Readings are withdrawn when a camera has sent nothing for this long. */
const STALE_SECONDS = 2;
const MOST_FAILURES = 3;
/** Following moves the band when the signal is this far from its middle. */
const FOLLOW_TOLERANCE = 0.04;

export type Tuning = { state: 'waiting' } | { state: 'none' } | { state: 'tuned'; signal: Signal };

interface AnalysisState {
  readonly enabled: boolean;
  readonly analysis: Analysis | undefined;
  /** The share of a whole file that has been measured, until all is. */
  readonly progress: number | undefined;
  /** Meter workers that failed on this source. Each is replaced. */
  readonly failures: number;
  readonly map: boolean;
  readonly slice: Line | null;
  /** A line of known length. */
  readonly ruler: Line | null;
  readonly rulerMm: number | undefined;
  readonly follow: boolean;
  readonly tuning: Tuning | undefined;
}

const CLEARED = {
  analysis: undefined,
  progress: undefined,
  failures: 0,
  slice: null,
  ruler: null,
  rulerMm: undefined,
  tuning: undefined,
};

export const useAnalysis = create<AnalysisState>(() => ({
  ...CLEARED,
  enabled: true,
  map: false,
  follow: false,
}));

/** The rate that frequencies are judged by. */
export const trueFps = (): number =>
  effectiveSettings().captureFps ??
  (useSession.getState().stats?.fps || useSession.getState().video?.fps || 30);

export const currentBand = (): Band => bandInHz(useParams.getState().settings, trueFps());

function tune({ signals, readings, isWhole }: Analysis): void {
  const { tuning, follow } = useAnalysis.getState();
  const { preset, settings } = useParams.getState();
  const wanted = signals.find(({ kind }) => kind === kindFor(preset));
  if (tuning?.state === 'tuned' && follow) {
    const same = signals.find(({ kind }) => kind === tuning.signal.kind);
    if (!same || Math.abs(same.hz / Math.sqrt(settings.low * settings.high) - 1) < FOLLOW_TOLERANCE) return;
    changeSettings(bandFor(same));
    useAnalysis.setState({ tuning: { state: 'tuned', signal: same } });
  } else if (tuning?.state === 'waiting' || follow) {
    // The preset says what the user is after, so its own meter gets time to answer.
    const isMeasuring = !isWhole && readings[kindFor(preset)].state === 'measuring';
    const isFast = signals[0]?.kind === 'vibration' && trueFps() > 100;
    const signal = wanted ?? (isMeasuring && !isFast ? undefined : signals[0]);
    if (signal) changeSettings({ preset: presetFor(signal), ...settingsFor(signal) });
    useAnalysis.setState({
      tuning: signal ? { state: 'tuned', signal } : { state: isMeasuring ? 'waiting' : 'none' },
    });
  }
}

useAnalysis.subscribe(({ analysis }, before) => {
  if (analysis && analysis !== before.analysis) tune(analysis);
});

export function autoTune(): void {
  useAnalysis.setState({ tuning: { state: 'waiting' }, enabled: true });
  const { analysis } = useAnalysis.getState();
  if (analysis) tune(analysis);
  // A long file is measured only as it plays.
  if (useSession.getState().video && !currentSubject().whole) changePlayback({ playing: true });
}

/** A preset that the user picks is not for auto-tune to undo. */
export function choosePreset(preset: PresetName): void {
  useAnalysis.setState({ follow: false, tuning: undefined });
  changeSettings({ preset });
}

export function setFollow(follow: boolean): void {
  useAnalysis.setState({ follow });
  if (follow) autoTune();
}

function currentSubject(): Subject {
  const { source, video, playback } = useSession.getState();
  const { range } = playback;
  const isShort = video && framesIn(range, video) <= WHOLE_FRAMES;
  const whole = isShort && source?.file ? { file: source.file, range } : undefined;
  return { regions: useParams.getState().regions, captureFps: effectiveSettings().captureFps, whole };
}

/** Runs the meters on the current source. Returns the way to stop them. */
export function startMeters(): () => void {
  const session = sessionSignal();
  let settling: ReturnType<typeof setTimeout> | undefined;
  const meters = new Meters(
    ({ analysis = useAnalysis.getState().analysis, progress }) =>
      settling || useAnalysis.setState({ analysis, progress }),
    (cause) => {
      const failures = (useAnalysis.getState().failures + 1) % MOST_FAILURES;
      useAnalysis.setState({ failures, enabled: failures > 0 });
      if (failures > 0)
        return notify('worker', 'The meters’ worker stopped and was replaced. Measuring starts anew.');
      showProblem({
        message: `The meters failed (${cause}). Switch them on again under Controls, Measuring.`,
      });
    },
  );
  const measure = (subject: Subject) => {
    settling = undefined;
    meters.send({ type: 'subject', subject });
    const channel = subject.whole ? undefined : new MessageChannel();
    if (channel) meters.send({ type: 'frames', port: channel.port2 });
    command({ type: 'meters', port: channel?.port1 ?? null }, channel && [channel.port1]);
  };
  const stores = [useParams, useSession, useAnalysis];
  const stops = [
    watch(stores, currentSubject, (subject) => {
      clearTimeout(settling);
      settling = setTimeout(measure, SETTLE_MS, subject);
      useAnalysis.setState({ analysis: undefined });
    }),
    watch(
      stores,
      () => ({
        motion: showsMotion(useParams.getState().settings),
        band: currentBand(),
        map: useAnalysis.getState().map,
      }),
      (focus) => meters.send({ type: 'focus', focus }),
    ),
  ];
  return () => {
    for (const stop of stops) stop();
    clearTimeout(settling);
    meters.close();
    if (!session.aborted) command({ type: 'meters', port: null });
    useAnalysis.setState({ analysis: undefined, tuning: undefined });
  };
}

export function setSlice(line: Line | null): void {
  useAnalysis.setState({ slice: line });
  screen.clearSlice();
  command({ type: 'slice', line });
}

useSession.subscribe(({ source, stats }, before) => {
  if (before.source && !source) useAnalysis.setState(CLEARED);
  const hasStalled = source?.kind === 'camera' && (stats?.silence ?? 0) > STALE_SECONDS;
  if (hasStalled && useAnalysis.getState().analysis) useAnalysis.setState({ analysis: undefined });
});
