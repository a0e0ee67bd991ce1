import { type Analysis, interpret } from '../auto/analysis.ts';
import { autoSettings, bestOf } from '../auto/choice.ts';
import { loadKernels } from '../image/wasm.ts';
import { Analyzer, type AnalyzerOptions } from '../meters/analyzer.ts';
import type { Tracks } from '../record/record.ts';
import { PRESETS } from '../settings/presets.ts';
import type { Settings } from '../settings/schema.ts';
import { loadFaceModel } from '../skin/face/network.ts';
import { type Clip, Pacer, readFrames } from './clip.ts';

export interface AnalysisJob
  extends Clip,
    Pick<AnalyzerOptions, 'regions' | 'readoutMs' | 'onSegment' | 'onRecord' | 'onBlush'> {
  /** Spares the work of finding faces and skin, and the reading of color. */
  readonly ignoresPeople?: boolean;
  readonly isGentle?: boolean;
  /** Hears early analyses of a long clip, until one has a signal to show. The whole one may overrule it. The tracks are valid during the call. */
  onEarlyLook?(analysis: Analysis, tracks: Tracks | undefined): void;
}

/** The first look comes after so many seconds of playing time or frames, and each further one after twice as many. */
const FIRST_LOOK = { seconds: 8, frames: 600 };
/** No look is taken unless the clip is this many times as long as what has been read. */
const LEAST_LENGTH = 1.3;

/** Reads a clip once. Its progress ends at `share`, and leaves the rest to the caller. */
export async function runAnalysis(job: AnalysisJob, share = 1): Promise<Analysis> {
  const pacer = new Pacer(job, job.isGentle);
  const people = !job.ignoresPeople;
  if (people) await loadFaceModel();
  const analyzer = new Analyzer(await loadKernels(), { ...job, isLive: false, people, movement: true });
  let [count, looksAt] = [0, job.onEarlyLook ? 1 : Infinity];
  const take = (frame: Uint8Array, timestampUs: number) => {
    analyzer.push(frame, timestampUs);
    const read = Math.max(++count / FIRST_LOOK.frames, analyzer.playingSeconds / FIRST_LOOK.seconds);
    if (read < looksAt || (job.frameCount ?? 0) < LEAST_LENGTH * count) return;
    const look = interpret(analyzer.peek());
    looksAt = bestOf(look.signals) ? Infinity : 2 * read;
    const record = analyzer.latest('fast');
    job.onEarlyLook?.(look, record && { record, originUs: look.firstUs, isContinued: false });
  };
  await readFrames(job, pacer, take, (count) => 0.95 * share * pacer.shareOf(count));
  const analysis = interpret(analyzer.read());
  await pacer.advance(share);
  return analysis;
}

/** Auto's choice for a whole clip. With nothing to show, the settings leave it as it is. */
export function settingsOf({ signals }: Analysis, signal = bestOf(signals)): Settings {
  return signal ? { ...autoSettings(signal) } : { ...PRESETS.skin, amplification: 0 };
}
