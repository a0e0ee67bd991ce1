// A clip as the library takes it, and the one way that its frames are read.
import { checkFrame, checkRegion, checkSize, type Size } from '../image/frame.ts';
import { checkOptionNames, checkSetting, quote } from '../settings/schema.ts';

export interface TimedFrame {
  /** Tightly packed I420. */
  readonly frame: Uint8Array;
  /** Microseconds from any origin. */
  readonly timestamp: number;
}

export interface Clip extends Size {
  /** Called once for each pass. It must give the same frames each time, and may reuse one buffer. */
  frames(): Iterable<TimedFrame> | AsyncIterable<TimedFrame>;
  /** About how many frames there are. It only makes the progress even. */
  readonly frameCount?: number;
  /** The true rate of footage whose timestamps follow another, 0.00001–100000. */
  readonly captureFps?: number | null;
  readonly signal?: AbortSignal;
  /** From 0 to 1, never falling. */
  onProgress?(share: number): void;
}

export type Frames = Pick<Clip, 'width' | 'height' | 'frames'>;

export const CLIP_KEYS = ['width', 'height', 'frames', 'frameCount', 'captureFps', 'signal', 'onProgress'];

/** Throws an error that names the option at fault. `others` are the call's own options. */
export function checkClip(clip: Clip & { region?: unknown }, others: readonly string[]): void {
  checkOptionNames(clip ?? {}, [...CLIP_KEYS, ...others]);
  checkSize({ width: clip?.width, height: clip?.height });
  checkSetting('captureFps', clip.captureFps ?? null);
  if (clip.region !== undefined) checkRegion(clip.region);
  if (typeof clip.frames !== 'function')
    throw new TypeError('frames must be a function that returns an iterable of { frame, timestamp }.');
}

/** The thread is given up this often, so that an abort can be heard. */
const PAUSE_EVERY_MS = 50;

/** Reports progress, and lets other work on the thread have its turn. */
export class Pacer {
  private pausedMs = -Infinity;
  private reported = 0;

  /** A gentle one rests twice as long as it works, so that a live view beside it loses no frames. */
  constructor(
    private readonly clip: Pick<Clip, 'signal' | 'onProgress' | 'frameCount'>,
    private readonly isGentle = false,
  ) {
    clip.signal?.throwIfAborted();
  }

  /** The share of a pass that so many frames are, whether or not their number is known. */
  shareOf(count: number): number {
    const { frameCount } = this.clip;
    return frameCount ? Math.min(1, count / frameCount) : count / (count + 300);
  }

  async advance(share: number): Promise<void> {
    const workedMs = performance.now() - this.pausedMs;
    if (workedMs > PAUSE_EVERY_MS || share === 1) {
      this.reported = Math.max(this.reported, share);
      this.clip.onProgress?.(this.reported);
      await new Promise((resolve) => setTimeout(resolve, this.isGentle ? 2 * Math.min(workedMs, 200) : 0));
      this.pausedMs = performance.now();
    }
    this.clip.signal?.throwIfAborted();
  }
}

export async function* checkedFrames(clip: Frames): AsyncGenerator<TimedFrame> {
  for await (const each of clip.frames()) {
    checkFrame(clip, each?.frame, each?.timestamp);
    yield each;
  }
}

/** One pass. `progress` gives the share of the whole job after so many frames. Returns their number. */
export async function readFrames(
  clip: Clip,
  pacer: Pacer,
  take: (frame: Uint8Array, timestampUs: number) => void,
  progress: (count: number) => number,
): Promise<number> {
  let count = 0;
  for await (const { frame, timestamp } of checkedFrames(clip)) {
    take(frame, timestamp);
    await pacer.advance(progress(++count));
  }
  return count;
}

/** A second is longer than any camera's frame. */
export function checkReadout(readoutMs: number | undefined): void {
  if (readoutMs !== undefined && !(readoutMs > 0 && readoutMs <= 1000))
    throw new RangeError(`readoutMs must be a number over 0 and up to 1000, not ${quote(readoutMs)}.`);
}
