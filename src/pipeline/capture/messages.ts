// What the page and the capture worker say to each other.
import type { Size } from '../../engine/image/frame.ts';
import type { AchievedGain } from '../../engine/methods/method.ts';
import type { Tracks } from '../../engine/record/record.ts';
import type { TimeRange, VideoInfo } from '../../media/files/video-file.ts';
import type { Content } from '../../media/output/formats.ts';
import type { Pair } from '../../media/output/magnified-video.ts';
import type { Problem } from '../../media/problem.ts';
import type { Recipe } from '../pool/recipe.ts';
import type { SharedBlush } from '../precompute/supply.ts';
import type { Line, SliceColumns } from './slice.ts';

export type Source =
  /** A PS3 Eye's driver sends its mosaics to a port. With no `frames`, the page sends each frame itself. */
  | { kind: 'camera'; frames?: ReadableStream<VideoFrame> | MessagePort }
  | { kind: 'file'; file: File }
  | { kind: 'demo' };

export interface Playback {
  readonly playing: boolean;
  readonly loop: boolean;
  readonly speed: number;
  readonly range: TimeRange;
}

export type Command =
  | { type: 'start'; source: Source; recipe: Recipe }
  | { type: 'recipe'; recipe: Recipe }
  | { type: 'blush'; blush: SharedBlush | null }
  | { type: 'tracks'; tracks: Tracks }
  | { type: 'camera-frame'; frame: VideoFrame }
  /** For mosaics. */
  | { type: 'monochrome'; isOn: boolean }
  /** The screen can take another pair, and returns the last. */
  | { type: 'drawn'; buffers: Uint8Array<ArrayBuffer>[] }
  | { type: 'playback'; playback: Playback }
  | { type: 'seek'; seconds: number }
  | { type: 'step'; forward: boolean }
  | { type: 'slice'; line: Line | null }
  | { type: 'meters' | 'modes' | 'markers'; port: MessagePort | null }
  | { type: 'record'; recording: { port: MessagePort; content: Content } | null };

export interface Stats {
  /** The source's frames, before any halving. Undefined until one has come. */
  readonly size?: Size;
  /** Frames that came in a second, by their timestamps. */
  readonly measuredFps: number;
  /** The rate that the filters are tuned to. */
  readonly fps: number;
  readonly delivered: number;
  readonly dropped: number;
  /** Frames that a PS3 Eye sent broken, or that never came. They are not among the delivered. */
  readonly lost: number;
  readonly fill: number;
  readonly shakeSpeed: number;
  readonly achieved?: AchievedGain;
  /** Mean luma, 0–255. */
  readonly brightness: number;
  /** Seconds since the last frame. */
  readonly silence: number;
  readonly refusal?: string;
  /** From 0 to 1, while the precomputed fields for a file's present segment are being worked out. */
  readonly planned?: number;
}

export interface Showing extends Pair {
  /** When the frame reached the capture worker, in milliseconds since 1970. */
  readonly arrivedMs: number;
  readonly slice?: SliceColumns;
}

export type Report =
  | { type: 'show'; showing: Showing }
  | { type: 'stats'; stats: Stats }
  | { type: 'opened'; info: VideoInfo }
  /** The containers that can hold the file's sound as it is. Undefined: it has none. */
  | { type: 'sound'; containers: readonly string[] | undefined }
  /** The file or its trimmed range has played to `seconds`. `isCut`: that is sooner than it claimed. */
  | { type: 'ended'; seconds: number; isCut: boolean }
  | { type: 'overloaded' }
  | { type: 'replaced' }
  | { type: 'failed'; problem: Problem };

export const wallClockMs = (): number => performance.timeOrigin + performance.now();
