import { type Analysis, interpret } from '../auto/analysis.ts';
import { autoSettings, bestOf } from '../auto/choice.ts';
import { loadKernels } from '../image/wasm.ts';
import { Analyzer, type AnalyzerOptions } from '../meters/analyzer.ts';
import { PRESETS } from '../settings/presets.ts';
import type { Settings } from '../settings/schema.ts';
import { loadFaceModel } from '../skin/face/network.ts';
import { type Clip, Pacer, readFrames } from './clip.ts';

export interface AnalysisJob extends Clip, Pick<AnalyzerOptions, 'regions' | 'readoutMs' | 'onSegment'> {
  /** Spares the work of finding faces and skin, and the reading of color. */
  readonly ignoresPeople?: boolean;
  readonly isGentle?: boolean;
  /** Hears a first analysis of a long clip's opening, which the whole one may overrule. */
  onFirstLook?(analysis: Analysis): void;
}

/** A first look comes after so many true seconds or frames, unless the clip is nearly over by then. */
const FIRST_LOOK = { seconds: 8, frames: 600 };

const isFirstLookDue = (seconds: number, count: number, frameCount = 0) =>
  (seconds >= FIRST_LOOK.seconds || count >= FIRST_LOOK.frames) && frameCount > 1.5 * count;

/** Reads a clip once. Its progress ends at `share`, and leaves the rest to the caller. */
export async function runAnalysis(job: AnalysisJob, share = 1): Promise<Analysis> {
  const pacer = new Pacer(job, job.isGentle);
  const people = !job.ignoresPeople;
  if (people) await loadFaceModel();
  const analyzer = new Analyzer(await loadKernels(), { ...job, isLive: false, people, movement: true });
  let [count, firstLook] = [0, job.onFirstLook];
  const take = (frame: Uint8Array, timestampUs: number) => {
    analyzer.push(frame, timestampUs);
    if (!isFirstLookDue(analyzer.seconds, ++count, job.frameCount)) return;
    firstLook?.(interpret(analyzer.peek()));
    firstLook = undefined;
  };
  await readFrames(job, pacer, take, (count) => 0.95 * share * pacer.shareOf(count));
  const analysis = interpret(analyzer.read());
  await pacer.advance(share);
  return analysis;
}

/** Auto's choice for a whole clip. With nothing to show, the settings leave it as it is. */
export function settingsOf({ signals }: Analysis): Settings {
  const signal = bestOf(signals);
  return signal ? { ...autoSettings(signal) } : { ...PRESETS.skin, amplification: 0 };
}
