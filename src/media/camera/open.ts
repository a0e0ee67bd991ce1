import type { Size } from '../../engine/image/frame.ts';
import { ProblemError } from '../problem.ts';
import { type CameraMode, describeMode, stepsDown } from './modes.ts';

export interface CameraRequest {
  readonly deviceId?: string;
  /** A phone's side, where no device is named. */
  readonly facing?: string;
  readonly mode?: CameraMode;
  /** With no mode: a size that the browser may crop and scale to. */
  readonly size?: Size;
}

export interface OpenCamera {
  readonly track: MediaStreamTrack;
  /** Set when the camera runs in another mode than the one asked for. */
  readonly fallback?: { readonly kind: 'slower' | 'default'; readonly message: string };
}

const IN_USE =
  'The camera is in use or could not start. Close other programs and tabs that use it, then start again.';
const DENIED =
  'Camera access was denied. Allow the camera in the site settings beside the address bar, and in the system’s privacy settings, then start again.';
const NONE = 'No camera was found. Plug one in and start again, or open a video or the demo.';

const MESSAGES: Record<string, string> = {
  NotAllowedError: DENIED,
  SecurityError: DENIED,
  NotFoundError: NONE,
  NotReadableError: IN_USE,
  AbortError: IN_USE,
  OverconstrainedError:
    'That camera is gone, or does not offer this mode. Choose another camera or mode, and start again.',
};

export const UNPLUGGED = 'The camera was unplugged or switched off. Plug it in again and press Start camera.';
export const UNANSWERED =
  'The browser is still waiting for your answer. Choose Allow in the camera prompt, or press the camera icon in the address bar.';

/** Chrome prefers MJPEG above this size, and its artifacts get amplified. */
const DEFAULT_SIZE = { width: 640, height: 480 };
const UNSCALED = { resizeMode: { exact: 'none' } };

async function ask({ deviceId, facing }: CameraRequest, video: object): Promise<MediaStreamTrack> {
  const device = deviceId ? { deviceId: { exact: deviceId } } : facing ? { facingMode: facing } : {};
  return (await navigator.mediaDevices.getUserMedia({ video: { ...device, ...video } })).getVideoTracks()[0];
}

async function openInMode(request: CameraRequest, signal: AbortSignal): Promise<OpenCamera> {
  const { mode, size } = request;
  for (const step of mode ? stepsDown(mode) : []) {
    try {
      // `min` alone: an ideal or highest rate turns on a limiter that drops frames under 5 ms apart.
      const exact = {
        width: { exact: step.width },
        height: { exact: step.height },
        // Left to itself, the browser takes the rate nearest 30.
        frameRate: { min: 0.99 * step.fps, ...(step.fps < 29 && { ideal: step.fps }) },
      };
      const track = await ask(request, { ...exact, ...UNSCALED });
      const message = `The camera did not start at ${mode?.fps} fps, so it stepped down to ${describeMode(step)}.`;
      return { track, fallback: step === mode ? undefined : { kind: 'slower', message } };
    } catch (error) {
      if (!['OverconstrainedError', 'NotReadableError', 'AbortError'].includes((error as Error).name))
        throw error;
    }
    signal.throwIfAborted();
  }
  const track = await ask(request, size ?? { ...DEFAULT_SIZE, ...UNSCALED });
  if (!mode) return { track };
  const message = `This camera does not offer ${describeMode(mode)}, so it runs in its default mode. Choose another under Controls, Camera.`;
  return { track, fallback: { kind: 'default', message } };
}

/** Rejects with a message that names the cause. After an abort, no track stays live. */
export async function openCamera(request: CameraRequest, signal: AbortSignal): Promise<OpenCamera> {
  if (globalThis.isSecureContext === false) {
    throw new ProblemError(
      'Browsers offer the camera only on a secure address. Open this page over https:// or on localhost.',
    );
  }
  if (!navigator.mediaDevices?.getUserMedia) {
    throw new ProblemError('This browser offers no camera access. Use a current Chrome, Edge or Firefox.');
  }
  const camera = await openInMode(request, signal).catch((error: Error) => {
    throw new ProblemError(
      MESSAGES[error.name] ??
        `The camera did not start (${error.message}). Try again, or choose another camera.`,
    );
  });
  if (signal.aborted) camera.track.stop();
  signal.throwIfAborted();
  return camera;
}
