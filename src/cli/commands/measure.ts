import { readScene } from '../../engine/auto/scene.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { Analyzer } from '../../engine/meters/analyzer.ts';
import { type MeterKind, TOO_SHORT } from '../../engine/meters/reading.ts';
import { loadFaceModel } from '../../engine/skin/face/network.ts';
import { framesIn, type VideoFile, WHOLE } from '../../media/files/video-file.ts';
import { recycle } from '../../media/picture.ts';
import type { Params } from '../../text/link.ts';
import type { Arguments } from '../arguments.ts';
import { openInput } from '../input.ts';
import { showProgress } from '../progress.ts';

export async function analyze(
  video: VideoFile,
  { settings, regions }: Params,
  range = WHOLE,
): Promise<Analyzer> {
  const { width, height, captureFps } = video.info;
  await loadFaceModel();
  const analyzer = new Analyzer(await loadKernels(), {
    width,
    height,
    region: regions[0],
    captureFps: settings.captureFps ?? captureFps,
    isWhole: true,
  });
  let count = 0;
  for await (const { data, timestampUs } of video.frames(range)) {
    analyzer.push(data, timestampUs);
    recycle(data);
    showProgress('Measuring', ++count / framesIn(range, video.info));
  }
  return analyzer;
}

export async function measure({ files, params, json }: Arguments): Promise<string> {
  const { video } = await openInput(files[0]);
  const scene = readScene(await analyze(video, params));
  const readings = {
    pulse: scene.pulse.reading,
    breathing: scene.breathing.reading,
    vibration: scene.vibration.reading,
  };
  if (json) return JSON.stringify(readings);
  const lines = Object.entries(readings).map(([kind, reading]) => {
    if (!scene.fitting.includes(kind as MeterKind)) return `${kind}: none`;
    if (reading.state !== 'ok')
      return `${kind}: ${reading.state === 'no-signal' ? reading.reason : TOO_SHORT}`;
    const value = reading.amplitudePx
      ? `${reading.hz.toPrecision(4)} Hz, ${reading.amplitudePx.toPrecision(2)} px peak`
      : `${(60 * reading.hz).toFixed(1)} a minute`;
    return `${kind}: ${value}, confidence ${reading.confidence.toFixed(2)}`;
  });
  return [...lines, 'Pulse and breathing are not medical measurements.'].join('\n');
}
