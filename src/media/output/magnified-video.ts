// The one loop by which the page and the command turn magnified frames into a video.
import { loadKernels } from '../../engine/image/wasm.ts';
import type { AchievedGain } from '../../engine/methods/method.ts';
import { type Picture, recycle } from '../picture.ts';
import type { Content } from './formats.ts';
import { SideBySide } from './side-by-side.ts';
import { CameraSteadier } from './steady-camera.ts';

/** The same frame, before and after. */
export interface Pair {
  readonly clean: Picture;
  readonly amplified: Picture;
  readonly achieved?: AchievedGain;
}

export interface Composition {
  readonly content: Content;
  readonly steadiesCamera: boolean;
  /** An odd last row or column is repeated, as some encoders ask. */
  readonly needsEvenSides: boolean;
  /** With `mmPerPx`, of the frames as they come, a scale bar is drawn. */
  readonly caption?: { textFor(achieved: AchievedGain | undefined): string; readonly mmPerPx?: number };
}

/** Steadies, captions and writes each pair. Returns the median gain over the frames that showed a movement. */
export async function writeMagnified(
  pairs: AsyncIterable<Pair>,
  { content, steadiesCamera, needsEvenSides, caption }: Composition,
  write: (picture: Picture) => Promise<void>,
): Promise<AchievedGain | undefined> {
  const kernels = await loadKernels();
  const gains: AchievedGain[] = [];
  let camera: CameraSteadier | undefined;
  let layout: SideBySide | undefined;
  for await (const pair of pairs) {
    const { clean, amplified, achieved } = pair;
    if (achieved) gains.push(achieved);
    if (steadiesCamera) camera ??= new CameraSteadier(kernels, clean);
    camera?.follow(clean.data);
    const chosen = content === 'both' ? [clean, amplified] : [pair[content]];
    const pictures = chosen.map((picture) => camera?.steady(picture) ?? picture);
    // A moment without movement keeps the last gain, so that the words do not flicker.
    const words = caption && { text: caption.textFor(gains.at(-1)), mmPerPx: caption.mmPerPx };
    layout ??= new SideBySide(clean, pictures.length, needsEvenSides, words);
    if (words) layout.setCaption(words);
    await write(layout.lay(pictures, false));
    if (camera) for (const { data } of pictures) recycle(data);
  }
  return gains.sort((a, b) => a.gain - b.gain)[gains.length >> 1];
}
