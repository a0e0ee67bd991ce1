// The footage around a range, which helps to measure it and to draw it.
import type { Analysis } from '../../engine/auto/analysis.ts';
import { isTooShort } from '../../engine/meters/reading.ts';
import type { Settings } from '../../engine/settings/schema.ts';
import { windowFrames } from '../../engine/shapes/planner.ts';
import { settlingFrames } from '../../engine/signal/band.ts';
import type { TimeRange, VideoInfo } from './video-file.ts';

/** True seconds that a pulse's wave takes to settle, and that its rate and the breathing take to be sure. */
const [WAVE_SECONDS, RATE_SECONDS] = [12, 20];

function widen(
  range: TimeRange,
  least: number,
  captureFps: number | null | undefined,
  { fps, seconds }: VideoInfo,
): TimeRange {
  const length = Math.min(range.end, seconds) - range.start;
  const missing = Math.min(seconds, (least * (captureFps ?? fps)) / fps) - length;
  if (missing < 1 / fps) return range;
  const start = Math.max(0, range.start - missing);
  return { start, end: start === 0 && length + missing >= seconds ? Infinity : start + length + missing };
}

/** What is read to tell the blush of a range. */
export const blushContext = (
  range: TimeRange,
  captureFps: number | null | undefined,
  info: VideoInfo,
): TimeRange => widen(range, WAVE_SECONDS, captureFps, info);

/** What is read to draw a range as it looks in the whole clip: a whole window for `warp`, and time for a filter to settle. */
export function pictureContext(range: TimeRange, settings: Settings, { fps, seconds }: VideoInfo): TimeRange {
  const trueFps = settings.captureFps ?? fps;
  const { length, context } =
    settings.method === 'warp'
      ? windowFrames(settings, trueFps)
      : { length: 0, context: 1.25 * settlingFrames(settings, trueFps) };
  const end = Math.min(range.end, seconds);
  const wanted = Math.max(end - range.start, length / fps) + (2 * context) / fps;
  const start = Math.max(0, Math.min((range.start + end - wanted) / 2, seconds - wanted));
  return { start, end: start + wanted < seconds - 1 / fps ? start + wanted : Infinity };
}

/**
 * A range's readings are its own. Where it shows skin and is too short for a rate, the clip around it tells which
 * signal to show, and gives all else in the result, such as the blush.
 */
export async function analyzeInContext<Result extends { analysis: Analysis }>(
  range: TimeRange,
  captureFps: number | null | undefined,
  info: VideoInfo,
  analyze: (range: TimeRange) => Promise<Result>,
): Promise<Result & { own: Result }> {
  const own = await analyze(range);
  const { readings, person, signals } = own.analysis;
  const wider = widen(range, RATE_SECONDS, captureFps, info);
  if (
    wider === range ||
    signals.some(({ kind }) => kind === 'pulse' || kind === 'vibration') ||
    !person?.hasSkin ||
    !isTooShort(readings.breathing)
  )
    return { ...own, own };
  const around = await analyze(wider);
  const borrowed = around.analysis.signals
    .filter(({ kind }) => kind === 'pulse' || kind === 'breathing')
    .map((signal) => ({ ...signal, isBorrowed: true }));
  return { ...around, analysis: { ...own.analysis, signals: borrowed.length > 0 ? borrowed : signals }, own };
}
