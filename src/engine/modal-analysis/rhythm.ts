// What repeats plainly, in any waveform and for any part of a segment. It is a second witness beside the spectra, which
// miss a twitch of few cycles, a ring that follows a larger movement, and whatever the tiles cannot follow.
import { area } from '../image/frame.ts';
import type { MotionRecord } from '../record/record.ts';
import { CELLS_A_TILE } from '../record/thumbnail.ts';
import { findPeriod, type Period } from '../signal/period.ts';
import { differencesOf } from '../signal/periodogram.ts';
import { sumsOf } from '../signal/statistics.ts';
import { tilesAround } from '../tracking/tile-grid.ts';
import type { Parameters } from './parameters.ts';
import type { Span } from './response/response.ts';
import { addWeighted, isFlaky, type TileSpectra } from './tile-spectra.ts';

/** So many neighborhoods of 5×5 tiles are tried, each by so many of its liveliest channels. */
const [MOST_PLACES, MOST_CHANNELS] = [3, 12];
/** Change is summed over both lags, in samples, so that neither a fast nor a slower movement is missed. */
const LAGS = [1, 5];
/** The cycles that all of a segment must hold, and a half, a quarter or an eighth of it. */
const FEWEST_CYCLES = { whole: 2.2, part: 3.5 };
const SHORTEST_PART = 40;

export interface Rhythm extends Period {
  /** It was seen in the thumbnail, and not in the tracks. */
  readonly isInCells: boolean;
  readonly span: Span;
  /** The liveliest first. */
  readonly tiles: readonly number[];
}

/** A cell's luma, or a tile's displacement along one axis as the change in levels that it makes, RMS. */
interface Channel {
  readonly tile: number;
  readonly activity: number;
  wave(): Float64Array;
}

function activityOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (const lag of LAGS)
    for (let at = lag; at < values.length; at++) sum += (values[at] - values[at - lag]) ** 2 || 0;
  return sum / values.length;
}

function trackChannels({ usable, record: { grid } }: TileSpectra): Channel[] {
  const pixels = area(grid.tiles[0]) * area(grid.frame);
  return usable
    .filter((tile) => !isFlaky(tile))
    .flatMap(({ index, axes, differences }) =>
      axes.map(({ x, y, value }) => {
        const steps = new Float64Array(differences[0].length);
        const scale = Math.sqrt(value / pixels);
        addWeighted(steps, scale * x, differences[0], scale * y, differences[1]);
        const wave = sumsOf(steps);
        return { tile: index, activity: activityOf(wave), wave: () => wave };
      }),
    );
}

const cellChannels = ({ cells }: MotionRecord): Channel[] =>
  cells.map((values, cell) => ({
    tile: Math.floor(cell / CELLS_A_TILE),
    activity: activityOf(values),
    wave: () => sumsOf(Float64Array.from(differencesOf(values))),
  }));

/** In the longest stretch in which the waves repeat: all of them, or else a run of parts that overlap by half. */
function findStretch(waves: readonly Float64Array[], { rhythm }: Parameters) {
  for (let parts = 1; parts <= 8; parts *= 2) {
    const length = Math.floor(waves[0].length / parts);
    if (parts > 1 && length < SHORTEST_PART) break;
    const found = Array.from({ length: 2 * parts - 1 }, (_, part) => {
      const from = Math.floor((part * length) / 2);
      const period = findPeriod(
        waves.map((wave) => wave.subarray(from, from + length)),
        FEWEST_CYCLES[parts > 1 ? 'part' : 'whole'],
      );
      const isPlain =
        period &&
        period.clarity > rhythm.clarity &&
        period.share > (parts > 1 ? rhythm.shareOfPart : rhythm.share) &&
        period.power > rhythm.power;
      return isPlain ? { ...period, from, to: from + length + 1 } : [];
    }).flat();
    const [best] = found.toSorted((a, b) => b.power - a.power);
    if (!best) continue;
    const alike = found.filter(({ cycles }) => Math.abs(cycles / best.cycles - 1) < 0.1);
    let { from, to } = best;
    for (const other of [...alike, ...alike.toReversed()])
      if (other.from < to && other.to > from)
        [from, to] = [Math.min(from, other.from), Math.max(to, other.to)];
    return { ...best, span: [from, to] as const };
  }
}

/** Strongest first. */
export function findRhythms(spectra: TileSpectra, parameters: Parameters): Rhythm[] {
  const rhythms: Rhythm[] = [];
  for (const isInCells of [false, true]) {
    let left = (isInCells ? cellChannels(spectra.record) : trackChannels(spectra)).sort(
      (a, b) => b.activity - a.activity,
    );
    for (let place = 0; place < MOST_PLACES && left[0]?.activity > parameters.rhythm.power; place++) {
      const around = new Set(tilesAround(spectra.record.grid, left[0].tile, 2));
      const isNear = ({ tile }: Channel) => around.has(tile);
      const channels = left.filter(isNear).slice(0, MOST_CHANNELS);
      left = left.filter((channel) => !isNear(channel));
      const found = findStretch(
        channels.map(({ wave }) => wave()),
        parameters,
      );
      if (found) rhythms.push({ ...found, isInCells, tiles: [...new Set(channels.map(({ tile }) => tile))] });
    }
  }
  return rhythms.sort((a, b) => b.power - a.power);
}
