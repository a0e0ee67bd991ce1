// A file shows its effect from the first frame because the filters have already run on the
// range's own opening. They are stopped where the band's signal is most like it is at frame 0,
// so that it carries on across the cut with no dip.

import type { Settings } from '../../engine/settings/schema.ts';
import { bandInBins } from '../../engine/signal/band.ts';
import { fftPlan, nextPowerOfTwo } from '../../engine/signal/fft.ts';
import { peakOffset } from '../../engine/signal/peak.ts';
import type { Picture } from '../../media/picture.ts';

const CELLS_A_SIDE = 24;
const SAMPLES_A_SIDE = 6;

/** Mean luma at a patch in each cell of a coarse grid. */
export function thumbnail({ data, width, height }: Picture): Float32Array {
  const cells = new Float32Array(CELLS_A_SIDE ** 2);
  const samples = CELLS_A_SIDE * SAMPLES_A_SIDE;
  for (let y = 0; y < samples; y++) {
    const row = Math.floor((y * height) / samples) * width;
    const cellRow = Math.floor(y / SAMPLES_A_SIDE) * CELLS_A_SIDE;
    for (let x = 0; x < samples; x++)
      cells[cellRow + Math.floor(x / SAMPLES_A_SIDE)] += data[row + Math.floor((x * width) / samples)];
  }
  return cells;
}

/** The frame, in the later part of the thumbnails, that lies a whole number of the band's strongest cycles after the first. */
export function bestCut(thumbnails: readonly Float32Array[], settings: Settings, fps: number): number {
  const count = thumbnails.length;
  if (count < 4) return count - 1;
  const size = nextPowerOfTwo(2 * count);
  const plan = fftPlan(size);
  const series = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const power = new Float64Array(size / 2 + 1);
  for (let cell = 0; cell < thumbnails[0].length; cell++) {
    // Differences, so that drift does not leak into the band.
    for (let at = 1; at < count; at++) {
      series[at] = (thumbnails[at][cell] - thumbnails[at - 1][cell]) * Math.sin((Math.PI * at) / count);
    }
    plan.realTransform(spectrum, series);
    for (let bin = 1; bin < power.length; bin++)
      power[bin] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
  }
  const band = bandInBins(settings, fps);
  const [low, high] = [band.low - 0.5, band.high + 0.5].map((bin) => (bin * size) / settings.history);
  // The strongest tone decides: over a long lag, only its phase can be matched.
  let peak = Math.min(size / 2, Math.max(1, Math.round(low)));
  const strength = (bin: number) => power[bin] / Math.sin((Math.PI * bin) / size) ** 2;
  for (let bin = peak; bin <= Math.min(high, size / 2); bin++) if (strength(bin) > strength(peak)) peak = bin;
  const offset = peakOffset(power[peak - 1], power[peak], power[Math.min(peak + 1, size / 2)]);
  const likeness = (lag: number) =>
    Math.cos((2 * Math.PI * (peak + offset) * lag) / size) + (0.1 * lag) / count;
  let best = count - 1;
  for (let lag = count >> 1; lag < count; lag++) if (likeness(lag) > likeness(best)) best = lag;
  return best;
}
