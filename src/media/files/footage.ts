// Opens footage in the same way for the page and the commands. Each brings its own decoder for ordinary video.
import { mrawStack } from '../formats/photron/mraw.ts';
import { tiffLayout } from '../formats/tiff/directory.ts';
import type { Reshaper } from '../reshape.ts';
import { type Bytes, latin1 } from './bytes.ts';
import { isCutShort } from './cut.ts';
import type { Facts } from './facts.ts';
import { retimed } from './retime.ts';
import { openStack } from './stack.ts';
import { spreadBunches } from './timing.ts';
import type { CaptureRate, VideoFile } from './video-file.ts';

/** Samsung's trailer ends the file, and is shorter than this. */
const TRAILER_BYTES = 1 << 16;

const SUPER_SLOW: CaptureRate = {
  fpsSource: 'assumed',
  rateDoubt:
    'This is Samsung super slow motion, which does not state its rate (960 or 480 fps on most phones). Trim it to the slowed part.',
  otherFps: 960,
};

const withRate = (video: VideoFile, rate: CaptureRate | undefined): VideoFile =>
  rate
    ? {
        ...video,
        info: { ...video.info, captureFps: undefined, rateDoubt: undefined, otherFps: undefined, ...rate },
      }
    : video;

const withNotes = (video: VideoFile, notes: readonly string[]): VideoFile => ({
  ...video,
  info: { ...video.info, notes: [...notes, ...video.info.notes] },
});

async function openByContents(
  file: Bytes,
  { mraw }: Facts,
  reshaper: Reshaper,
  openOrdinary: () => Promise<VideoFile>,
) {
  if (mraw) return openStack(mrawStack(file, mraw), reshaper);
  const layout = await tiffLayout(file);
  if (layout) {
    const { captureFps, ...stack } = await (await import('../formats/tiff/stack.ts')).tiffStack(file, layout);
    return withRate(
      await openStack(stack, reshaper),
      captureFps ? { captureFps, fpsSource: 'tag' } : undefined,
    );
  }
  const video = await openOrdinary();
  const trailer = latin1(await file.read(Math.max(0, file.size - TRAILER_BYTES), TRAILER_BYTES));
  const isSuperSlow = trailer.endsWith('SEFT') && trailer.includes('Super_SlowMotion_Data');
  const cut = (await isCutShort(file)) ? ['This file is cut short. All that is left of it is read.'] : [];
  return withNotes(withRate(video, isSuperSlow ? SUPER_SLOW : undefined), cut);
}

export async function openFootage(
  file: Bytes,
  facts: Facts,
  reshaper: Reshaper,
  openOrdinary: () => Promise<VideoFile>,
): Promise<VideoFile> {
  const video = withNotes(
    withRate(await openByContents(file, facts, reshaper, openOrdinary), facts.rate),
    facts.notes ?? [],
  );
  const { from, to } = facts.times ?? { from: video.times, to: video.times && spreadBunches(video.times) };
  return from && to && from !== to ? retimed(video, from, to) : video;
}
