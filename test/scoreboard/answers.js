// The real clips with known answers, and the verdict on what is read from one.
import { readFileSync } from 'node:fs';
import { clipPath, decode, streamOf } from '../support/clips.js';
import { COPIES } from './copies.js';

export const ANSWERS = JSON.parse(readFileSync(clipPath('answers.json')));

/** A clip or one of its `COPIES` for the library, with its true times, and its frames in `all`. */
export function realClip(name, copy) {
  const stream = streamOf(clipPath(name));
  const { fps = stream.fps, frames: known = Number(stream.nb_frames) } = ANSWERS[name] ?? {};
  // FFmpeg turns a clip as its tag says.
  const isTurned = stream.side_data_list?.some(({ rotation }) => rotation % 180);
  const whole = {
    width: isTurned ? stream.height : stream.width,
    height: isTurned ? stream.width : stream.height,
    count: known || Number(streamOf(clipPath(name), '-count_packets').nb_read_packets),
  };
  const { width, height, count, filter = 'null', scale = 1 } = { ...whole, ...COPIES[copy]?.(whole) };
  const all = decode(clipPath(name), { width, height }, '-vf', filter, '-frames:v', count);
  const frames = () => all.map((frame, at) => ({ frame, timestamp: (at * 1e6) / fps }));
  return { clip: { width, height, frames }, all, fps, scale };
}

/** A minute: the known rates come from other analyses of the same few seconds. */
const RATE_ERROR = { pulse: 5, breathing: 3 };
/** Shares of the known value. A frequency may also be out by a quarter of a cycle over the clip. */
const [HZ_ERROR, AMPLITUDE_ERROR] = [0.03, 0.25];

function isRight(kind, { hz, amplitudePx }, answer, seconds) {
  if (kind !== 'vibration') return Math.abs(60 * hz - answer[kind]) <= RATE_ERROR[kind];
  const fits = (known) => Math.abs(hz - known) <= Math.max(HZ_ERROR * known, 0.25 / seconds);
  return (
    [answer.hz, answer.orHz].some(fits) &&
    Math.abs(amplitudePx / (answer.amplitudePx ?? amplitudePx) - 1) <= AMPLITUDE_ERROR
  );
}

/**
 * One line for each known answer, and for a vital sign that must not be given. A reading that is not `right` is
 * `doubted` if it says so itself, and else `wrong`.
 */
export function verdicts(answer, { readings, frameCount, fps }) {
  return Object.entries(readings).flatMap(([kind, reading]) => {
    const known = answer[kind === 'vibration' ? 'hz' : kind];
    if (reading.state !== 'ok') return known ? { kind, known, verdict: 'silent' } : [];
    // With nobody in view, breathing is only ever a remark on a slow movement.
    if (!known && !(answer.nobody && (kind === 'pulse' || (kind === 'breathing' && !reading.doubts.length))))
      return [];
    const failure = reading.doubts.length > 0 ? 'doubted' : 'wrong';
    return {
      kind,
      known,
      reading,
      verdict: isRight(kind, reading, answer, frameCount / fps) ? 'right' : failure,
    };
  });
}
