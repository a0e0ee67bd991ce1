import { FORMATS } from '../../media/output/formats.ts';
import { deleteKeptVideo } from '../../media/output/kept-videos.ts';
import { recycle } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import { Output } from '../saving/output.ts';
import type { ModeLook } from './messages.ts';
import type { ModePainter } from './painter.ts';

const LOOPS = {
  mp4: { fps: 30, framesACycle: 36, cycles: 4 },
  gif: { fps: 20, framesACycle: 24, cycles: 1 },
};

export async function saveLoop(
  painter: ModePainter,
  look: ModeLook,
  wanted: keyof typeof LOOPS,
  reshaper: Reshaper,
) {
  const { context } = painter;
  const { width, height } = context.canvas;
  const { fps, framesACycle, cycles } = LOOPS[wanted];
  const output = new Output({ format: wanted, stem: 'mode', fps, captureFps: fps, isMagnified: true });
  const write = async () => {
    for (let frame = 0; frame < cycles * framesACycle; frame++) {
      painter.paint(look, frame / framesACycle);
      const picture = reshaper.fromRgba(context.getImageData(0, 0, width, height).data, { width, height }, 0);
      await output.add([picture]);
      recycle(picture.data);
    }
  };
  const { kept, format = wanted, problem } = await output.finishAfter(write());
  const data = new Blob([(await kept?.file.arrayBuffer()) ?? '']);
  if (kept) await deleteKeptVideo(kept.id);
  if (problem) throw new Error(problem.message);
  return { data, extension: FORMATS[format].extension };
}
