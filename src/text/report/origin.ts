import { type FpsSource, notesOn, type VideoInfo } from '../../media/files/video-file.ts';

/** What is known of a clip beside its pixels. */
export interface Origin {
  readonly name: string;
  readonly fpsSource: FpsSource;
  /** What was said on opening and reading it. */
  readonly notices: readonly string[];
}

/** A camera has no `info`. */
export const originOf = (
  name: string,
  info: VideoInfo | undefined,
  givenFps: number | null | undefined,
): Origin => ({
  name,
  fpsSource: givenFps ? 'given' : (info?.fpsSource ?? 'timestamps'),
  notices: info ? [...notesOn(info), ...(info.rateDoubt && !givenFps ? [info.rateDoubt] : [])] : [],
});
