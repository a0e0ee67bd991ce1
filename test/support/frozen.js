// A real person who turns into a picture, with a sensor's noise that goes on.
import { clipPath, decode, streamOf } from './clips.js';

const AFTER_SECONDS = 24;

/** `picture`: the clip's last frame, or else its first, as a photograph put in the person's place. */
export function frozenClip(name, { fps, picture = 'last', longest = 15 }) {
  const stream = streamOf(clipPath(name));
  const size =
    stream.width > 700 ? { width: 720, height: 408 } : { width: stream.width, height: stream.height };
  const stopSeconds = Math.min(longest, Math.floor(stream.format.duration));
  const still = `tpad=stop_mode=clone:stop_duration=${AFTER_SECONDS}`;
  const live = `trim=end=${stopSeconds},fps=${fps},scale=${size.width}:${size.height}`;
  const joined =
    picture === 'last'
      ? `${live},${still}`
      : `${live},split[a][b];[b]trim=end_frame=1,${still}[c];[a][c]concat`;
  const frames = decode(
    clipPath(name),
    size,
    '-vf',
    `${joined},noise=alls=4:allf=t:enable='gte(t,${stopSeconds})'`,
  );
  return { ...size, fps, frames, stopSeconds };
}
