// Pictures of raw samples, as microscopes and high-speed cameras store them, played as a video.
import { area, type Size, sameSize } from '../../engine/image/frame.ts';
import { fitLimit } from '../convert.ts';
import { BT601, type Picture, takeBuffer } from '../picture.ts';
import { ProblemError } from '../problem.ts';
import type { Reshaper } from '../reshape.ts';
import { describeLevels, type Levels, levelsOf, type Range, rangeOf, sampledIndexes } from './levels.ts';
import { NO_RATE, USUAL_FPS } from './timing.ts';
import { noFrames, type VideoFile } from './video-file.ts';

export const MOST_STACK_SIDE = 8192;

export interface Stack extends Size {
  readonly count: number;
  /** The largest value that a sample can hold. Infinity for floating point. */
  readonly top: number;
  readonly notes: readonly string[];
  /** What it states of the seconds between its frames, and of each one's own. */
  readonly timing?: { readonly interval: number; readonly seconds?: readonly number[] };
  /** One value a pixel, or red, green and blue. Undefined for a damaged picture. */
  read(index: number): Promise<ArrayLike<number> | undefined>;
}

export function checkStackSize({ width, height }: Size): void {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MOST_STACK_SIDE))
    throw new ProblemError(
      `Its header states pictures of ${width}×${height}, and they may have 1 to ${MOST_STACK_SIDE} pixels a side. If it is not damaged, crop it or scale it down.`,
    );
}

type Like = Size & { readonly top: number };

export const isAlike = (a: Like, b: Like): boolean => sameSize(a, b) && a.top === b.top;

/** ITU-R BT.601, in limited range. */
function toPicture(
  samples: ArrayLike<number>,
  size: Size,
  { black, white }: Levels,
  reshaper: Reshaper,
): Picture {
  const gain = 1 / (white - black);
  if (samples.length > area(size)) {
    const rgba = new Uint8ClampedArray(4 * area(size));
    for (let from = 0, to = 0; from < samples.length; to++)
      for (let color = 0; color < 3; color++) rgba[to++] = 255 * gain * (samples[from++] - black);
    return reshaper.fromRgba(rgba, size, 0);
  }
  const data = takeBuffer(size).fill(128, samples.length);
  const clamped = new Uint8ClampedArray(data.buffer);
  for (let at = 0; at < samples.length; at++)
    clamped[at] = 16 + 219 * (Math.max(0, Math.min(1, (samples[at] - black) * gain)) || 0);
  return { ...size, data, color: BT601, timestampUs: 0 };
}

/** It plays at the usual rate. */
export async function openStack(stack: Stack, reshaper: Reshaper): Promise<VideoFile> {
  const { count, top } = stack;
  if (count === 0) throw noFrames();
  const ranges: Range[] = [];
  for (const at of top > 255 ? sampledIndexes(count) : []) ranges.push(rangeOf((await stack.read(at)) ?? []));
  const used = levelsOf(ranges, top);
  const levels = used ?? { black: 0, white: top === Infinity ? 1 : top };
  const stored = { width: stack.width, height: stack.height };
  const size = fitLimit(stored);
  return {
    info: {
      ...size,
      ...NO_RATE,
      fps: USUAL_FPS,
      seconds: count / USUAL_FPS,
      frameCount: count,
      scaledFrom: sameSize(size, stored) ? undefined : stored,
      notes: [...stack.notes, ...(used ? [describeLevels(used)] : [])],
    },
    times: Array.from({ length: count }, (_, at) => at / USUAL_FPS),
    async *frames({ start, end }) {
      let found = false;
      for (
        let at = Math.floor(start * USUAL_FPS + 1e-3);
        at < Math.min(count, end * USUAL_FPS - 1e-3);
        at++
      ) {
        const samples = await stack.read(at);
        if (!samples) continue;
        found = true;
        const timestampUs = (1e6 * at) / USUAL_FPS;
        yield reshaper.resize({ ...toPicture(samples, stored, levels, reshaper), timestampUs }, size);
      }
      if (!found && start === 0) throw noFrames();
    },
    close() {},
  };
}
