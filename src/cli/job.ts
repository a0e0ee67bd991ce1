// A command's input, as the engine takes it.
import type { Clip } from '../engine/clip/clip.ts';
import { clipOf } from '../media/files/clip.ts';
import { type VideoFile, WHOLE } from '../media/files/video-file.ts';
import type { Arguments } from './arguments.ts';
import { showProgress } from './progress.ts';

export const captureFpsOf = ({ info }: VideoFile, { params }: Arguments): number | undefined =>
  params.settings.captureFps ?? info.captureFps;

export const clipFor = (video: VideoFile, args: Arguments, task: string): Clip => ({
  ...clipOf(video, WHOLE),
  captureFps: captureFpsOf(video, args),
  onProgress: (share) => showProgress(task, share),
});
