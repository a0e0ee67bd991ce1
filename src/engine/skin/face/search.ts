// Looks for faces, one window of the frame at a time.
import type { Size } from '../../image/frame.ts';
import { isSkin, toRgb } from '../hue.ts';
import type { LatticeSampler } from '../lattice.ts';
import { FaceNetwork, INPUT_CHANNELS, INPUT_SIDE } from './network.ts';

/** A square from brow to chin, in pixels and radians. */
export interface Face {
  readonly x: number;
  readonly y: number;
  readonly side: number;
  readonly angle: number;
}

/** The network sees a face that fills a sixth of its window or more. */
const WINDOW_SHARES = [1, 0.5, 0.25];
const OVERLAP = 0.3;
const SMALLEST_WINDOW_PX = 128;
/** Log odds: for a second look, and to pass it. */
const [HINT, SURE] = [-0.5, 0.7];
const CLOSE_UP = 2.2;

export const isSameFace = (a: Face, b: Face): boolean =>
  Math.hypot(a.x - b.x, a.y - b.y) < 0.5 * Math.max(a.side, b.side);

/** Largest first. */
export function windowsOver({ width, height }: Size): Face[] {
  const sides = WINDOW_SHARES.map((share) => share * Math.max(width, height));
  return sides
    .filter((side, at) => at === 0 || side >= SMALLEST_WINDOW_PX)
    .flatMap((side) => {
      const [across, down] = [width, height].map((length) => {
        const gaps = Math.max(0, Math.ceil((length - side) / ((1 - OVERLAP) * side)));
        return Array.from({ length: gaps + 1 }, (_, at) =>
          gaps ? side / 2 + (at * (length - side)) / gaps : length / 2,
        );
      });
      return down.flatMap((y) => across.map((x) => ({ x, y, side, angle: 0 })));
    });
}

export class FaceSearch {
  private network: FaceNetwork | undefined;

  constructor(private readonly sampler: LatticeSampler) {}

  /** Undefined for a window with no color of skin in it, which costs next to nothing. */
  facesIn(window: Face): Face[] | undefined {
    const [, cb, cr] = this.sampler.colors({ ...window, stepPx: window.side / 20, columns: 20, rows: 20 });
    if (!cb.some((value, at) => isSkin(value, cr[at]))) return undefined;
    return this.detect(window, HINT)
      .slice(0, 4)
      .flatMap((face) => this.confirm(face, SURE) ?? []);
  }

  /** Looks closely, and upright, where a face is thought to be. */
  confirm(face: Face, least = 0): Face | undefined {
    return this.detect({ ...face, side: CLOSE_UP * face.side }, least).find((found) =>
      isSameFace(found, face),
    );
  }

  /** Surest first. */
  private detect(window: Face, least: number): Face[] {
    this.network ??= new FaceNetwork(this.sampler.space.module);
    const { input } = this.network;
    const stepPx = window.side / INPUT_SIDE;
    const [luma, cb, cr] = this.sampler.colors(
      { ...window, stepPx, columns: INPUT_SIDE, rows: INPUT_SIDE },
      1.5 * stepPx,
    );
    // A dim picture is brightened.
    const gain = 2 / (luma.reduce((top, value) => Math.max(top, value), 60) - 16);
    for (let at = 0; at < luma.length; at++) {
      const rgb = toRgb(luma[at], cb[at], cr[at]);
      for (let channel = 0; channel < 3; channel++)
        input[INPUT_CHANNELS * at + channel] = Math.min(1, gain * rgb[channel] - 1);
    }
    const [cos, sin] = [window.side * Math.cos(window.angle), window.side * Math.sin(window.angle)];
    let left = this.network
      .run(least)
      .sort((a, b) => b.score - a.score)
      .map(({ x, y, side, angle }) => ({
        x: window.x + (x - 0.5) * cos - (y - 0.5) * sin,
        y: window.y + (x - 0.5) * sin + (y - 0.5) * cos,
        side: side * window.side,
        angle: window.angle + angle,
      }));
    const faces: Face[] = [];
    while (left.length > 0) {
      const [best] = left;
      const same = left.filter((face) => face === best || isSameFace(face, best));
      const meanOf = (key: keyof Face) => same.reduce((sum, face) => sum + face[key], 0) / same.length;
      faces.push({ x: meanOf('x'), y: meanOf('y'), side: meanOf('side'), angle: meanOf('angle') });
      left = left.filter((face) => !same.includes(face));
    }
    return faces.filter(({ x, y, side }) => side > 0 && this.sampler.holds(x, y));
  }
}
