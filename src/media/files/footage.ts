// Opens footage in the same way for the page and the commands. Each brings its own decoder for ordinary video.

import { cineSeconds } from '../formats/cine/times.ts';
import { mrawStack } from '../formats/photron/mraw.ts';
import { tiffLayout } from '../formats/tiff/directory.ts';
import type { Reshaper } from '../reshape.ts';
import { isMagnifiedVideo, validRate } from '../tag.ts';
import { type Bytes, latin1 } from './bytes.ts';
import { isCutShort } from './cut.ts';
import type { Facts } from './facts.ts';
import { refuseForeign } from './foreign.ts';
import { retimed } from './retime.ts';
import { openStack, type Stack } from './stack.ts';
import { rateOf, spreadBunches, USUAL_FPS } from './timing.ts';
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

/**
 * Gives a video its frames' true times, if each has one and they rise. It goes on playing at about its rate.
 * `statedFps` is the rate that was asked of the camera.
 */
function withTrueTimes(
  video: VideoFile,
  seconds: readonly number[] | undefined,
  statedFps: number,
): VideoFile {
  const { times, info } = video;
  const stated = validRate(Number(statedFps.toPrecision(9)));
  const own = times && seconds?.slice(0, times.length).map((time) => time - seconds[0]);
  const span = own?.at(-1) ?? 0;
  if (
    !own ||
    own.length < times.length ||
    !(span > 0) ||
    own.some((time, at) => !(time >= (own[at - 1] ?? 0)))
  )
    return withRate(video, stated ? { captureFps: stated, fpsSource: 'tag' } : undefined);
  // The rules for a rate are made for seconds as they play.
  const meanFps = (own.length - 1) / span;
  const playing = spreadBunches(own.map((time) => (time * meanFps) / USUAL_FPS));
  const { fps, isVariable } = rateOf(playing);
  const captureFps = validRate(Number(((meanFps * fps) / USUAL_FPS).toPrecision(6)));
  if (!captureFps) return video;
  const timed = isVariable
    ? retimed(
        video,
        times,
        playing.map((time) => (time * fps) / info.fps),
      )
    : video;
  return withNotes(
    withRate(timed, { captureFps, fpsSource: 'timestamps' }),
    Math.abs(captureFps / statedFps - 1) > 0.01
      ? [
          `The file states ${Number(statedFps.toPrecision(4))} fps, but its frames’ own times give ${Number(captureFps.toPrecision(4))}, and they are used.`,
        ]
      : [],
  );
}

/** Undefined for ordinary video. */
async function stackOf(files: readonly Bytes[], { mraw, sizes, names }: Facts): Promise<Stack | undefined> {
  if (mraw) return mrawStack(files[0], mraw);
  if (sizes && !names) return (await import('../formats/pictures/stack.ts')).pictureStack(files);
  if (!names && !(await tiffLayout(files[0]))) return undefined;
  const { tiffStack } = await import('../formats/tiff/stack.ts');
  return tiffStack(files.map((bytes, at) => ({ bytes, name: names?.[at] ?? '' })));
}

async function openByContents(
  files: readonly Bytes[],
  facts: Facts,
  reshaper: Reshaper,
  openOrdinary: () => Promise<VideoFile>,
) {
  const stack = await stackOf(files, facts);
  if (stack)
    return withTrueTimes(
      await openStack(stack, reshaper),
      stack.timing?.seconds,
      1 / (stack.timing?.interval ?? Number.NaN),
    );
  const [file] = files;
  await refuseForeign(file);
  const ordinary = await openOrdinary();
  const seconds = await cineSeconds(file);
  const video = seconds ? withTrueTimes(ordinary, seconds, ordinary.info.fps) : ordinary;
  const trailer = latin1(await file.read(Math.max(0, file.size - TRAILER_BYTES), TRAILER_BYTES));
  const isSuperSlow = trailer.endsWith('SEFT') && trailer.includes('Super_SlowMotion_Data');
  const cut = (await isCutShort(file)) ? ['This file is cut short. All that is left of it is read.'] : [];
  return withNotes(withRate(video, isSuperSlow ? SUPER_SLOW : undefined), cut);
}

/** `name` is the first file's. */
export async function openFootage(
  { name, files, facts }: { name: string; files: readonly Bytes[]; facts: Facts },
  reshaper: Reshaper,
  openOrdinary: () => Promise<VideoFile>,
): Promise<VideoFile> {
  const own = await openByContents(files, facts, reshaper, openOrdinary);
  const isMagnified = isMagnifiedVideo(own.comment, name);
  const video = withNotes(
    withRate({ ...own, info: { ...own.info, isMagnified } }, facts.rate),
    facts.notes ?? [],
  );
  const { from, to } = facts.times ?? { from: video.times, to: video.times && spreadBunches(video.times) };
  return from && to && from !== to ? retimed(video, from, to) : video;
}
