// Pictures of raw samples, as microscopes and high-speed cameras store them, played as a video.
import { area, planeLayouts, type Size, sameSize } from '../../engine/image/frame.ts';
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
  /** One value a pixel, or red, green and blue. Undefined for a damaged picture. */
  read(index: number): Promise<ArrayLike<number> | undefined>;
}

export function checkStackSize({ width, height }: Size): void {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MOST_STACK_SIDE))
    throw new ProblemError(
      `Its header states pictures of ${width}×${height}, and they may have 1 to ${MOST_STACK_SIDE} pixels a side. If it is not damaged, crop it or scale it down.`,
    );
}

/** ITU-R BT.601, in limited range. */
function toPicture(samples: ArrayLike<number>, size: Size, { black, white }: Levels): Picture {
  const { width, height } = size;
  const data = takeBuffer(size);
  const clamped = new Uint8ClampedArray(data.buffer);
  const gain = 1 / (white - black);
  const share = (at: number) => Math.max(0, Math.min(1, (samples[at] - black) * gain)) || 0;
  const picture = { width, height, data, color: BT601, timestampUs: 0 };
  if (samples.length === area(size)) {
    for (let at = 0; at < samples.length; at++) clamped[at] = 16 + 219 * share(at);
    data.fill(128, samples.length);
    return picture;
  }
  const [, cb, cr] = planeLayouts(size);
  for (let cell = 0; cell < area(cb); cell++) {
    let [blues, reds] = [0, 0];
    for (let corner = 0; corner < 4; corner++) {
      const x = Math.min(width - 1, 2 * (cell % cb.width) + (corner & 1));
      const at = width * Math.min(height - 1, 2 * Math.floor(cell / cb.width) + (corner >> 1)) + x;
      const red = share(3 * at);
      const blue = share(3 * at + 2);
      const luma = 0.299 * red + 0.587 * share(3 * at + 1) + 0.114 * blue;
      clamped[at] = 16 + 219 * luma;
      blues += blue - luma;
      reds += red - luma;
    }
    clamped[cb.offset + cell] = 128 + (224 / 4 / 1.772) * blues;
    clamped[cr.offset + cell] = 128 + (224 / 4 / 1.402) * reds;
  }
  return picture;
}

/** A stack has no clock of its own, so it plays at the usual rate. */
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
        yield reshaper.resize({ ...toPicture(samples, stored, levels), timestampUs }, size);
      }
      if (!found && start === 0) throw noFrames();
    },
    close() {},
  };
}
