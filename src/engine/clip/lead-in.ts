// A file shows its effect from the first frame because the filters have already run on the
// range's own opening. They are stopped where the band's signal is most like it is at frame 0,
// so that it carries on across the cut with no dip.

import type { Size } from '../image/frame.ts';
import { Timeline } from '../record/timeline.ts';
import type { Settings } from '../settings/schema.ts';
import { bandInBins } from '../signal/band.ts';
import { peakOffset } from '../signal/peak.ts';
import { differencesOf, Periodogram, TAPERS } from '../signal/periodogram.ts';
import type { Frames, TimedFrame } from './clip.ts';

const CELLS_A_SIDE = 24;
const SAMPLES_A_SIDE = 6;

/** Mean luma at a patch in each cell of a coarse grid. */
function thumbnail(data: Uint8Array, { width, height }: Size): Float32Array {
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
function bestCut(thumbnails: readonly Float32Array[], settings: Settings, fps: number): number {
  const count = thumbnails.length;
  if (count < 4) return count - 1;
  const periodogram = new Periodogram(count - 1, TAPERS.hann, 2);
  const size = periodogram.points;
  const power = new Float64Array(periodogram.bins);
  for (let cell = 0; cell < thumbnails[0].length; cell++)
    for (const [bin, value] of periodogram
      .power(differencesOf(thumbnails.map((cells) => cells[cell])))
      .entries())
      power[bin] += value;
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

export async function* firstFrames(clip: Frames, count: number): AsyncGenerator<TimedFrame> {
  let left = count;
  for await (const each of count > 0 ? clip.frames() : []) {
    yield each;
    if (--left === 0) return;
  }
}

/** How many of a clip's first frames to warm up on: up to `most` at its true rate, and ending at the best cut. */
export async function leadInCount(
  clip: Frames,
  settings: Settings,
  most: (fps: number) => number,
): Promise<number> {
  const timeline = new Timeline();
  const fps = () => settings.captureFps ?? timeline.fps;
  const thumbnails: Float32Array[] = [];
  for await (const { frame, timestamp } of firstFrames(clip, most(fps()) > 0 ? Infinity : 0)) {
    timeline.advance(timestamp);
    if (thumbnails.push(thumbnail(frame, clip)) >= most(fps())) break;
  }
  return bestCut(thumbnails, settings, fps()) + 1;
}
