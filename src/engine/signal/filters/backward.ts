// The second half of a zero-phase filter: the same band-pass, from the last sample to the first.
import { Workspace } from '../../image/workspace.ts';
import type { Band } from '../band.ts';
import { ButterworthBank } from './butterworth.ts';

const COMPARED_SAMPLES = 600;
const WIDTH = 256;

/** The lag at which the series is most like its own end, so that it can be carried on from there. */
function bestRepeat(series: readonly Float32Array[], longest: number): number {
  const last = series.length - 1;
  const stride = Math.ceil(series[0].length / COMPARED_SAMPLES) | 1;
  const span = Math.max(2, Math.min(16, last >> 3));
  let [best, least] = [1, Infinity];
  for (let lag = Math.ceil(Math.min(longest, last) / 3); lag <= Math.min(longest, last - span); lag++) {
    let misfit = 0;
    for (let back = 0; back < span; back++) {
      const [now, then] = [series[last - back], series[last - back - lag]];
      for (let at = 0; at < now.length; at += stride) misfit += (now[at] - then[at]) ** 2;
    }
    if (misfit < least) [best, least] = [Math.max(1, lag), misfit];
  }
  return best;
}

/** In place. `cycles` is the band in cycles a sample, and the filter takes `settling` samples to settle. */
export function filterBackward(
  kernels: WebAssembly.Module,
  series: readonly Float32Array[],
  cycles: Band,
  settling: number,
): void {
  const count = series[0].length;
  const space = new Workspace(WIDTH);
  const input = space.plane({ width: WIDTH, height: Math.ceil(count / WIDTH) });
  const bank = new ButterworthBank(space, 1);
  const filter = bank.attach(input, { top: 0, bottom: input.height });
  space.allocate(kernels);
  bank.tune(cycles);
  filter.start();
  const { floats } = space;
  const lag = bestRepeat(series, settling);
  for (let at = series.length - 1 + settling; at >= 0; at--) {
    const isReal = at < series.length;
    const values = series[isReal ? at : series.length - lag + ((at - series.length) % lag)];
    for (let row = 0; row < input.height; row++)
      floats.set(values.subarray(row * WIDTH, (row + 1) * WIDTH), (input.data + row * input.stride) / 4);
    filter.step(0);
    for (let row = 0; isReal && row < input.height; row++) {
      const start = (filter.output.data + row * input.stride) / 4;
      values.set(floats.subarray(start, start + Math.min(WIDTH, count - row * WIDTH)), row * WIDTH);
    }
  }
}
