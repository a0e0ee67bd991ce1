// Slow movement that is too uneven or too brief for a peak in a spectrum, counted swing by swing.

import type { Region } from '../image/frame.ts';
import { type Grid, inverseSlopes } from '../movement/grid.ts';
import type { Series } from '../signal/series.ts';
import { detrend, dot, mean, meanSquare, mix, quantile, stepsOf, sumsOf } from '../signal/statistics.ts';
import { type MovingRegion, measureRegion } from './moving-regions.ts';

const SQUARE = 3;
const SMOOTH_SECONDS = 0.35;
/** A component must stand this far over what noise in all the cells would give. */
const LEAST_RATIO = 4;
/** A turn counts once the wave has come back by this share of its range. */
const TURN_SHARE = 0.3;
/** The spread of the cycles' lengths and of the swings' sizes, as shares of their means. */
const [MOST_UNEVEN, MOST_UNEQUAL] = [0.22, 0.42];
/** A step of over this many usual ones is a cut. */
const CUT = 5;

export interface Swings {
  readonly hz: number;
  /** How many times the movement turned round. */
  readonly turns: number;
  /** Of all the movement there is. */
  readonly share: number;
  /** It is one of many small parts, some of which swing evenly by chance. */
  readonly isLocal: boolean;
  /** The share of its speed's power that changes faster than any breath. */
  readonly roughness: number;
  readonly secondsSinceTurn: number;
  readonly moving: MovingRegion;
}

const smooth = (values: Float64Array, samples: number) =>
  mix([
    [1, values],
    [-1, detrend(values, samples)],
  ]);

function spread(values: readonly number[]): number {
  const usual = mean(values);
  return Math.sqrt(mean(values.map((value) => (value / usual - 1) ** 2)));
}

/** Each cell's speed along two axes, scaled so that noise is alike in all. */
function speedsOf(grid: Grid, series: Series, cells: readonly number[]): Float64Array[] {
  const steps = cells.flatMap((cell) => {
    const [xx, xy, yy] = inverseSlopes(grid, [cell]);
    const [x, y] = [0, 1].map((axis) => stepsOf(series.read(2 * cell + axis)));
    return [
      mix([
        [Math.sqrt(xx), x],
        [xy / Math.sqrt(xx), y],
      ]),
      mix([[Math.sqrt(Math.max(0, yy - (xy * xy) / xx)), y]]),
    ];
  });
  const sizes = new Float64Array(steps[0].length);
  for (const each of steps) for (let at = 0; at < sizes.length; at++) sizes[at] += Math.abs(each[at]);
  const limit = CUT * quantile(sizes, 0.6);
  return steps.map((each) => {
    for (let at = 0; at < each.length; at++) if (sizes[at] > limit) each[at] = 0;
    const speeds = smooth(each, SMOOTH_SECONDS * series.rate);
    const drift = mean(speeds);
    for (let at = 0; at < speeds.length; at++) speeds[at] -= drift;
    return speeds;
  });
}

/** The samples at which a wave turns round. */
function turnsOf(wave: Float64Array): number[] {
  const least = TURN_SHARE * (quantile(wave, 0.97) - quantile(wave, 0.03));
  const turns: number[] = [];
  let [top, bottom, heading] = [0, 0, 0];
  for (let at = 1; at < wave.length; at++) {
    if (wave[at] > wave[top]) top = at;
    if (wave[at] < wave[bottom]) bottom = at;
    if (heading >= 0 && wave[top] - wave[at] > least) {
      turns.push(top);
      [heading, bottom] = [-1, at];
    } else if (heading <= 0 && wave[at] - wave[bottom] > least) {
      turns.push(bottom);
      [heading, top] = [1, at];
    }
  }
  // At the very start, the wave may only have been cut off.
  return turns.filter((at) => at > 2);
}

interface Component {
  readonly speeds: Float64Array;
  readonly energy: number;
  readonly loads: number[];
}

/** The principal component, by power iteration. */
function principal(channels: readonly Float64Array[]): Component {
  const powers = channels.map(meanSquare);
  let speeds = channels[Math.max(0, powers.indexOf(Math.max(...powers)))];
  let energy = 0;
  for (let round = 0; round < 5; round++) {
    const next = mix(channels.map((each) => [dot(each, speeds), each]));
    energy = Math.sqrt(dot(next, next));
    speeds = mix([[1 / energy, next]]);
  }
  return { speeds, energy, loads: channels.map((each) => dot(each, speeds)) };
}

/** Overlapping squares of cells, as places in `cells`. */
function neighborhoods({ columns, rows }: Grid, cells: readonly number[]): number[][] {
  const found: number[][] = [];
  for (let top = 0; top <= rows - SQUARE; top += SQUARE - 1)
    for (let left = 0; left <= columns - SQUARE; left += SQUARE - 1)
      found.push(
        Array.from({ length: SQUARE ** 2 }, (_, at) =>
          cells.indexOf((top + Math.floor(at / SQUARE)) * columns + left + (at % SQUARE)),
        ).filter((place) => place >= 0),
      );
  return found.filter((places) => places.length > SQUARE);
}

/** The movements that swing evenly: of the whole picture, and of each part. A head nods to its own time, so it is left out. */
export function findSwings(grid: Grid, series: Series, face: Region | undefined): Swings[] {
  const cells = [...grid.cells.keys()].filter((cell) => {
    const { x, y, width, height } = grid.cells[cell];
    return (
      !face ||
      Math.hypot((x + width / 2 - face.x) / face.width - 0.5, (y + height / 2 - face.y) / face.height - 0.3) >
        0.9
    );
  });
  if (cells.length < 8) return [];
  const speeds = speedsOf(grid, series, cells);
  const powers = speeds.map(meanSquare);
  const [quiet, loud] = [0.3, 0.9].map((share) => quantile(powers, share) + 1e-6);
  const channels = speeds.map((each, at) => mix([[1 / Math.sqrt(1 + powers[at] / loud), each]]));
  const total = channels.reduce((sum, each) => sum + dot(each, each), 0);

  return [[...cells.keys()], ...neighborhoods(grid, cells)].flatMap((places, index) => {
    const {
      speeds: shared,
      energy,
      loads,
    } = principal(places.flatMap((at) => [channels[2 * at], channels[2 * at + 1]]));
    const noise =
      quiet *
      SMOOTH_SECONDS *
      series.rate *
      (Math.sqrt(loads.length) + Math.sqrt(series.seconds / SMOOTH_SECONDS)) ** 2;
    if (!(energy > LEAST_RATIO * noise)) return [];
    const wave = detrend(sumsOf(shared), 12 * series.rate);
    const turns = turnsOf(wave);
    const cycles = turns.slice(2).map((at, before) => at - turns[before]);
    const sizes = turns.slice(1).map((at, before) => Math.abs(wave[at] - wave[turns[before]]));
    if (cycles.length < 2 || spread(cycles) > MOST_UNEVEN || spread(sizes) > MOST_UNEQUAL) return [];
    // A long gap at the start means that swings were missed.
    if (turns[0] > 1.3 * mean(cycles)) return [];
    const hz = series.rate / mean(cycles);
    const strengths = places.map((_, at) => Math.hypot(loads[2 * at], loads[2 * at + 1]));
    const top = strengths.indexOf(Math.max(...strengths));
    const members = places.filter(
      (_, at) =>
        loads[2 * at] * loads[2 * top] + loads[2 * at + 1] * loads[2 * top + 1] > 0.5 * strengths[top] ** 2,
    );
    return {
      hz,
      turns: turns.length,
      share: energy / total,
      isLocal: index > 0,
      roughness: meanSquare(detrend(shared, SMOOTH_SECONDS * series.rate)) / meanSquare(shared),
      secondsSinceTurn: (wave.length - turns[turns.length - 1]) / series.rate,
      moving: measureRegion(
        grid,
        series,
        members.map((at) => cells[at]),
        hz,
      ),
    };
  });
}
