// Finds the whole samples of a large step: an exhaustive correlation on a coarse level, refined level by level.
import { area, type Size } from '../image/frame.ts';
import type { Workspace } from '../image/workspace.ts';
import { type BytePyramid, MARGIN } from './pyramid.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Match extends Point {
  /** The normalized cross-correlation on the finest level that was searched. */
  readonly score: number;
}

/** The longest step from one frame to the next that is searched for. */
export const REACH_PX = 64;
/** The search starts where the box has about this many samples, and is no thinner than this. */
const [COARSE_SAMPLES, THINNEST] = [100, 4];
/** Refining stops before the box has more than this. By then a sample is a small part of it. */
const MOST_SAMPLES = 16_384;
const MOST_SCORES = 128 * 128;
/** Texture that is too fine for the coarse level can make the true peak a lesser one there. */
const PEAKS = 4;

export class BoxSearch {
  private readonly scores: number;

  constructor(private readonly space: Workspace) {
    this.scores = space.reserve(4 * MOST_SCORES);
  }

  /**
   * Where the box of `from` with this middle lies in `within`, no further than `reach` from `near` along each axis.
   * All are in samples of `level`. Best first.
   */
  find(
    from: BytePyramid,
    middle: Point,
    box: Size,
    within: BytePyramid,
    near: Point,
    reach: number,
    level: number,
  ): Match[] {
    const scaled = (halvings: number) => ({ width: box.width >> halvings, height: box.height >> halvings });
    const fits = (halvings: number) =>
      level + halvings <= from.deepest && Math.min(box.width, box.height) >> halvings >= THINNEST;
    let coarsest = 0;
    while (
      fits(coarsest + 1) &&
      (area(scaled(coarsest + 1)) >= COARSE_SAMPLES || (2 * reach) >> coarsest >= Math.sqrt(MOST_SCORES))
    )
      coarsest++;

    const peaksOn = (halvings: number, around: Point, span: number, most: number): Match[] => {
      const scale = 2 ** halvings;
      const size = scaled(halvings);
      const [source, target] = [from, within].map((pyramid) => pyramid.level(level + halvings));
      const steps = Math.min(Math.ceil(span / scale), Math.sqrt(MOST_SCORES) / 2 - 1);
      const [across, down] = (['x', 'y'] as const).map((axis) => {
        const side = axis === 'x' ? 'width' : 'height';
        const out = Math.min(MARGIN - 8, size[side] >> 2);
        const inside = (corner: number) => Math.max(-out, Math.min(target[side] - size[side] + out, corner));
        const corner = inside(Math.round((middle[axis] + 0.5) / scale - size[side] / 2));
        const expected = corner + Math.round((around[axis] - middle[axis]) / scale);
        const first = inside(expected - steps);
        return { corner, first, count: inside(expected + steps) - first + 1 };
      });
      this.space.kernels.correlate(
        source.ref,
        across.corner,
        down.corner,
        size.width,
        size.height,
        target.ref,
        across.first,
        down.first,
        across.count,
        down.count,
        this.scores,
      );
      const scores = this.space.floats.subarray(this.scores / 4, this.scores / 4 + across.count * down.count);
      return localMaxima(scores, across.count)
        .slice(0, most)
        .map((at) => ({
          x: middle.x + scale * (across.first + (at % across.count) - across.corner),
          y: middle.y + scale * (down.first + Math.floor(at / across.count) - down.corner),
          score: scores[at],
        }));
    };

    let matches = peaksOn(coarsest, near, reach, PEAKS);
    for (let halvings = coarsest - 1; halvings >= 0 && area(scaled(halvings)) <= MOST_SAMPLES; halvings--)
      matches = matches.flatMap((match) => peaksOn(halvings, match, 2 ** (halvings + 1), 1));
    return matches.sort((a, b) => b.score - a.score);
  }
}

/** Highest first. */
export function localMaxima(scores: Float32Array, columns: number, least = -Infinity): number[] {
  const found: number[] = [];
  for (let at = 0; at < scores.length; at++) {
    const [left, right] = [at % columns > 0 ? -1 : 0, at % columns < columns - 1 ? 1 : 0];
    // Its own row rules out most places.
    let isTop = !(scores[at] < least || scores[at] < scores[at + left] || scores[at] < scores[at + right]);
    for (let row = at - columns; isTop && row <= at + columns; row += columns)
      for (let other = row + left; other <= row + right; other++)
        if (other >= 0 && other < scores.length && scores[other] > scores[at]) isTop = false;
    if (isTop) found.push(at);
  }
  return found.sort((a, b) => scores[b] - scores[a]);
}
