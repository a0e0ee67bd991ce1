import { checkRegion, checkSize, type Region, WHOLE_FRAME } from './image/frame.ts';
import { loadKernels } from './image/wasm.ts';
import { matchAliases, type TrueFrequency } from './modes/aliases.ts';
import type { ModeFindings } from './modes/mode.ts';
import { ModeRenderer } from './modes/renderer.ts';
import { type ModeJob, runModeFinder } from './modes/run.ts';
import { checkOptionNames, checkSetting, quote } from './settings/schema.ts';

export interface FindModesOptions extends Omit<ModeJob, 'region' | 'spool' | 'isGentle'> {
  /** In fractions of the frame. Left out, the whole picture is searched. */
  readonly region?: Region;
}

export interface ModeAnalysis extends ModeFindings {
  /** The scene at a timestamp of the input, with that mode alone and its movement times 1 + amplification, as I420. */
  render(mode: number, options: { timestamp: number; amplification: number }): Promise<Uint8Array>;
  /** The true frequencies that fit both this clip and one of the same thing at another rate. Lowest first. */
  matchAliases(other: ModeFindings, highestHz?: number): TrueFrequency[];
  /** Lets go of the memory. Later calls to `render` throw. */
  dispose(): void;
}

const OPTIONS = ['width', 'height', 'frames', 'frameCount', 'captureFps', 'region', 'signal', 'onProgress'];
/** A mode is clean enough for more than live settings allow. */
const MOST_AMPLIFICATION = 100_000;

/** Finds every steady frequency in a clip, each with its shape. Runs on the calling thread, in flat memory. */
export async function findModes(options: FindModesOptions): Promise<ModeAnalysis> {
  checkOptionNames(options ?? {}, OPTIONS);
  const { width, height, frames, captureFps, region = WHOLE_FRAME } = options ?? {};
  const size = { width, height };
  checkSize(size);
  checkSetting('captureFps', captureFps ?? null);
  checkRegion(region);
  if (typeof frames !== 'function')
    throw new TypeError('frames must be a function that returns an iterable of { frame, timestamp }.');

  const { picture, turnAt, ...findings } = await runModeFinder({ ...options, region });
  const { modes } = findings;
  let renderer = picture && new ModeRenderer(await loadKernels(), size, picture, modes[0].shape);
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
      return renderer.draw(modes[mode].shape, turnAt(mode, timestamp), 1 + amplification).slice();
    },
    matchAliases: (other, highestHz) => matchAliases(findings, other, highestHz),
    dispose() {
      renderer = undefined;
      isDisposed = true;
    },
  };
}
