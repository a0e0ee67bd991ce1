// Slow movement that is too uneven or too brief for a peak in a spectrum. The principal component of the tiles'
// velocities is integrated, and its cycles are counted.

import type { Region } from '../image/frame.ts';
import type { MotionRecord } from '../record/record.ts';
import { carrier } from '../signal/analytic.ts';
import { LeastSquares } from '../signal/least-squares.ts';
import { minimize } from '../signal/minimize.ts';
import { differencesOf } from '../signal/periodogram.ts';
import {
  absolute,
  detrend,
  dot,
  mean,
  meanSquare,
  mix,
  movingAverage,
  quantile,
  sumsOf,
} from '../signal/statistics.ts';
import { boundsOf, rectanglesOf, tilesAround } from '../tracking/tile-grid.ts';
import { type Path, pathOf } from './path.ts';
import { countLosses, isFlaky, usableAxes } from './tile-spectra.ts';
import { turnsOf } from './turns.ts';

/** True seconds: between samples, and over which velocities are smoothed. */
const [SAMPLE_SECONDS, SMOOTH_SECONDS] = [0.09, 0.35];
/** The slowest breath that is counted. What is slower is taken out, or a shallow breath would be lost on its slope. */
const DRIFT_SECONDS = 6;
/** The turns of up to four cycles are too few to time, so a tone is fitted to all of the wave. */
export const FEW_TURNS = 8;
/** The side of a neighborhood, in tiles. */
const SQUARE = 4;
/** A component must stand this far over what noise in all its tiles would give. */
const LEAST_RATIO = 4;
/** The coefficients of variation of the cycles' lengths, and of the swings' sizes. */
const [MOST_UNEVEN, MOST_UNEQUAL] = [0.22, 0.42];
/** A step of over this many usual ones is a tile that has slipped. */
const SLIP = 8;

export interface CountedCycles {
  /** In true time. */
  readonly hz: number;
  /** How many times the movement turned round. */
  readonly turns: number;
  /** Of all the movement there is. */
  readonly share: number;
  /** It is one of many small parts, some of which swing evenly by chance. */
  readonly isLocal: boolean;
  /** The share of its velocity's power that changes faster than any breath. */
  readonly roughness: number;
  readonly secondsSinceTurn: number;
  readonly region: Region;
  /** Zero to peak: in all, and along each axis. */
  readonly amplitudePx: number;
  readonly amplitudes: { readonly x: number; readonly y: number };
  readonly tiles: readonly number[];
  readonly path: Path;
}

interface Channel {
  readonly tile: number;
  readonly velocity: Float64Array;
}

function variation(values: readonly number[]): number {
  const usual = mean(values);
  return Math.sqrt(mean(values.map((value) => (value / usual - 1) ** 2)));
}

/** Each tile's velocity along the axes of its structure tensor, scaled so that noise is alike in all. */
function channelsOf(
  record: MotionRecord,
  tiles: readonly number[],
  stride: number,
  smoothing: number,
): Channel[] {
  const count = Math.floor((record.length - 1) / stride);
  return tiles.flatMap((tile) => {
    const own = record.tiles[tile];
    if (!own || isFlaky({ losses: countLosses(own.x, record.frameDifference) })) return [];
    const [x, y] = [differencesOf(own.x), differencesOf(own.y)];
    return usableAxes(own.structureTensor).map((axis) => {
      const steps = new Float64Array(count);
      const [byX, byY] = [axis.x, axis.y].map((part) => part * Math.sqrt(axis.value));
      for (let at = 0; at < count * stride; at++) steps[Math.floor(at / stride)] += byX * x[at] + byY * y[at];
      const limit = SLIP * quantile(absolute(steps), 0.8);
      for (let at = 0; at < count; at++) if (Math.abs(steps[at]) > limit) steps[at] = 0;
      const velocity = movingAverage(steps, smoothing);
      for (let at = 0, drift = mean(velocity); at < count; at++) velocity[at] -= drift;
      return { tile, velocity };
    });
  });
}

/** By power iteration. */
function principalComponent(channels: readonly Float64Array[]) {
  const powers = channels.map(meanSquare);
  let velocity = channels[Math.max(0, powers.indexOf(Math.max(...powers)))];
  let energy = 0;
  for (let round = 0; round < 5; round++) {
    const next = mix(channels.map((each) => [dot(each, velocity), each]));
    energy = Math.sqrt(dot(next, next));
    velocity = mix([[1 / energy, next]]);
  }
  return { velocity, energy };
}

/** The frequency of the least-squares tone beside a drift, which two cycles would otherwise take for their own. */
function fitSway(wave: Float64Array, near: number): number {
  const sample = new Float64Array(5);
  const misfit = ([cycles]: number[]) => {
    const { re, im } = carrier(wave.length, cycles);
    const fit = new LeastSquares(4);
    for (let at = 0; at < wave.length; at++) {
      sample[0] = 1;
      sample[1] = at;
      sample[2] = re[at];
      sample[3] = im[at];
      sample[4] = wave[at];
      fit.add(sample);
    }
    const [[level, slope, a, b]] = fit.solve();
    let squares = 0;
    for (let at = 0; at < wave.length; at++)
      squares += (wave[at] - level - slope * at - a * re[at] - b * im[at]) ** 2;
    return wave.length * Math.log(squares);
  };
  return minimize(misfit, [near], [near / 20])[0];
}

/** The tiles that move with the one that holds most of the component, and their movement. */
function locate(
  record: MotionRecord,
  channels: readonly Channel[],
  velocity: Float64Array,
  hz: number,
  slowdown: number,
) {
  const loads = new Map<number, number>();
  for (const each of channels)
    loads.set(each.tile, (loads.get(each.tile) ?? 0) + dot(each.velocity, velocity) ** 2);
  const top = [...loads].reduce((a, b) => (b[1] > a[1] ? b : a));
  const members = tilesAround(record.grid, top[0]).filter((tile) => (loads.get(tile) ?? 0) > top[1] / 4);
  const path = pathOf(record, members);
  const period = (slowdown * record.rate) / hz;
  const [x, y] = [path.x, path.y].map((values) => {
    const wave = sumsOf(Float64Array.from(differencesOf(values)));
    return Math.sqrt(2 * meanSquare(detrend(movingAverage(wave, period / 8), period)));
  });
  return {
    tiles: members,
    path,
    region: boundsOf(members.map((tile) => record.grid.tiles[tile])),
    amplitudePx: Math.hypot(x, y),
    amplitudes: { x, y },
  };
}

/** The movements that swing evenly: of the whole picture, and of each part. A head nods to its own time, so it is left out. */
export function countCycles(
  record: MotionRecord,
  slowdown: number,
  face: Region | undefined,
): CountedCycles[] {
  const { grid } = record;
  const tiles = [...grid.tiles.keys()].filter((tile) => {
    const { x, y, width, height } = grid.tiles[tile];
    return (
      !face ||
      Math.hypot((x + width / 2 - face.x) / face.width - 0.5, (y + height / 2 - face.y) / face.height - 0.3) >
        0.9
    );
  });
  const stride = Math.max(1, Math.round(SAMPLE_SECONDS * slowdown * record.rate));
  const rate = (slowdown * record.rate) / stride;
  const raw = channelsOf(record, tiles, stride, SMOOTH_SECONDS * rate);
  if (raw.length < 8) return [];
  const powers = raw.map(({ velocity }) => meanSquare(velocity));
  const [quiet, loud] = [0.3, 0.9].map((share) => quantile(powers, share) + 1e-6);
  const channels = raw.map(({ tile, velocity }, at) => ({
    tile,
    velocity: mix([[1 / Math.sqrt(1 + powers[at] / loud), velocity]]),
  }));
  const total = channels.reduce((sum, { velocity }) => sum + dot(velocity, velocity), 0);

  const byTile = grid.tiles.map((): Channel[] => []);
  for (const channel of channels) byTile[channel.tile].push(channel);
  const neighborhoods = rectanglesOf(grid, SQUARE, SQUARE, true)
    .map((square) => square.flatMap((tile) => byTile[tile]))
    .filter(({ length }) => length > 2 * SQUARE);
  return [channels, ...neighborhoods].flatMap((own, index) => {
    const { velocity, energy } = principalComponent(own.map((each) => each.velocity));
    // The largest singular value of noise (Marchenko and Pastur 1967), with one independent sample in each smoothing.
    const noise =
      quiet *
      SMOOTH_SECONDS *
      rate *
      (Math.sqrt(own.length) + Math.sqrt(velocity.length / rate / SMOOTH_SECONDS)) ** 2;
    if (!(energy > LEAST_RATIO * noise)) return [];
    const wave = detrend(sumsOf(velocity), DRIFT_SECONDS * rate);
    const turns = turnsOf(wave);
    const cycles = turns.slice(2).map((at, before) => at - turns[before]);
    const sizes = turns.slice(1).map((at, before) => Math.abs(wave[at] - wave[turns[before]]));
    if (cycles.length < 2 || variation(cycles) > MOST_UNEVEN || variation(sizes) > MOST_UNEQUAL) return [];
    const hz =
      rate * (turns.length > FEW_TURNS ? 1 / mean(cycles) : fitSway(sumsOf(velocity), 1 / mean(cycles)));
    return {
      hz,
      turns: turns.length,
      share: energy / total,
      isLocal: index > 0,
      roughness: meanSquare(detrend(velocity, SMOOTH_SECONDS * rate)) / meanSquare(velocity),
      secondsSinceTurn: (wave.length - turns[turns.length - 1]) / rate,
      ...locate(record, own, velocity, hz, slowdown),
    };
  });
}
