import { say } from '../progress.ts';
import type { Ffmpeg } from './ffmpeg.ts';
import { findSystemFfmpeg, type SystemFfmpeg, systemFfmpeg } from './system.ts';
import { wasmFfmpeg } from './wasm.ts';

let found: { system: SystemFfmpeg | undefined } | undefined;

/** The system's FFmpeg on this file, or the built-in one if there is none, or if it lacks the encoder. */
export function ffmpegFor(path: string, encoder?: string): Ffmpeg {
  found ??= { system: findSystemFfmpeg() };
  const { system } = found;
  if (system && (!encoder || system.encoders.has(encoder))) return systemFfmpeg(system, path);
  if (system)
    say(`This system’s ffmpeg has no ${encoder} encoder, so the slower built-in one writes the video.`);
  return wasmFfmpeg(path);
}
