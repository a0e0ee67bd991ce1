import { sameSize } from '../../../engine/image/frame.ts';
import type { CameraMode } from '../modes.ts';

export const EYE_IDS = { vendorId: 0x1415, productId: 0x2000 };

export const isEye = ({ vendorId, productId }: USBDevice): boolean =>
  vendorId === EYE_IDS.vendorId && productId === EYE_IDS.productId;

export interface EyeMode extends CameraMode {
  /** `fps` is only its name. */
  readonly trueFps: number;
  /** A frame's time, counted in rows. */
  readonly rows: number;
  /** For the sensor's registers 0x11 and 0x0d, and the bridge's 0xe5. */
  readonly clock: readonly [divider: number, pll: number, bridge: number];
}

/** A frame takes so many pixel clocks a row and so many rows, with its blanking (OV7725 datasheet, frame timing). */
const QVGA = { width: 320, height: 240, clocks: 576, rows: 278 };
const VGA = { width: 640, height: 480, clocks: 784, rows: 510 };

const mode = (
  { clocks, ...frame }: typeof VGA,
  fps: number,
  pixelMHz: number,
  ...clock: EyeMode['clock']
): EyeMode => ({ ...frame, fps, trueFps: (1e6 * pixelMHz) / (clocks * frame.rows), clock });

export const EYE_MODES: readonly EyeMode[] = [
  mode(VGA, 15, 6, 0x09, 0x81, 0x02),
  mode(VGA, 30, 12, 0x04, 0x81, 0x02),
  mode(VGA, 40, 16, 0x02, 0xc1, 0x04),
  mode(VGA, 50, 20, 0x01, 0x41, 0x02),
  mode(VGA, 60, 24, 0x00, 0x41, 0x04),
  mode(VGA, 75, 30, 0x01, 0x81, 0x02),
  mode(QVGA, 30, 4.8, 0x04, 0x41, 0x04),
  mode(QVGA, 37, 6, 0x00, 0x01, 0x04),
  mode(QVGA, 50, 8, 0x04, 0x41, 0x02),
  mode(QVGA, 60, 9.6, 0x04, 0xc1, 0x04),
  mode(QVGA, 75, 12, 0x04, 0x81, 0x02),
  mode(QVGA, 100, 16, 0x02, 0xc1, 0x04),
  mode(QVGA, 125, 20, 0x01, 0x41, 0x02),
  // The PLL is past its range here, so this clock follows from the mode's name alone.
  mode(QVGA, 137, 22, 0x02, 0xc1, 0x02),
  mode(QVGA, 150, 24, 0x00, 0x41, 0x04),
  mode(QVGA, 187, 30, 0x01, 0x81, 0x02),
];

const DEFAULT_MODE = EYE_MODES[4];

/** The fastest of that size that is no faster than asked, or else the default. */
export const nearestEyeMode = (asked: CameraMode | undefined): EyeMode =>
  EYE_MODES.findLast((each) => asked && sameSize(each, asked) && each.fps <= asked.fps) ?? DEFAULT_MODE;
