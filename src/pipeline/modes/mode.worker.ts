// The mode worker: finds the dense shapes of a file's modes, or of a live source's last seconds, and draws them.
import { modeFindings } from '../../engine/clip/shapes.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import { Converter } from '../../media/convert.ts';
import { type ColorClip, colorClipOf, examine } from '../../media/files/examine.ts';
import { openVideo } from '../../media/files/open.ts';
import { ModeLoop } from '../../media/output/loops.ts';
import { SideBySide } from '../../media/output/side-by-side.ts';
import { recycle } from '../../media/picture.ts';
import { clipReport } from '../../text/report/clip.ts';
import { formatAmplitude } from '../../text/units.ts';
import { loopCaption } from '../../text/video-notes.ts';
import { answerCalls } from '../calls.ts';
import { type ForwardedFrame, returnFrame } from '../frame-forwarder.ts';
import type { Subject } from '../meters/messages.ts';
import { saveLoop } from '../saving/loop.ts';
import type { ModeNews, ModeService, ShapedModes } from './messages.ts';
import { ModePainter } from './painter.ts';
import { RecentFrames } from './recent-frames.ts';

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
  /** `scale` is the source's pixels to one of the clip's. */
  let found: { shaped: ShapedModes; painter: ModePainter; scale: number } | undefined;
  const current = () => {
    if (!found) throw new Error('There is no mode to show. Find the modes again.');
    return found;
  };
  const onProgress = (progress: number) => tell({ progress });

  function liveClip(options: Subject): ColorClip {
    const pictures = recent.take();
    if (pictures.length === 0) throw new Error('No frames have come yet. Try again in a few seconds.');
    const [{ width, height, color }] = pictures;
    const frames = () => pictures.map(({ data, timestampUs }) => ({ frame: data, timestamp: timestampUs }));
    const own = { width, height, frames, frameCount: pictures.length, color: () => color };
    return { ...options, ...own, onProgress, ignoresPeople: true, isGentle: true };
  }

  return {
    listen(port) {
      port.onmessage = ({ data: frame }: MessageEvent<ForwardedFrame>) => {
        recent.add(frame.pictures[0]);
        returnFrame(port, frame);
      };
    },
    async findShapes({ clip: source, ...options }, given) {
      const video = source && (await openVideo(source.file, converter));
      const clip = video ? colorClipOf(video, source.range, { ...options, onProgress }) : liveClip(options);
      const scale = video ? 1 : recent.scale;
      const examined = await examine(clip, given).finally(() => video?.close());
      const { analysis, dense, modes } = examined;
      const shaped = {
        ...modeFindings(analysis, dense),
        modes: modes.map((mode) => enlarged(mode, scale)),
        size: { width: scale * clip.width, height: scale * clip.height },
        seconds: analysis.seconds,
        isFilmed: dense?.filmed.map(Boolean) ?? [],
      };
      found = { shaped, scale, painter: new ModePainter(converter, new ModeLoop(kernels, examined)) };
      return shaped;
    },
    draw(look, turn) {
      const { painter } = current();
      painter.paint(look, turn);
      return painter.context.canvas.transferToImageBitmap();
    },
    report(report) {
      const { shaped, painter, scale } = current();
      return clipReport(
        painter.loop,
        converter,
        { ...shaped, fitsHz: report.fitsHz, indexes: [...shaped.modes.keys()], scale },
        report,
      );
    },
    loop(look, format, units) {
      const { shaped, painter } = current();
      const { hz, amplitudePx } = shaped.modes[look.mode];
      const size = { width: painter.context.canvas.width, height: painter.context.canvas.height };
      const largest = formatAmplitude(amplitudePx, units);
      const legend = {
        none: `up to ${largest}`,
        arrows: `longest arrow ${largest}`,
        map: `orange up to ${largest}, blue against it`,
      }[look.overlay];
      const captioned = new SideBySide(size, 1, true, {
        text: `${loopCaption(hz, shaped.isFilmed[look.mode] ? undefined : look.gain)}  ·  ${legend}`,
        mmPerPx: units.mmPerPx && (units.mmPerPx * shaped.size.width) / size.width,
      });
      return saveLoop(format, (turn) => {
        painter.paint(look, turn);
        const picture = converter.fromRgba(
          painter.context.getImageData(0, 0, size.width, size.height).data,
          size,
          0,
        );
        const laid = captioned.lay([picture], false);
        recycle(picture.data);
        return laid;
      });
    },
  };
});
