// A mode as a video or a GIF that loops with no seam: whole cycles, without the frame that would repeat the first.
import { applyPalette, GIFEncoder, quantize } from 'gifenc';
import { FORMATS } from '../../media/output/formats.ts';
import { deleteKeptVideo } from '../../media/output/kept-videos.ts';
import { recycle, scratchCanvas } from '../../media/picture.ts';
import type { Reshaper } from '../../media/reshape.ts';
import { Output } from '../saving/output.ts';
import type { ModeLook } from './messages.ts';
import type { ModePainter } from './painter.ts';

const VIDEO = { fps: 30, framesACycle: 36, cycles: 4 };
const GIF = { delayMs: 50, frames: 24, longestSide: 720 };

export async function videoLoop(painter: ModePainter, look: ModeLook, reshaper: Reshaper) {
  const { context } = painter;
  const { width, height } = context.canvas;
  const output = new Output({ format: 'mp4', stem: 'mode', fps: VIDEO.fps, captureFps: VIDEO.fps });
  const write = async () => {
    for (let frame = 0; frame < VIDEO.cycles * VIDEO.framesACycle; frame++) {
      painter.paint(look, frame / VIDEO.framesACycle);
      const picture = reshaper.fromRgba(context.getImageData(0, 0, width, height).data, { width, height }, 0);
      await output.add([picture]);
      recycle(picture.data);
    }
  };
  const { kept, format = 'mp4', problem } = await output.finishAfter(write());
  const data = new Blob([(await kept?.file.arrayBuffer()) ?? '']);
  if (kept) await deleteKeptVideo(kept.id);
  if (problem) throw new Error(problem.message);
  return { data, extension: FORMATS[format].extension };
}

export function gifLoop(painter: ModePainter, look: ModeLook) {
  const { canvas } = painter.context;
  const scale = Math.min(1, GIF.longestSide / Math.max(canvas.width, canvas.height));
  const [width, height] = [canvas.width, canvas.height].map((side) => Math.ceil(scale * side));
  const context = scratchCanvas({ width, height });
  const gif = GIFEncoder();
  // One palette, so that the still parts do not shimmer.
  let palette: number[][] | undefined;
  for (let frame = 0; frame < GIF.frames; frame++) {
    painter.paint(look, frame / GIF.frames);
    context.drawImage(canvas, 0, 0, width, height);
    const { data } = context.getImageData(0, 0, width, height);
    palette ??= quantize(data, 256);
    gif.writeFrame(applyPalette(data, palette), width, height, { palette, delay: GIF.delayMs });
  }
  gif.finish();
  return { data: new Blob([gif.bytes()], { type: 'image/gif' }), extension: 'gif' };
}
