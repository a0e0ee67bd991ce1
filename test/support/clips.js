// Real footage, decoded by ffmpeg.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { blankFrame } from './scenes.js';

export function clipPath(name) {
  const path = resolve(join(process.env.CLIPS_DIR ?? '../shared/clips', name));
  if (!existsSync(path)) throw new Error(`${path} is missing. Set CLIPS_DIR to the folder of real clips.`);
  return path;
}

export const ffmpeg = (...args) =>
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.map(String)], { maxBuffer: 2 ** 31 });

/** What ffprobe says of the video stream. */
export function streamOf(path, ...options) {
  const args = ['-v', 'error', '-select_streams', 'v:0', ...options, '-show_streams', '-show_format'];
  const { streams, format } = JSON.parse(
    execFileSync('ffprobe', [...args, '-of', 'json', path], { stdio: 'pipe' }),
  );
  const [count, per] = streams[0].r_frame_rate.split('/');
  return { ...streams[0], format, fps: count / per };
}

/** The same, with `frames` counted by decoding them. */
export function probe(path) {
  const stream = streamOf(path, '-count_frames');
  return { ...stream, frames: Number(stream.nb_read_frames) };
}

/** Every frame of a file as I420, after the given ffmpeg options. */
export function decode(path, size, ...options) {
  // Through a file: a pipe's small chunks must be copied once more.
  const rawPath = join(tmpdir(), `eulerscope-${randomUUID()}.yuv`);
  ffmpeg('-i', path, ...options, ...'-vsync passthrough -f rawvideo -pix_fmt yuv420p'.split(' '), rawPath);
  const raw = readFileSync(rawPath);
  rmSync(rawPath);
  const bytes = blankFrame(size).length;
  return Array.from(
    { length: raw.length / bytes },
    (_, at) => new Uint8Array(raw.buffer, raw.byteOffset + at * bytes, bytes),
  );
}

/** Size and true frame rate. */
const CLIPS = {
  face: [528, 592, 30],
  'face-mit-result': [528, 592, 30],
  wrist: [640, 352, 30],
  baby: [960, 544, 30],
  guitar: [432, 192, 600],
  cattoy: [640, 360, 30],
  woman: [640, 480, 60000 / 1001],
  drum: [640, 360, 25],
  lying: [640, 480, 30],
  'handheld-face': [320, 240, 29.5],
  bridge: [334, 250, 30],
  crane: [280, 280, 24],
  'fork-64hz-500fps': [640, 420, 500],
  'fork-128hz-250fps': [640, 420, 250],
  'compressor-240fps': [640, 420, 240],
};

export function loadClip(name, ...options) {
  const [width, height, fps] = CLIPS[name];
  return { width, height, fps, frames: decode(clipPath(`${name}.mp4`), { width, height }, ...options) };
}

/** Seconds from a file's first frame to its last. */
export function frameSpan(path) {
  const { frames } = JSON.parse(
    execFileSync('ffprobe', [
      '-v',
      'error',
      '-select_streams',
      'v:0',
      '-show_entries',
      'frame=best_effort_timestamp_time',
      '-of',
      'json',
      path,
    ]),
  );
  return frames.at(-1).best_effort_timestamp_time - frames[0].best_effort_timestamp_time;
}
