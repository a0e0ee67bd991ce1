import { createMagnifier } from '../../src/engine/index.ts';
import { scratchFile } from './browser.js';
import { python } from './python.js';

/** The frames under the preset `skin`. */
export async function flushed({ width, height, fps, frames }) {
  const magnifier = await createMagnifier({ width, height, preset: 'skin' });
  return frames.map((frame, at) => magnifier.process(frame, (1e6 * at) / fps).slice());
}

export function flushScores({ width, height, fps, frames }, shown) {
  const paths = [frames, shown].map((each, at) => scratchFile(`flush-${at}.raw`, Buffer.concat(each)));
  return JSON.parse(python('flush_scores.py', ...paths, width, height, fps));
}
