import { bestOf } from '../../engine/auto/choice.ts';
import { runAnalysis, settingsOf } from '../../engine/clip/analyze.ts';
import { magnifyFrames } from '../../engine/clip/magnify.ts';
import { loadKernels } from '../../engine/image/wasm.ts';
import { scaledSettings } from '../../engine/settings/resolve.ts';
import type { Settings } from '../../engine/settings/schema.ts';
import { clipOf } from '../../media/files/clip.ts';
import { type VideoFile, WHOLE } from '../../media/files/video-file.ts';
import { BT601 } from '../../media/picture.ts';
import { Reshaper } from '../../media/reshape.ts';
import { RESOLUTIONS } from '../../text/link.ts';
import { nameOf } from '../../text/signals.ts';
import { PLAIN_UNITS } from '../../text/units.ts';
import type { Arguments } from '../arguments.ts';
import { ffmpegFor, openInput } from '../input.ts';
import { captureFpsOf, clipFor } from '../job.ts';
import { VideoOutput } from '../output.ts';
import { say, showProgress } from '../progress.ts';

async function chooseSettings(video: VideoFile, args: Arguments): Promise<Settings> {
  if (args.params.auto === 'off') return args.params.settings;
  const analysis = await runAnalysis({ ...clipFor(video, args, 'Measuring'), regions: args.regions });
  const signal = bestOf(analysis.signals);
  const asItIs = 'so the video is left as it is. To magnify it all the same, choose a --preset.';
  if (!signal) say(`Nothing was found, ${asItIs}`);
  else
    say(`Found ${nameOf(signal, PLAIN_UNITS)}.${signal.isPlain ? ` That is plain to see, ${asItIs}` : ''}`);
  return settingsOf(analysis);
}

export async function magnify(args: Arguments): Promise<string | undefined> {
  const { files, params, regions, json, overwrite } = args;
  const output = new VideoOutput(files[1], overwrite);
  const { input, video } = await openInput(files[0]);
  const settings = { ...(await chooseSettings(video, args)), captureFps: captureFpsOf(video, args) };
  const halvings = RESOLUTIONS.indexOf(params.resolution);
  let color = BT601;
  const clip = clipOf(video, WHOLE, {
    halvings,
    reshaper: new Reshaper(await loadKernels()),
    onPicture: (picture) => ({ color } = picture),
  });
  const encoder = ffmpegFor(input);
  const job = { ...clip, settings: scaledSettings(settings, halvings), region: regions[0] };
  for await (const { frame, timestamp } of magnifyFrames({
    ...job,
    onProgress: (share) => showProgress('Magnifying', share),
  })) {
    const picture = {
      width: clip.width,
      height: clip.height,
      color,
      data: frame as Uint8Array<ArrayBuffer>,
      timestampUs: timestamp,
    };
    await output.add(picture, encoder, video.info, settings.captureFps ?? video.info.fps);
  }
  await output.finish((path) => ffmpegFor({ ...input, path }));
  if (json) return JSON.stringify({ frames: output.frames, settings });
  say(`Wrote ${output.frames} frames to ${JSON.stringify(files[1])}.`);
}
