import { area, type Size } from '../../engine/image/frame.ts';
import type { Overlay } from '../../engine/runner/overlay.ts';
import type { Settings } from '../../engine/settings/schema.ts';

/** All that decides the amplified picture. The live view and an export take the same one. */
export interface Recipe {
  readonly settings: Settings;
  readonly overlay: Overlay;
  /** 0 for full resolution, 1 for half, 2 for quarter. */
  readonly halvings: number;
  /** The clean picture is shown at its full size all the same. */
  readonly keepsCleanSharp?: boolean;
}

export const MOST_HALVINGS = 2;

/** Pixels that keep one worker busy for a few milliseconds. Under that, another costs more than it saves. */
const PIXELS_A_WORKER = {
  gaussian: 1e6,
  laplacian: 1e6,
  motion: 5e5,
  phase: 1.5e5,
  warp: 7e5,
  flush: Infinity,
};
const MOST_WORKERS = 4;

export function workersFor(size: Size, { method }: Settings, cores: number): number {
  return Math.max(
    1,
    Math.min(cores, MOST_WORKERS, size.height >> 5, Math.round(area(size) / PIXELS_A_WORKER[method])),
  );
}
