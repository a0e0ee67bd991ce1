// Auto: the page picks the signal and the settings, until a control is touched.
import { create } from 'zustand';
import { autoSettings, Chooser } from '../engine/auto/choice.ts';
import { canShow, presetFor, type Signal } from '../engine/auto/tuning.ts';
import { PRESETS } from '../engine/settings/presets.ts';
import { watchableSpeed } from '../text/video-notes.ts';
import { trueFps, useAnalysis } from './analysis.ts';
import { changeSettings, isPresetIntact, useParams } from './params.ts';
import { changePlayback, useSession } from './session.ts';

/** The signal that is being shown, and the speed at which Auto plays a file of it. */
export const useAuto = create<{ readonly signal: Signal | undefined; readonly speed: number }>(() => ({
  signal: undefined,
  speed: 1,
}));

let chooser = new Chooser(useParams.getState().signal);

const now = () => performance.now() / 1000;

function hasLiveFace(): boolean {
  const analysis = useAnalysis.getState().measured?.analysis;
  return Boolean(analysis?.isLive && analysis.person?.faces.length);
}

/** A file's vibration plays slowly enough to follow, unless the user has chosen a speed. */
function setSpeed(signal: Signal | undefined): void {
  const { video, playback } = useSession.getState();
  const before = useAuto.getState().speed;
  const isFast = video && signal?.kind === 'vibration';
  const speed = isFast ? watchableSpeed(signal.hz, trueFps(), video.fps) : 1;
  useAuto.setState({ speed });
  if (video && playback.speed === before && speed !== before) changePlayback({ speed });
}

function apply(): void {
  const signal = chooser.chosen;
  useAuto.setState({ signal });
  setSpeed(signal);
  // With nothing found, `flush` runs all the same, and shows a live face's blush as soon as it has a wave.
  useParams.setState(({ settings: { captureFps, mirror } }) => ({
    preset: signal ? presetFor(signal) : 'skin',
    settings: { ...(signal ? autoSettings(signal) : PRESETS.skin), captureFps, mirror },
    auto: signal ? 'showing' : hasLiveFace() ? 'gathering' : 'looking',
  }));
}

function consider(): void {
  const analysis = useAnalysis.getState().measured?.analysis;
  const before = chooser.chosen;
  if (!analysis || useParams.getState().auto === 'off') return;
  chooser.consider(analysis, now());
  const isGathering = useParams.getState().auto === 'gathering';
  if (JSON.stringify(before) !== JSON.stringify(chooser.chosen) || (!before && isGathering !== hasLiveFace()))
    apply();
}

function startAnew(): void {
  chooser = new Chooser(useParams.getState().signal);
  apply();
}

/** With a kind, that is shown whenever it is found. */
export function resumeAuto(signal?: Signal['kind']): void {
  useAnalysis.setState({ enabled: true });
  useParams.setState({ signal });
  startAnew();
  consider();
}

/** A band that was set on a signal stays on it when every frequency is rescaled. */
export function changeCaptureRate(captureFps: number | null): void {
  const params = useParams.getState();
  const { settings } = params;
  const before = trueFps();
  const isTuned = useAnalysis
    .getState()
    .measured?.analysis.signals.some((signal) => canShow(settings, before, signal));
  const { video } = useSession.getState();
  const ratio = (captureFps ?? video?.captureFps ?? video?.fps ?? before) / before;
  const [low, high] = [settings.low, settings.high].map((hz) => Number((ratio * hz).toPrecision(3)));
  const follows = params.auto === 'off' && isTuned && settings.unit === 'hz' && !isPresetIntact(params);
  changeSettings({ captureFps, ...(follows && { low, high }) });
  if (params.auto !== 'off') startAnew();
}

useAnalysis.subscribe(({ measured }, before) => measured !== before.measured && consider());
useSession.subscribe(({ source, video }, before) => {
  if (!before.source !== !source) {
    useAuto.setState({ speed: 1 });
    if (useParams.getState().auto !== 'off') startAnew();
  } else if (video && !before.video && useParams.getState().auto === 'showing') setSpeed(chooser.chosen);
});
