// The frames of a mode's loop: of one clip, or of two side by side.
import type { Pair } from '../../engine/auto/comparison.ts';
import type { Size } from '../../engine/image/frame.ts';
import { phaseLead } from '../../engine/modal-analysis/parts.ts';
import { cellMovement, movementAt, strongestMovement } from '../../engine/shapes/point.ts';
import { ModeRenderer } from '../../engine/shapes/renderer.ts';
import { carry, zoomOf } from '../../engine/tracking/alignment.ts';
import type { Comparison } from '../files/compare.ts';
import type { Examined } from '../files/examine.ts';
import { type Picture, recycle } from '../picture.ts';
import type { Reshaper } from '../reshape.ts';
import { transform } from '../transform.ts';
import { SideBySide } from './side-by-side.ts';

/** With even sides, and its longer one within these bounds. */
export function sizeWithin({ width, height }: Size, least: number, most: number): Size {
  const zoom = Math.max(least, Math.min(most, Math.max(width, height))) / Math.max(width, height);
  return { width: 2 * Math.ceil((zoom * width) / 2), height: 2 * Math.ceil((zoom * height) / 2) };
}

/** Each picture of a pair: large enough for its caption, and no more than half of an HD frame. */
export const pairCell = (size: Size): Size => sizeWithin(size, 640, 960);

export class ModeLoop {
  private readonly renderer: ModeRenderer | undefined;
  private readonly phases: number[];

  constructor(
    kernels: WebAssembly.Module,
    readonly examined: Examined,
  ) {
    const { dense, picture, modes } = examined;
    this.renderer = dense && new ModeRenderer(kernels, picture, dense);
    this.phases = modes.map(({ shape }) => strongestMovement(shape).phase);
  }

  /** At turn 0 the strongest place is at the end of its swing. */
  radiansAt(mode: number, turn: number): number {
    return 2 * Math.PI * turn - this.phases[mode];
  }

  /** Valid until the next call. With no mode, the still picture. */
  draw(mode: number | undefined, gain: number, radians: number): Picture {
    const data =
      mode === undefined
        ? undefined
        : this.renderer?.draw(mode, [Math.cos(radians), Math.sin(radians)], gain);
    return { ...this.examined.picture, ...(data && { data }) };
  }
}

/** The second clip is laid into the first one's frame, so that a place and a pixel are the same in both. */
export class PairLoop {
  private readonly loops: ModeLoop[];

  constructor(
    kernels: WebAssembly.Module,
    private readonly reshaper: Reshaper,
    private readonly comparison: Comparison,
  ) {
    this.loops = comparison.takes.map((take) => new ModeLoop(kernels, take));
  }

  /** Returns what draws the two pictures at a turn, each of `cell` and over its caption. Its result is valid until the next call. */
  painter(
    pair: Pair | undefined,
    gain: number,
    cell: Size,
    captions: readonly string[],
  ): (turn: number) => Picture {
    const { loops, reshaper, comparison } = this;
    const [first, second] = comparison.takes.map(({ picture }) => picture);
    const contained = Math.max(second.width / first.width, second.height / first.height);
    const by = comparison.alignment ?? { re: contained, im: 0, x: 0, y: 0 };
    const zoom = first.width / cell.width;
    const size = {
      width: Math.round(second.width / zoom / zoomOf(by)),
      height: Math.round(second.height / zoom / zoomOf(by)),
    };
    const shrunk = size.width / second.width;
    const into = { re: by.re * zoom * shrunk, im: by.im * zoom * shrunk, x: by.x * shrunk, y: by.y * shrunk };
    const modes = pair?.sides.map(({ index }) => index) ?? [];
    const lag = pair && this.lagOf(pair);
    // Both captions get the first one's height.
    const [left, right] = captions.map(() => new SideBySide(cell, 1, true, { text: captions[0] }));
    right.setCaption({ text: captions[1] });
    const both = new SideBySide(left, 2, true);
    return (turn) => {
      const radians = loops.map((loop, at) => loop.radiansAt(modes[at] ?? 0, turn));
      const [before, after] = loops.map((loop, at) => {
        const own = loop.draw(modes[at], gain, at && lag !== undefined ? radians[0] - lag : radians[at]);
        // Two cameras may code their colors in two ways.
        const alike = reshaper.fromRgba(reshaper.toRgba(own).slice(), own, 0);
        return reshaper.resize(alike, at ? size : cell);
      });
      const laid = transform(after, cell, into, 'dark');
      const picture = both.lay([left.lay([before], false), right.lay([laid], false)], false);
      for (const { data } of [before, after, laid]) recycle(data);
      return picture;
    };
  }

  /** Radians by which the second clip's shape leads the first one's, over the places that move in both. */
  private lagOf({ sides: [before, after] }: Pair): number | undefined {
    const { alignment, takes } = this.comparison;
    if (before.index === undefined || after.index === undefined || !alignment) return undefined;
    const [own, other] = [takes[0].modes[before.index].shape, takes[1].modes[after.index].shape];
    let [re, im] = [0, 0];
    for (let cell = 0; cell < own.columns * own.rows; cell++) {
      const there = carry(alignment, {
        x: own.cellPx * ((cell % own.columns) + 0.5),
        y: own.cellPx * (Math.floor(cell / own.columns) + 0.5),
      });
      const [a, b] = [cellMovement(own, cell), movementAt(other, there.x, there.y)];
      const lead = phaseLead(b, a);
      if (lead === undefined) continue;
      re += a.amplitudePx * b.amplitudePx * Math.cos(lead);
      im += a.amplitudePx * b.amplitudePx * Math.sin(lead);
    }
    return Math.atan2(im, re);
  }
}
