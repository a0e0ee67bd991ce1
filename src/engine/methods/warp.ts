// Measures the movement, band-passes it, and resamples the frame along it.
import { LONGEST_PX, Resampler } from '../image/resampler.ts';
import { CellPaths } from '../movement/dense/cell-paths.ts';
import { CellSteps } from '../movement/dense/cell-steps.ts';
import { Components } from '../movement/dense/components.ts';
import { bandInBins, noiseShare } from '../signal/band.ts';
import type { Method } from './method.ts';

/** With `limit` on, a shape swings no further than this share of the frame's diagonal. */
const CEILING = 0.015;
/** Travel counts as steady up to this share of the band's low end. */
const STEADY_SHARE = 0.1;

export const warp: Method = {
  layout: () => null,
  create({ space, filters, inputs, outputs, rows }) {
    const [luma] = inputs;
    const steps = new CellSteps(space, luma);
    const paths = new CellPaths(space, steps, filters);
    const components = new Components(space, steps, paths);
    const resampler = new Resampler(space, luma, steps.cells, steps.cellPx);
    const ceilingPx = Math.max(12, CEILING * Math.hypot(luma.width, luma.height));

    return (tick, settings) => {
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
      const gain = settings.amplification * steps.unitPx;
      const furthestPx = settings.limit ? ceilingPx : LONGEST_PX;
      components.draw(resampler.field, settings.stabilize, furthestPx / Math.abs(gain));
      resampler.prepare(gain, 1.5 * furthestPx);
      resampler.draw(inputs, outputs, rows);
      return tick.kind === 'next' ? steps.commonTravelPx : 0;
    };
  },
};
