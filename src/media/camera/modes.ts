import type { Size } from '../../engine/image/frame.ts';

export interface CameraMode extends Size {
  readonly fps: number;
}

const table = (width: number, height: number, rates: number[]): CameraMode[] =>
  rates.map((fps) => ({ width, height, fps }));

/** The rates of Linux's ov534 driver, which rounds any other down while it echoes the request. */
const PS3_EYE_MODES = [
  ...table(640, 480, [15, 30, 40, 50, 60]),
  ...table(320, 240, [30, 37, 50, 60, 75, 100, 125, 137, 150, 187]),
];

const COMMON_MODES = [
  ...table(320, 240, [30, 60, 120]),
  ...table(640, 480, [15, 30, 60, 120]),
  ...table(1280, 720, [30, 60, 120]),
  ...table(1920, 1080, [30, 60]),
];

const STEP_DOWN_RATES = [240, 187, 150, 137, 125, 120, 100, 90, 75, 60, 50, 40, 37, 30, 25, 20, 15];

export const isPs3Eye = (label: string): boolean =>
  /1415:2000|ov534|B4\.(09\.24|04\.27)\.1|(ps ?3|playstation).{0,3}eye/i.test(label);

export const formatMode = ({ width, height, fps }: CameraMode): string => `${width}x${height}@${fps}`;

export const describeMode = ({ width, height, fps }: CameraMode): string =>
  `${width}×${height} at ${fps} fps`;

export function parseMode(text: string): CameraMode | undefined {
  const match = /^(\d{1,4})[x×](\d{1,4})@(\d{1,4}(?:\.\d{1,3})?)$/i.exec(text.trim());
  const [width, height, fps] = (match ?? []).slice(1).map(Number);
  return width > 0 && height > 0 && fps > 0 ? { width, height, fps } : undefined;
}

/** Modes worth offering. A camera's largest size and highest rate need not combine, so one may still fail. */
export function modesFor(label: string, { width, height, frameRate }: MediaTrackCapabilities): CameraMode[] {
  if (isPs3Eye(label)) return PS3_EYE_MODES;
  return COMMON_MODES.filter(
    (mode) =>
      mode.width <= (width?.max ?? Infinity) &&
      mode.height <= (height?.max ?? Infinity) &&
      mode.fps <= Math.ceil(frameRate?.max ?? 60),
  );
}

/** The mode, then the same size at each lower rate. */
export const stepsDown = (mode: CameraMode): CameraMode[] => [
  mode,
  ...table(
    mode.width,
    mode.height,
    STEP_DOWN_RATES.filter((fps) => fps < mode.fps),
  ),
];
