import type { AnalyzeClipOptions } from './analyze-clip.ts';
import { runAnalysis } from './clip/analyze.ts';
import { checkClip, checkReadout } from './clip/clip.ts';
import { findShapes, modeFindings } from './clip/shapes.ts';
import { loadKernels } from './image/wasm.ts';
import { quote } from './settings/schema.ts';
import { matchAliases, type TrueFrequency } from './shapes/aliases.ts';
import type { ModeFindings } from './shapes/mode.ts';
import { ModeRenderer } from './shapes/renderer.ts';
import { turnOf } from './shapes/shape-finder.ts';

export type FindModesOptions = AnalyzeClipOptions;

export interface ModeAnalysis extends ModeFindings {
  /**
   * The scene at a timestamp of the input, with that mode alone and its movement times 1 + amplification, as I420.
   * A swing of over 1.5% of the frame's diagonal, and 12 px, comes as it was filmed at that phase.
   */
  render(mode: number, options: { timestamp: number; amplification: number }): Promise<Uint8Array>;
  /** The true frequencies that fit both this clip and one of the same thing at another rate. Lowest first. */
  matchAliases(other: ModeFindings, highestHz?: number): TrueFrequency[];
  /** Lets go of the memory. Later calls to `render` throw. */
  dispose(): void;
}

/** Of the progress, the first pass's share. */
const ANALYSIS_SHARE = 0.45;
/** A mode is clean enough for more than live settings allow. */
const MOST_AMPLIFICATION = 100_000;

/** Finds every frequency in a clip, each with its shape. Runs on the calling thread, in flat memory. */
export async function findModes(options: FindModesOptions): Promise<ModeAnalysis> {
  checkClip(options, ['region', 'readoutMs']);
  checkReadout(options.readoutMs);
  const job = { ...options, regions: options.region && [options.region], ignoresPeople: true };
  const analysis = await runAnalysis(job, ANALYSIS_SHARE);
  const dense = await findShapes(job, analysis, ANALYSIS_SHARE);
  const found = analysis.movement?.modes ?? [];
  const findings = modeFindings(analysis, dense);
  const { modes } = findings;
  const size = { width: options.width, height: options.height };
  let renderer = dense && new ModeRenderer(await loadKernels(), size, dense);
  const turnAt = (mode: number, timestamp: number) =>
    turnOf(found[mode], (timestamp - analysis.firstUs) / 1e6, analysis.seconds * analysis.slowdown);
  let isDisposed = false;
  return {
    ...findings,
    async render(mode, moment) {
      const { timestamp, amplification } = moment ?? {};
      if (isDisposed) throw new Error('This analysis was disposed. Make another with findModes.');
      if (!renderer || !Number.isInteger(mode) || !modes[mode])
        throw new RangeError(
          `mode must be the index of one of the ${modes.length} modes found, not ${quote(mode)}.`,
        );
      if (!Number.isFinite(timestamp))
        throw new RangeError(`timestamp must be a finite number of microseconds, not ${quote(timestamp)}.`);
      if (!Number.isFinite(amplification) || amplification < -1 || amplification > MOST_AMPLIFICATION)
        throw new RangeError(
          `amplification must be a number from -1 to ${MOST_AMPLIFICATION}, not ${quote(amplification)}.`,
        );
      return renderer.draw(mode, turnAt(mode, timestamp), 1 + amplification).slice();
    },
    matchAliases: (other, highestHz) => matchAliases(findings, other, highestHz),
    dispose() {
      renderer = undefined;
      isDisposed = true;
    },
  };
}
