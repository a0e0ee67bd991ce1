// Auto: the page picks the signal and the settings, until a control is touched.
import { create } from 'zustand';
import { autoSettings, Chooser } from '../engine/auto/choice.ts';
import { presetFor, type Signal } from '../engine/auto/tuning.ts';
import { PRESETS } from '../engine/settings/presets.ts';
import { useAnalysis } from './analysis.ts';
import { useParams } from './params.ts';
import { useSession } from './session.ts';

/** The signal that is being shown. */
export const useAuto = create<{ readonly signal: Signal | undefined }>(() => ({ signal: undefined }));

let chooser = new Chooser();

const now = () => performance.now() / 1000;

function apply(): void {
  const signal = chooser.chosen;
  if (signal && signal === useAuto.getState().signal) return;
  useAuto.setState({ signal });
  // With nothing found, `flush` runs unseen, so that it has the pulse as soon as the meter does.
  useParams.setState(({ settings: { captureFps, mirror } }) => ({
    preset: signal ? presetFor(signal) : 'skin',
    settings: { ...(signal ? autoSettings(signal) : PRESETS.skin), captureFps, mirror },
    auto: signal ? 'showing' : 'looking',
  }));
}

function consider(): void {
  const { analysis } = useAnalysis.getState();
  const before = chooser.chosen;
  if (!analysis || useParams.getState().auto === 'off') return;
  chooser.consider(analysis, now());
  if (JSON.stringify(before) !== JSON.stringify(chooser.chosen)) apply();
}

function startAnew(): void {
  chooser = new Chooser();
  apply();
}

export function resumeAuto(): void {
  useAnalysis.setState({ enabled: true, follow: false, tuning: undefined });
  startAnew();
  consider();
}

/** Shows another of the signals that were found. */
export function chooseSignal(signal: Signal): void {
  chooser.take(signal, now());
  apply();
}

useAnalysis.subscribe(({ analysis }, before) => analysis !== before.analysis && consider());
useSession.subscribe(
  ({ source }, before) => before.source && !source && useParams.getState().auto !== 'off' && startAnew(),
);
// A new capture rate rescales every frequency, and the band must go with them.
useParams.subscribe(
  ({ auto, settings }, before) =>
    auto === 'showing' && (settings.captureFps ?? 0) !== (before.settings.captureFps ?? 0) && startAnew(),
);
