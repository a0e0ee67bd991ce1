import { setFlagsFromString } from 'node:v8';
import { WHOLE_FRAME } from '../../engine/image/frame.ts';
import { runModeFinder } from '../../engine/modes/run.ts';
import { framesIn, WHOLE } from '../../media/files/video-file.ts';
import { recycle } from '../../media/picture.ts';
import type { Arguments } from '../arguments.ts';
import { openInput } from '../input.ts';
import { showProgress } from '../progress.ts';
import { openSpool } from '../spool.ts';

export async function modes({ files, params, json }: Arguments): Promise<string> {
  // V8 would grow its space for new objects all through a long clip, by 30 MB and for no gain.
  setFlagsFromString('--semi-space-growth-factor=1');
  const { video } = await openInput(files[0], { isLumaOnly: true });
  const { width, height, captureFps } = video.info;
  const spool = openSpool();
  const found = await runModeFinder({
    width,
    height,
    region: params.regions[0] ?? WHOLE_FRAME,
    captureFps: params.settings.captureFps ?? captureFps,
    spool,
    frameCount: framesIn(WHOLE, video.info),
    async *frames() {
      for await (const { data, timestampUs } of video.frames(WHOLE)) {
        yield { frame: data, timestamp: timestampUs };
        recycle(data);
      }
    },
    onProgress: (share) => showProgress('Finding modes', share),
  }).finally(spool.close);
  const { artifacts, fps, frameCount } = found;
  if (json)
    return JSON.stringify({
      modes: found.modes.map(({ shape: _, ...mode }) => mode),
      artifacts,
      fps,
      frameCount,
    });
  const lines = found.modes.map(({ hz, amplitudePx, confidence, harmonicOf, movesAsOne }) =>
    [
      `${hz.toPrecision(5)} Hz`,
      `${amplitudePx.toPrecision(2)} px peak`,
      `confidence ${confidence.toFixed(2)}`,
      harmonicOf && `${harmonicOf.order} × ${found.modes[harmonicOf.mode].hz.toPrecision(5)} Hz`,
      movesAsOne && 'all moves as one',
    ]
      .filter(Boolean)
      .join(', '),
  );
  return lines.join('\n') || 'No frequency stands out from the noise.';
}
