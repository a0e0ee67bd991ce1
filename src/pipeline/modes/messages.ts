// What the page and the mode worker say to each other.
import type { Region, Size } from '../../engine/image/frame.ts';
import type { ModeFindings } from '../../engine/modes/mode.ts';
import type { TimeRange } from '../../media/files/video-file.ts';

export interface ModeSubject {
  readonly region?: Region;
  readonly captureFps?: number | null;
  /** Left out, the last seconds of the live frames are analyzed. */
  readonly clip?: { readonly file: File; readonly range: TimeRange };
}

export interface ModeList extends ModeFindings {
  /** Of the frames that were analyzed. */
  readonly size: Size;
  /** The source's pixels to one of theirs. Amplitudes are in theirs. */
  readonly scale: number;
}

export interface ModeLook {
  readonly mode: number;
  readonly gain: number;
  readonly overlay: 'none' | 'arrows' | 'map';
}

export interface ModeService {
  /** Starts to keep the last seconds of the frames that come through the port. */
  listen(port: MessagePort): void;
  find(subject: ModeSubject): Promise<ModeList>;
  /** `turn` is the share of a cycle. */
  draw(look: ModeLook, turn: number): ImageBitmap;
  /** A JPEG data URL of the mean picture, with a mode's map and arrows over it if one is named. */
  still(mode?: number): Promise<string>;
  loop(look: ModeLook, format: 'mp4' | 'gif'): Promise<{ data: Blob; extension: string }>;
}

export interface ModeCall {
  readonly id: number;
  readonly name: keyof ModeService;
  readonly args: unknown[];
}

export type ModeReport = { id: number; result?: unknown; error?: string } | { progress: number };
