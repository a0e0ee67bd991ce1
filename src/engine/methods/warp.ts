// Measures the movement, band-passes it, and resamples the frame along it.

import { ceilingPxOf, LONGEST_PX, Resampler } from '../image/resampler.ts';
import { CellPaths } from '../optical-flow/dense/cell-paths.ts';
import { CellSteps, cellGridOf } from '../optical-flow/dense/cell-steps.ts';
import { Components } from '../optical-flow/dense/components.ts';
import type { Settings } from '../settings/schema.ts';
import { bandInBins, noiseShare } from '../signal/band.ts';
import type { Tick } from '../signal/filters/filter.ts';
import type { AchievedGain, Method, PrecomputedField } from './method.ts';

/** Travel counts as steady up to this share of the band's low end. */
const STEADY_SHARE = 0.1;
/** A helper that leaves more than this share of the gain is not named: the measurement is no more exact. */
const NOTICEABLE = 0.9;

export const warp: Method = {
  layout: () => null,
  create({ space, filters, inputs, outputs, rows }) {
    const [luma] = inputs;
    const steps = new CellSteps(space, luma, true);
    const paths = new CellPaths(space, steps, filters);
    const components = new Components(space, steps, paths);
    const live = new Resampler(space, luma, steps.cells, steps.cellPx);
    const { cells, cellPx } = cellGridOf(luma, false);
    const planned = cellPx === steps.cellPx ? live : new Resampler(space, luma, cells, cellPx);
    const ceilingPx = ceilingPxOf(luma);
    let achieved: AchievedGain | undefined;

    /** The field is in units of `unitPx`. It swings by `swingPx`, which is `share` of the measured movement. */
    const draw = (
      resampler: Resampler,
      { amplification, limit }: Settings,
      unitPx: number,
      swingPx: number,
      share: number,
    ) => {
      const furthestPx = limit ? ceilingPx : LONGEST_PX;
      // A soft minimum. All of the field is scaled alike, which keeps its form.
      const scale = 1 / (1 + ((amplification * swingPx) / furthestPx) ** 8) ** 0.125;
      resampler.prepare(scale * amplification * unitPx, 1.5 * furthestPx);
      resampler.draw(inputs, outputs, rows);
      const kept = { limit: scale, stabilize: share };
      const heldBy = (['limit', 'stabilize'] as const).filter((helper) => kept[helper] < NOTICEABLE);
      const gain = 1 + amplification * (heldBy.length > 0 ? scale * share : 1);
      achieved = swingPx > 0 ? { gain, heldBy } : undefined;
    };

    const run = (tick: Tick, settings: Settings) => {
      if (tick.kind === 'start') {
        for (const stage of [steps, paths, components]) stage.start();
      } else if (tick.kind === 'splice') {
        steps.splice();
      } else if (tick.steps > 0) {
        const lowCycles = bandInBins(settings, tick.fps).low / settings.history;
        steps.measure();
        paths.extend(tick, 2 * Math.PI * STEADY_SHARE * lowCycles);
        components.update(noiseShare(settings, tick.fps));
      }
      const { swing, share } = components.draw(live.field, settings.stabilize);
      draw(live, settings, steps.unitPx, swing * steps.unitPx, share);
      return tick.kind === 'next' ? steps.commonTravelPx : 0;
    };
    return Object.assign(run, {
      achieved: () => achieved,
      draw(field: PrecomputedField, settings: Settings) {
        const { data, step, stride, width, height } = planned.field;
        for (let axis = 0, at = 0; axis < 2; axis++)
          for (let y = 0; y < height; y++, at += width)
            space.floats.set(field.subarray(at, at + width), (data + axis * step + y * stride) / 4);
        const [swingPx, share] = field.subarray(-2);
        draw(planned, settings, 1, swingPx, share);
      },
    });
  },
};
