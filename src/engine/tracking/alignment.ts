// Aligns two views of one scene by a similarity: an exhaustive correlation of thumbnails, refined on finer ones.
import { area, type Region, type Size } from '../image/frame.ts';
import { minimize } from '../signal/minimize.ts';
import type { Point } from './search.ts';

/** A place p of the first view lies at (re + i·im)·p + (x, y) in the second, in pixels. */
export interface Similarity extends Point {
  readonly re: number;
  readonly im: number;
}

export interface Luma extends Size {
  readonly data: Uint8Array;
}

/** Samples along the first view's longer side: for the search, and for each refinement. */
const SIDES = [36, 72, 144];
/** The second view may be this much nearer or further, in steps that the coarse search bears, and turned so far. */
const ZOOM = { most: 1.6, step: 1.1 };
const TURNS = [0, -0.14, 0.14];
/** Of the smaller view. */
const LEAST_OVERLAP = 0.35;
/** Of the outlines in the two views. Unrelated scenes reach about 0.35. */
const LEAST_CORRELATION = 0.5;
const STARTS = 4;

export const carry = ({ re, im, x, y }: Similarity, p: Point): Point => ({
  x: x + re * p.x - im * p.y,
  y: y + im * p.x + re * p.y,
});

export const zoomOf = ({ re, im }: Similarity): number => Math.hypot(re, im);

export function inverseOf(own: Similarity): Similarity {
  const turned = { re: own.re / zoomOf(own) ** 2, im: -own.im / zoomOf(own) ** 2, x: 0, y: 0 };
  return { ...turned, ...carry(turned, { x: -own.x, y: -own.y }) };
}

/** In fractions of each frame, cut to the second. Undefined if it lies outside. */
export function carryRegion(by: Similarity, region: Region, from: Size, to: Size): Region | undefined {
  const middle = carry(by, {
    x: (region.x + region.width / 2) * from.width,
    y: (region.y + region.height / 2) * from.height,
  });
  const [[x, width], [y, height]] = (['x', 'y'] as const).map((axis) => {
    const side = axis === 'x' ? 'width' : 'height';
    const [first, last] = [-0.5, 0.5].map((way) =>
      Math.max(0, Math.min(1, (middle[axis] + way * zoomOf(by) * region[side] * from[side]) / to[side])),
    );
    return [first, last - first];
  });
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** The mean of a square less that of one four times as wide, which leaves out the lighting. NaN outside. By a summed-area table. */
function outlinesOf({ data, width, height }: Luma): (place: Point, side: number) => number {
  const block = Math.ceil(Math.max(width, height) / 1024);
  const [columns, rows] = [Math.floor(width / block), Math.floor(height / block)];
  const sums = new Float64Array((columns + 2) * (rows + 2));
  for (let y = 0; y < rows; y++)
    for (let x = 0, row = 0; x < columns; x++) {
      row += data[block * (y * width + x)];
      sums[(y + 1) * (columns + 2) + x + 1] = sums[y * (columns + 2) + x + 1] + row;
    }
  const upTo = (x: number, y: number) => {
    const [at, below] = [(y | 0) * (columns + 2) + (x | 0), columns + 2];
    const upper = sums[at] + (x % 1) * (sums[at + 1] - sums[at]);
    return upper + (y % 1) * (sums[at + below] + (x % 1) * (sums[at + below + 1] - sums[at + below]) - upper);
  };
  const mean = (x: number, y: number, reach: number) => {
    const [left, right] = [Math.max(0, x - reach), Math.min(columns, x + reach)];
    const [top, bottom] = [Math.max(0, y - reach), Math.min(rows, y + reach)];
    const sum = upTo(right, bottom) - upTo(left, bottom) - upTo(right, top) + upTo(left, top);
    return sum / ((right - left) * (bottom - top));
  };
  return (place, side) => {
    const [x, y, reach] = [place.x / block, place.y / block, (0.75 * side) / block];
    if (x < 0 || y < 0 || x >= columns || y >= rows) return Number.NaN;
    // The root keeps one bright edge from outweighing the scene.
    const contrast = mean(x, y, reach) - mean(x, y, 4 * reach);
    return Math.sign(contrast) * Math.sqrt(Math.abs(contrast));
  };
}

interface Thumbnail extends Size {
  readonly values: Float32Array;
}

/** Of `a` with `b` moved by whole samples, over those that both have. */
function correlate(a: Thumbnail, b: Thumbnail, dx = 0, dy = 0): { score: number; count: number } {
  let [ab, aa, bb, count] = [0, 0, 0, 0];
  for (let y = Math.max(0, -dy); y < Math.min(a.height, b.height - dy); y++)
    for (let x = Math.max(0, -dx), end = Math.min(a.width, b.width - dx); x < end; x++) {
      const p = a.values[y * a.width + x];
      const q = b.values[(y + dy) * b.width + x + dx];
      if (Number.isNaN(p + q)) continue;
      ab += p * q;
      aa += p * p;
      bb += q * q;
      count++;
    }
  return { score: ab / Math.sqrt(aa * bb) || 0, count };
}

/** Undefined if they do not show the same scene from about the same direction. */
export function alignViews(first: Luma, second: Luma): Similarity | undefined {
  const [inFirst, inSecond] = [first, second].map(outlinesOf);
  const longer = ({ width, height }: Size) => Math.max(width, height);
  /** A grid of `size` in the first view's pixels, around its middle, as a view shows it. */
  const thumbnail = (read: typeof inFirst, by: Similarity, size: Size, side: number): Thumbnail => {
    const step = longer(first) / side;
    const [width, height] = [size.width, size.height].map((px) => Math.max(1, Math.round(px / step)));
    const values = Float32Array.from({ length: width * height }, (_, at) => {
      const x = first.width / 2 + step * ((at % width) - (width - 1) / 2);
      const y = first.height / 2 + step * (Math.floor(at / width) - (height - 1) / 2);
      return read(carry(by, { x, y }), step * zoomOf(by));
    });
    return { width, height, values };
  };
  const own = SIDES.map((side) => thumbnail(inFirst, { re: 1, im: 0, x: 0, y: 0 }, first, side));
  /** From where the first view's middle lies in the second, the logarithm of the zoom, and the turn. */
  const similarityOf = ([x, y, logZoom, turn]: readonly number[]): Similarity => {
    const [re, im] = [Math.cos(turn), Math.sin(turn)].map((part) => part * Math.exp(logZoom));
    return { re, im, ...carry({ re, im, x, y }, { x: -first.width / 2, y: -first.height / 2 }) };
  };
  const isEnough = (count: number, level: number, logZoom: number) =>
    count * (longer(first) / SIDES[level]) ** 2 >=
    LEAST_OVERLAP * Math.min(area(first), area(second) / Math.exp(2 * logZoom));

  // A crop keeps the zoom, and another resolution changes it.
  const resized = Math.log(longer(second) / longer(first));
  const stride = Math.log(ZOOM.step);
  const starts: { point: number[]; merit: number }[] = [];
  for (
    let at = Math.ceil((Math.min(0, resized) - Math.log(ZOOM.most)) / stride);
    at * stride < Math.max(0, resized) + Math.log(ZOOM.most);
    at++
  )
    for (const turn of TURNS) {
      const point = [second.width / 2, second.height / 2, at * stride, turn];
      const by = similarityOf(point);
      const other = thumbnail(
        inSecond,
        by,
        { width: second.width / zoomOf(by), height: second.height / zoomOf(by) },
        SIDES[0],
      );
      let best = { point, merit: 0 };
      for (let dy = -own[0].height; dy < other.height; dy++)
        for (let dx = -own[0].width; dx < other.width; dx++) {
          const { score, count } = correlate(own[0], other, dx, dy);
          // A small overlap agrees by chance more often.
          const merit = score * count ** 0.25;
          if (merit <= best.merit || !isEnough(count, 0, point[2])) continue;
          const [x, y] = [dx + (own[0].width - other.width) / 2, dy + (own[0].height - other.height) / 2].map(
            (samples) => (samples * longer(first)) / SIDES[0],
          );
          const middle = carry(by, { x: first.width / 2 + x, y: first.height / 2 + y });
          best = { point: [middle.x, middle.y, point[2], turn], merit };
        }
      starts.push(best);
    }

  const scoreOf = (point: readonly number[], level: number) => {
    const { score, count } = correlate(
      own[level],
      thumbnail(inSecond, similarityOf(point), first, SIDES[level]),
    );
    return isEnough(count, level, point[2]) ? score : 0;
  };
  const refine = (point: number[], level: number) => {
    const [px, share] = [(Math.exp(point[2]) * longer(first)) / SIDES[level] / 2, 1 / SIDES[level]];
    return minimize((each) => -10 * scoreOf(each, level), point, [px, px, share, share]);
  };
  const [best] = starts
    .sort((a, b) => b.merit - a.merit)
    .slice(0, STARTS)
    .map(({ point }) => refine(refine(point, 0), 1))
    .map((point) => ({ point, score: scoreOf(point, 1) }))
    .sort((a, b) => b.score - a.score);
  return best.score >= LEAST_CORRELATION ? similarityOf(refine(best.point, 2)) : undefined;
}
