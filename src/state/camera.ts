import { create } from 'zustand';
import { CameraControls, type ControlState, type Controls } from '../media/camera/controls.ts';
import { frameStream, watchFrames } from '../media/camera/frames.ts';
import { type CameraMode, describeMode, modesFor, stepsDown } from '../media/camera/modes.ts';
import { type CameraRequest, openCamera, UNANSWERED, UNPLUGGED } from '../media/camera/open.ts';
import { EYE_NOT_CHOSEN } from '../media/camera/ps3-eye/failures.ts';
import { EYE_MODES, nearestEyeMode } from '../media/camera/ps3-eye/modes.ts';
import { toProblem } from '../media/problem.ts';
import { allowEye, Eye } from '../pipeline/ps3-eye/eye.ts';
import { notify, showProblem } from './notices.ts';
import { useParams } from './params.ts';
import { DEFAULT_RECORDING, mayEndSaving, useSaving } from './saving.ts';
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
  /** The running camera is a PS3 Eye that the page drives itself. */
  readonly isEye: boolean;
  readonly isMonochrome: boolean;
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
  isEye: false,
  isMonochrome: false,
  facing: undefined,
  modes: [],
  controls: undefined,
  recipeMode: undefined,
}));

/** The mode and size that the running camera was asked for. */
let openedWith = '';
let isRestarting = false;
let controls: Controls | undefined;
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

function release(track: MediaStreamTrack, restoring: Promise<unknown> | undefined): void {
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
  const own = new CameraControls(track);
  signal.addEventListener('abort', () => release(track, own.restore()));
  watchTrack(track, signal);
  controls = own;
  const modes = modesFor(track.label, track.getCapabilities?.() ?? {});
  useCameraState.setState({
    deviceId: track.getSettings().deviceId,
    facing: track.getSettings().facingMode || undefined,
    modes,
    controls: controls.read(),
  });
  useSession.setState({ source: { kind: 'camera', label: track.label || 'Camera' } });
  void refreshDevices();
  const frames = frameStream(track);
  run({ kind: 'camera', frames });
  if (!frames) await watchFrames(track, (frame) => command({ type: 'camera-frame', frame }, [frame]), signal);
}

function captureEye({ mode: asked }: CameraRequest, signal: AbortSignal): void {
  const mode = nearestEyeMode(asked);
  const eye = new Eye(mode, showControls, (problem) => signal.aborted || stop(problem));
  signal.addEventListener('abort', () => {
    released = eye.close();
  });
  controls = eye;
  useCameraState.setState({ facing: undefined, modes: EYE_MODES });
  if (asked && describeMode(asked) !== describeMode(mode))
    notify('camera', `The PS3 Eye does not offer ${describeMode(asked)}, so it runs ${describeMode(mode)}.`);
  run({ kind: 'camera', frames: eye.port });
  setMonochrome(useCameraState.getState().isMonochrome);
}

export function setMonochrome(isOn: boolean): void {
  useCameraState.setState({ isMonochrome: isOn });
  command({ type: 'monochrome', isOn });
}

const showControls = () => useCameraState.setState({ controls: controls?.read() });

export function leaveRecipe(): void {
  if (useSaving.getState().options.stem) useSaving.setState({ options: DEFAULT_RECORDING });
  useCameraState.setState({ recipeMode: undefined });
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
  if (!before.source || source) return;
  controls = undefined;
  showControls();
  if (!isRestarting) leaveRecipe();
});

// A restart would end a recording, so another mode waits for that.
for (const store of [useParams, useCameraState, useSaving] as Store[])
  store.subscribe(() => {
    if (JSON.stringify(currentRequest()) !== openedWith && !useSaving.getState().job) restartCamera();
  });

export async function startCamera(isEye = false): Promise<void> {
  openedWith = JSON.stringify(currentRequest());
  isRestarting = true;
  const signal = begin({ kind: 'camera', label: isEye ? 'PS3 Eye' : 'Camera' });
  isRestarting = false;
  useCameraState.setState({ isEye });
  await released;
  if (signal.aborted) return;
  if (isEye) return captureEye(currentRequest(), signal);
  const { deviceId, facing } = useCameraState.getState();
  const request = { ...currentRequest(), deviceId, facing };
  const reminder = setTimeout(
    () => signal.aborted || showProblem({ message: UNANSWERED }),
    PROMPT_PATIENCE_MS,
  );
  try {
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
  if (useSession.getState().source?.kind === 'camera') void startCamera(useCameraState.getState().isEye);
}

export function chooseCamera(deviceId: string): void {
  if (!mayEndSaving()) return;
  useCameraState.setState({ deviceId, isEye: false });
  restartCamera();
}

export async function connectEye(): Promise<void> {
  if (!mayEndSaving()) return;
  if (!(await allowEye())) return showProblem({ message: EYE_NOT_CHOSEN });
  await startCamera(true);
  if (useSession.getState().source)
    notify('eye', 'The page’s driver for the PS3 Eye was tried only against a simulator.');
}

export function flipCamera(): void {
  if (!mayEndSaving()) return;
  useCameraState.setState(({ facing }) => ({
    deviceId: undefined,
    facing: facing === 'environment' ? 'user' : 'environment',
  }));
  useParams.setState(({ settings }) => ({ settings: { ...settings, mirror: undefined } }));
  restartCamera();
}

/** Shows what the camera reports afterwards, whether or not it obeyed. */
export async function adjustCamera(
  adjust: (controls: Controls) => Promise<unknown> | undefined,
): Promise<void> {
  if (!controls) return;
  showProblem(undefined);
  await adjust(controls)?.catch((error) => showProblem(toProblem(error), 'camera'));
  showControls();
}
