// The mode worker: analyzes a file or the last seconds of a live source, and draws what it found.
import { WHOLE_FRAME } from '../../engine/image/frame.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { runModeFinder } from '../../engine/modes/run.ts';
import { Converter } from '../../media/convert.ts';
import { openVideo } from '../../media/files/open.ts';
import { framesIn } from '../../media/files/video-file.ts';
import { type Picture, recycle } from '../../media/picture.ts';
import { toProblem } from '../../media/problem.ts';
import { workerScope } from '../../media/spawn.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import { gifLoop, videoLoop } from './loops.ts';
import type { ModeCall, ModeReport, ModeService, ModeSubject } from './messages.ts';
import { ModePainter } from './painter.ts';
import { RecentFrames } from './recent-frames.ts';

const scope = workerScope<ModeReport, ModeCall>();

function serve(kernels: WebAssembly.Module, converter: Converter): ModeService {
  const recent = new RecentFrames(converter);
  let current: ModePainter | undefined;
  const painter = () => {
    if (!current) throw new Error('There is no mode to show. Find the modes again.');
    return current;
  };

  async function open(clip: ModeSubject['clip']) {
    if (!clip) {
      const pictures = recent.take();
      return { count: pictures.length, scale: recent.scale, read: () => pictures, close() {} };
    }
    const video = await openVideo(clip.file, converter);
    return {
      count: framesIn(clip.range, video.info),
      scale: 1,
      read: () => video.frames(clip.range),
      close: () => video.close(),
    };
  }

  return {
    listen(port) {
      port.onmessage = ({ data: frame }: MessageEvent<ForwardedFrame>) => {
        recent.add(frame.pictures[0]);
        returnFrame(port, frame);
      };
    },
    async find({ clip, region = WHOLE_FRAME, captureFps }) {
      const source = await open(clip);
      try {
        let first: Picture | undefined;
        for await (first of source.read()) break;
        if (!first) throw new Error('No frames have come yet. Try again in a few seconds.');
        const size = { width: first.width, height: first.height };
        const {
          picture,
          turnAt: _,
          ...findings
        } = await runModeFinder({
          ...size,
          region,
          captureFps,
          frameCount: source.count,
          isGentle: !clip,
          async *frames() {
            for await (const { data, timestampUs } of source.read()) {
              yield { frame: data, timestamp: timestampUs };
              if (clip) recycle(data);
            }
          },
          onProgress: (progress) => scope.postMessage({ progress }),
        });
        current =
          picture &&
          new ModePainter(kernels, converter, { ...size, color: first.color }, findings.modes, picture);
        return { ...findings, size, scale: source.scale };
      } finally {
        source.close();
      }
    },
    draw(look, turn) {
      painter().paint(look, turn);
      return painter().context.canvas.transferToImageBitmap();
    },
    async still(mode) {
      painter().paint({ mode: mode ?? 0, gain: 0, overlay: mode === undefined ? 'none' : 'map' }, 0);
      if (mode !== undefined) painter().mark('arrows', 0);
      const jpeg = await painter().context.canvas.convertToBlob({ type: 'image/jpeg', quality: 0.88 });
      return new Promise((resolve) => {
        const reader = new FileReader();
        reader.onload = () => resolve(reader.result as string);
        reader.readAsDataURL(jpeg);
      });
    },
    loop: async (look, format) =>
      format === 'gif' ? gifLoop(painter(), look) : videoLoop(painter(), look, converter),
  };
}

const serviceReady = Promise.all([loadKernels(), Converter.create()]).then((parts) => serve(...parts));

scope.onmessage = async ({ data: { id, name, args } }) => {
  try {
    const result = await ((await serviceReady)[name] as (...args: unknown[]) => unknown)(...args);
    scope.postMessage({ id, result }, result instanceof ImageBitmap ? [result] : []);
  } catch (error) {
    scope.postMessage({ id, error: toProblem(error).message });
  }
};
