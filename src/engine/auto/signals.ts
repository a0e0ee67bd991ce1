// The periodic signals in a scene.

import { area } from '../image/frame.ts';
import type { Analyzer } from '../meters/analyzer.ts';
import { LEAST_RATIO } from '../meters/motion-spectra.ts';
import type { Grid } from '../movement/grid.ts';
import type { Series } from '../signal/series.ts';
import { Transform } from '../signal/spectrum.ts';
import { mean, mix } from '../signal/statistics.ts';
import { wrapped } from '../signal/tone.ts';
import type { SceneReadings } from './scene.ts';
import type { Signal } from './tuning.ts';

const FAINTEST_LIGHT = 0.001;
/** A sleeper's face is turned by over this many radians, and fills under this share of the frame. */
const SLEEPER = { angle: 1, area: 0.08 };

/** The mean brightness, as a share of its level. */
export function brightnessWave(grid: Grid, series: Series): Float64Array {
  const sum = mix(grid.cells.map((_, cell) => [1, series.read(3 * cell)]));
  const level = mean(sum) || 1;
  return sum.map((value) => value / level - 1);
}

function findFlicker(grid: Grid, series: Series): Signal | undefined {
  const transform = new Transform(series);
  const power = transform.power(brightnessWave(grid, series));
  const [first, last] = [3 * transform.spread, power.length - 1 - 1.5 * transform.spread];
  const [bin] = [...power.keys()]
    .filter(
      (at) =>
        at >= first &&
        at < last &&
        power[at] > FAINTEST_LIGHT ** 2 &&
        power[at] > LEAST_RATIO * transform.floor(power, at),
    )
    .sort((a, b) => power[b] - power[a]);
  return bin
    ? { kind: 'light', hz: transform.peakHz(power, bin), amplitude: Math.sqrt(power[bin]) }
    : undefined;
}

/** In the order that they are worth showing: a pulse, movements by size, a sleeper's pulse, and else a flicker. */
export function findSignals({ grid, findings, tracker, faces }: Analyzer, scene: SceneReadings): Signal[] {
  const signals: Signal[] = [];
  for (const kind of ['vibration', 'breathing'] as const) {
    const { reading, movingRegions } = scene[kind];
    if (reading.state !== 'ok') continue;
    signals.push({
      kind,
      hz: reading.hz,
      amplitude: movingRegions[0].amplitudePx,
      fillsFrame: area(movingRegions[0].region) > 0.6,
    });
  }
  signals.sort((a, b) => b.amplitude - a.amplitude);
  const { reading } = scene.pulse;
  if (reading.state === 'ok') {
    const { beat, face } = tracker?.state ?? {};
    const isOfSleeper =
      Math.abs(wrapped(face?.angle ?? 0)) > SLEEPER.angle && faces.every((each) => area(each) < SLEEPER.area);
    const amplitude = Math.sqrt(beat?.view.power[beat.bin] ?? 0);
    signals[isOfSleeper ? 'push' : 'unshift']({ kind: 'pulse', hz: reading.hz, amplitude, isOfSleeper });
  }
  const series = findings.color();
  const flicker = series && signals.length === 0 && findFlicker(grid, series);
  return flicker ? [flicker] : signals;
}
