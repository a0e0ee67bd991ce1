import { create } from 'zustand';
import { CameraControls, type ControlState } from '../media/camera/controls.ts';
import { frameStream, watchFrames } from '../media/camera/frames.ts';
import { type CameraMode, describeMode, modesFor, stepsDown } from '../media/camera/modes.ts';
import { type CameraRequest, openCamera, UNANSWERED, UNPLUGGED } from '../media/camera/open.ts';
import { toProblem } from '../media/problem.ts';
import { notify, showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { useSaving } from './saving.ts';
import { begin, command, run, stop, useSession } from './session.ts';
import type { Store } from './watch.ts';

const PROMPT_PATIENCE_MS = 8000;
const FIRST_FRAME_SECONDS = 6;
const RESTORE_PATIENCE_MS = 500;
const RETURN_PATIENCE_MS = 1000;
const LAZY_EYES_SIZE = { width: 480, height: 360 };

interface CameraState {
  readonly devices: readonly MediaDeviceInfo[];
  /** The camera chosen, or last used. */
  readonly deviceId: string | undefined;
  /** On a phone: `user` or `environment`. */
  readonly facing: string | undefined;
  readonly modes: readonly CameraMode[];
  readonly controls: ControlState | undefined;
  /** What a recording recipe asks for, in place of the user’s own mode. It is never stored. */
  readonly recipeMode: CameraMode | undefined;
}

export const useCameraState = create<CameraState>(() => ({
  devices: [],
  deviceId: undefined,
  facing: undefined,
  modes: [],
  controls: undefined,
  recipeMode: undefined,
}));

/** The mode and size that the running camera was asked for. */
let openedWith = '';
let controls: CameraControls | undefined;
/** Settles once the last camera is let go, so that the next can open in another mode. */
let released: Promise<unknown> | undefined;

export async function refreshDevices(): Promise<void> {
  const all = (await navigator.mediaDevices?.enumerateDevices().catch(() => undefined)) ?? [];
  // Before permission, a camera has no id to choose it by.
  const devices = all.filter(({ kind, deviceId }) => kind === 'videoinput' && deviceId);
  useCameraState.setState(({ deviceId }) => ({
    devices,
    deviceId: devices.find((device) => device.deviceId === deviceId)?.deviceId,
  }));
}

function release(track: MediaStreamTrack): void {
  const restoring = controls?.restore();
  controls = undefined;
  useCameraState.setState({ controls: undefined });
  if (!restoring) track.stop();
  else
    released = Promise.race([
      restoring,
      new Promise((resolve) => setTimeout(resolve, RESTORE_PATIENCE_MS)),
    ]).then(() => track.stop());
}

/** A phone takes the camera away for a call or a hidden tab, and does not always give it back. */
function watchTrack(track: MediaStreamTrack, signal: AbortSignal): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const check = () => {
    clearTimeout(timer);
    if (!track.muted) notify('muted', undefined);
    const isGone = () => !signal.aborted && !document.hidden && (track.muted || track.readyState === 'ended');
    if (isGone()) timer = setTimeout(() => isGone() && restartCamera(), RETURN_PATIENCE_MS);
  };
  track.addEventListener(
    'mute',
    () => notify('muted', 'The system has paused the camera. It carries on once the camera is free.'),
    { signal },
  );
  track.addEventListener('unmute', check, { signal });
  track.addEventListener('ended', () => document.hidden || stop({ message: UNPLUGGED }), { signal });
  document.addEventListener('visibilitychange', check, { signal });
}

async function capture(track: MediaStreamTrack, signal: AbortSignal): Promise<void> {
  signal.addEventListener('abort', () => release(track));
  watchTrack(track, signal);
  controls = new CameraControls(track);
  const modes = modesFor(track.label, track.getCapabilities?.() ?? {});
  useCameraState.setState({
    deviceId: track.getSettings().deviceId,
    facing: track.getSettings().facingMode || undefined,
    modes,
    controls: controls.read(),
  });
  useSession.setState({ source: { kind: 'camera', label: track.label || 'Camera' } });
  void refreshDevices();
  const stream = frameStream(track);
  run({ kind: 'camera', stream });
  if (!stream) await watchFrames(track, (frame) => command({ type: 'camera-frame', frame }, [frame]), signal);
}

function currentRequest(): CameraRequest {
  const { camera, preset } = useParams.getState();
  const mode = useCameraState.getState().recipeMode ?? camera;
  return { mode, size: preset === 'lazy-eyes' && !mode ? LAZY_EYES_SIZE : undefined };
}

/** A mode can open and then send nothing. */
function stepDownFromSilence(): void {
  const { mode } = currentRequest();
  if (!mode) {
    stop({
      message:
        'The camera opened but sends no frames. Check its cable and privacy switch, or choose another.',
    });
    return;
  }
  const slower = stepsDown(mode).at(1);
  if (useCameraState.getState().recipeMode) useCameraState.setState({ recipeMode: slower });
  else useParams.setState({ camera: slower });
  notify(
    'camera',
    `The camera sent no frames at ${describeMode(mode)}, so it stepped down to ${slower ? describeMode(slower) : 'its default mode'}.`,
  );
}

useSession.subscribe(({ source, stats }, before) => {
  const isSilent = stats !== before.stats && stats?.delivered === 0 && stats.silence > FIRST_FRAME_SECONDS;
  if (source?.kind === 'camera' && isSilent) stepDownFromSilence();
});

// A restart would end a recording, so another mode waits for that.
for (const store of [useParams, useCameraState, useSaving] as Store[])
  store.subscribe(() => {
    if (JSON.stringify(currentRequest()) !== openedWith && !useSaving.getState().job) restartCamera();
  });

export async function startCamera(): Promise<void> {
  openedWith = JSON.stringify(currentRequest());
  const signal = begin({ kind: 'camera', label: 'Camera' });
  if (signal.aborted) return;
  const { deviceId, facing } = useCameraState.getState();
  const request = { ...currentRequest(), deviceId, facing };
  const reminder = setTimeout(
    () => signal.aborted || showProblem({ message: UNANSWERED }),
    PROMPT_PATIENCE_MS,
  );
  try {
    await released;
    const { track, fallback } = await openCamera(request, signal).finally(() => clearTimeout(reminder));
    showProblem(fallback?.kind === 'default' ? fallback : undefined);
    if (fallback?.kind === 'slower') notify('camera', fallback.message);
    await capture(track, signal);
  } catch (error) {
    if (!signal.aborted) stop(toProblem(error));
  }
}

/** Applies a choice of camera or mode to the one that is running. */
export function restartCamera(): void {
  if (useSession.getState().source?.kind === 'camera') void startCamera();
}

export function flipCamera(): void {
  useCameraState.setState(({ facing }) => ({
    deviceId: undefined,
    facing: facing === 'environment' ? 'user' : 'environment',
  }));
  useParams.setState(({ settings }) => ({ settings: { ...settings, mirror: undefined } }));
  restartCamera();
}

/** Shows what the camera reports afterwards, whether or not it obeyed. */
export async function adjustCamera(adjust: (controls: CameraControls) => Promise<void>): Promise<void> {
  if (!controls) return;
  showProblem(undefined);
  await adjust(controls).catch((error) => showProblem(toProblem(error)));
  useCameraState.setState({ controls: controls?.read() });
}
