// The mode worker: finds the dense shapes of a file's modes, or of a live source's last seconds, and draws them.
import { runAnalysis } from '../../engine/clip/analyze.ts';
import type { Clip } from '../../engine/clip/clip.ts';
import { findShapes, modeFindings } from '../../engine/clip/shapes.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import { Converter } from '../../media/convert.ts';
import { clipOf } from '../../media/files/clip.ts';
import { openVideo } from '../../media/files/open.ts';
import { BT601, type Color, type Picture, pictureOf } from '../../media/picture.ts';
import { modeReport } from '../../text/report/clip.ts';
import { answerCalls } from '../calls.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import type { Subject } from '../meters/messages.ts';
import { saveLoop } from './loops.ts';
import type { ModeNews, ModeService, ShapedModes } from './messages.ts';
import { ModePainter } from './painter.ts';
import { RecentFrames } from './recent-frames.ts';

interface Frames {
  readonly clip: Clip & { readonly isGentle?: boolean };
  /** The source's pixels to one of the clip's. */
  readonly scale: number;
  color(): Color;
}

function enlarged({ shape, ...mode }: Mode, scale: number): Mode {
  const [amplitudeX, amplitudeY] = [shape.amplitudeX, shape.amplitudeY].map((values) =>
    values.map((px) => scale * px),
  );
  return {
    ...mode,
    amplitudePx: scale * mode.amplitudePx,
    shape: { ...shape, cellPx: scale * shape.cellPx, amplitudeX, amplitudeY },
  };
}

answerCalls<ModeService, ModeNews>(async (tell) => {
  const [kernels, converter] = await Promise.all([loadKernels(), Converter.create()]);
  const recent = new RecentFrames(converter);
  let found: { modes: ShapedModes; picture?: Picture; painter?: ModePainter } | undefined;
  const painter = () => {
    if (!found?.painter) throw new Error('There is no mode to show. Find the modes again.');
    return found.painter;
  };

  async function withFrames<Result>(
    { clip: source, ...options }: Subject,
    work: (frames: Frames) => Promise<Result>,
  ): Promise<Result> {
    const common = { ...options, ignoresPeople: true, onProgress: (progress: number) => tell({ progress }) };
    if (!source) {
      const pictures = recent.take();
      if (pictures.length === 0) throw new Error('No frames have come yet. Try again in a few seconds.');
      const [{ width, height, color }] = pictures;
      const frames = () => pictures.map(({ data, timestampUs }) => ({ frame: data, timestamp: timestampUs }));
      return work({
        clip: { ...common, width, height, frames, frameCount: pictures.length, isGentle: true },
        scale: recent.scale,
        color: () => color,
      });
    }
    const video = await openVideo(source.file, converter);
    let color = BT601;
    const clip = clipOf(video, source.range, { onPicture: (picture) => ({ color } = picture) });
    return work({
      clip: { ...common, ...clip, captureFps: options.captureFps ?? video.info.captureFps },
      scale: 1,
      color: () => color,
    }).finally(() => video.close());
  }

  return {
    listen(port) {
      port.onmessage = ({ data: frame }: MessageEvent<ForwardedFrame>) => {
        recent.add(frame.pictures[0]);
        returnFrame(port, frame);
      };
    },
    analyze: (subject) => withFrames(subject, ({ clip }) => runAnalysis(clip)),
    findShapes: (subject, given) =>
      withFrames(subject, async ({ clip, scale, color }) => {
        const analysis = given ?? (await runAnalysis(clip, 0.5));
        const dense = await findShapes(clip, analysis, given ? 0 : 0.5);
        const findings = modeFindings(analysis, dense);
        const picture = dense && pictureOf(dense.picture, clip, color());
        const modes = {
          ...findings,
          modes: findings.modes.map((mode) => enlarged(mode, scale)),
          size: { width: scale * clip.width, height: scale * clip.height },
          seconds: analysis.seconds,
          isFilmed: dense?.filmed.map(Boolean) ?? [],
        };
        found = {
          modes,
          picture,
          painter: picture && new ModePainter(kernels, converter, picture, findings.modes, dense),
        };
        return modes;
      }),
    draw(look, turn) {
      painter().paint(look, turn);
      return painter().context.canvas.transferToImageBitmap();
    },
    report(title, units) {
      if (!found) throw new Error('There is nothing to report. Find the modes again.');
      return modeReport({ title, units, findings: found.modes, picture: found.picture, reshaper: converter });
    },
    loop: async (look, format) => saveLoop(painter(), look, format, converter),
  };
});
