import type { Analysis } from '../auto/analysis.ts';
import type { Region } from '../image/frame.ts';
import { loadKernels } from '../image/wasm.ts';
import type { MovementFindings } from '../meters/movement.ts';
import type { ModeFindings } from '../shapes/mode.ts';
import { type ModeShapes, ShapeFinder } from '../shapes/shape-finder.ts';
import { type Clip, Pacer, readFrames } from './clip.ts';

/** Frames that the mean picture gets before the pass, so that its gradients are clean from the first frame. */
const WARM_UP_FRAMES = 96;

/** The second pass over a clip: the dense shapes of its modes, and its mean picture. Progress goes on from `start`. */
export async function findShapes(
  clip: Clip & { readonly regions?: readonly Region[]; readonly isGentle?: boolean },
  analysis: Analysis,
  start = 0,
): Promise<ModeShapes | undefined> {
  const pacer = new Pacer(clip, clip.isGentle);
  const { movement, grid, frameCount } = analysis;
  if (!movement?.modes.length || !grid) return pacer.advance(1).then(() => undefined);
  const finder = new ShapeFinder(await loadKernels(), movement.modes, grid, clip.regions ?? [], analysis);
  let warmed = 0;
  for await (const { frame, timestamp } of clip.frames()) {
    finder.warmUp(frame, timestamp);
    if (++warmed === WARM_UP_FRAMES) break;
  }
  finder.rewind();
  const progress = (share: number) => start + (1 - start) * share;
  const again = await readFrames(clip, pacer, finder.gather.bind(finder), (count) =>
    progress(0.85 * Math.min(1, count / frameCount)),
  );
  if (again !== frameCount)
    throw new RangeError(
      `frames gave ${frameCount} frames and then ${again}. It must start anew each time that it is called.`,
    );
  const solving = finder.finish();
  for (let solved = 1, next = solving.next(); ; solved++, next = solving.next()) {
    await pacer.advance(next.done ? 1 : progress(0.85 + (0.15 * solved) / (movement.modes.length + 1)));
    if (next.done) return next.value;
  }
}

export function modeFindings(
  { movement, frameCount, fps }: Analysis,
  dense: ModeShapes | undefined,
): ModeFindings {
  return {
    modes:
      dense?.shapes.map((shape, at) => ({ ...(movement as MovementFindings).modes[at].summary, shape })) ??
      [],
    artifacts: movement?.artifacts ?? [],
    spectrum: movement?.spectrum ?? { binHz: 1, amplitudes: new Float64Array() },
    frameCount,
    fps,
  };
}
