import { levelSize } from '../image/frame.ts';
import type { Pyramid } from '../image/pyramid.ts';
import { grow, type Rows } from '../image/rows.ts';
import type { Workspace } from '../image/workspace.ts';
import { NO_PLANE } from '../image/workspace.ts';
import type { Settings } from '../settings/schema.ts';
import type { Tick } from '../signal/filters/filter.ts';
import type { Gate } from './gate.ts';
import type { LightAndShake } from './light-and-shake.ts';

/**
 * Feeds `signal` with the picture's changes, less those of the light and the camera, and none
 * where the gate is shut. What never enters the temporal filter cannot ring in it.
 * Call it once the method has asked `signal` for its rows.
 */
export function createSteadier(
  space: Workspace,
  picture: Pyramid,
  signal: Pyramid,
  scene: LightAndShake,
  gate: Gate | undefined,
): (tick: Tick, settings: Settings) => void {
  const level = signal.base;
  const rows = signal.rowsNeeded(level) as Rows;
  const around = grow(rows, 2, levelSize(picture.frame, level));
  const now = picture.require(level, around);
  const before = space.plane(now);
  const sum = signal.require(level, rows);
  const isLuma = picture.base === 0;
  gate?.require(level, rows);

  return (tick, { steadyLight, stabilize }) => {
    if (tick.kind === 'start') space.clear(sum);
    if (tick.kind === 'next') {
      const offset = steadyLight && isLuma ? scene.offset : 0;
      const gain = !steadyLight ? 0 : isLuma ? scene.gain : scene.chromaGain;
      const perPixel = stabilize ? 2 ** -level : 0;
      space.kernels.steady(
        now.ref,
        before.ref,
        offset,
        gain,
        scene.shiftX * perPixel,
        scene.shiftY * perPixel,
        gate?.refAt(level) ?? NO_PLANE,
        sum.ref,
        rows.top,
        rows.bottom,
      );
    }
    space.kernels.copyRows(now.ref, before.ref, around.top, around.bottom);
    signal.build();
  };
}
