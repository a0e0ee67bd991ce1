// One pulse wave from all the skin, painted back on the skin in the color of blood.
import { chromaRows } from '../image/rows.ts';
import { bandInHz } from '../signal/band.ts';
import { placeOf } from '../skin/lattice.ts';
import { SkinMask } from '../skin/mask.ts';
import { LiveWave } from '../skin/pulse/live-wave.ts';
import { PulseTracker } from '../skin/pulse/tracker.ts';
import { SkinSampler } from '../skin/sampler.ts';
import type { Method } from './method.ts';

/**
 * Y, Cb and Cr for each unit of amplification and of the wave: green changes by a tenth of a level, as in a
 * usual pulse. Blue changes less, and red a little the other way, so that a beat reads as a blush.
 */
const BLUSH = [0.048, 0.004, -0.05];

export const flush: Method = {
  layout: () => null,
  create({ space, inputs, outputs, rows }) {
    const sampler = new SkinSampler(space, inputs);
    const tracker = new PulseTracker(sampler.frameLattice);
    const mask = new SkinMask(space, sampler);
    const wave = new LiveWave();
    let [seconds, step] = [0, 0];

    return (tick, settings, region) => {
      sampler.follower.within = region;
      seconds += tick.seconds;
      step += tick.steps;
      const sample = sampler.measure(tick.kind === 'start' ? undefined : tick.seconds);
      if (tick.kind === 'splice') tracker.splice(sample);
      else tracker.push(sample, seconds, step);
      wave.advance(sample, tracker.state, bandInHz(settings, tick.fps), tick.seconds);
      const size = settings.amplification * wave.now;
      if (sample.change !== 'moved' || Math.abs(size) < 1e-3) mask.forget();
      if (Math.abs(size) >= 1e-3) mask.update(sample.face, tracker.following.shares, tick.seconds);

      for (const [index, output] of outputs.entries()) {
        const own = index ? chromaRows(rows) : rows;
        space.copyRows(inputs[index], output, own);
        if (Math.abs(size) < 1e-3) continue;
        const { lattice } = mask;
        const scale = index ? 2 : 1;
        const reach = 0.71 * lattice.stepPx * Math.max(lattice.columns, lattice.rows);
        const within = (px: number, from: number, to: number) =>
          Math.max(from, Math.min(to, Math.round(px / scale)));
        const [left, right] = [-reach, reach].map((px) => within(lattice.x + px, 0, output.width));
        const [top, bottom] = [-reach, reach].map((px) => within(lattice.y + px, own.top, own.bottom));
        const [x, y] = placeOf(lattice, 0, 0);
        const [cos, sin] = [
          Math.cos(lattice.angle) / lattice.stepPx,
          Math.sin(lattice.angle) / lattice.stepPx,
        ];
        const change = size * BLUSH[index] * (index ? settings.chroma : 1);
        space.kernels.addMasked(
          output.ref,
          left & ~7,
          right,
          top,
          bottom,
          mask.plane.ref,
          -x * cos - y * sin,
          x * sin - y * cos,
          scale * cos,
          -scale * sin,
          change,
        );
      }
      return 0;
    };
  },
};
