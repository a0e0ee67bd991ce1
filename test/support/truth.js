// Photographs moved by a known amount, from truth.py, and the score of a magnifier's picture of them.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchPath } from './browser.js';
import { clipPath } from './clips.js';
import { python } from './python.js';
import { blankFrame } from './scenes.js';

export const TRUTH = { width: 320, height: 240 };
const [AREA, FPS, PERIOD, BORDER] = [320 * 240, 30, 10, 12];

export function truthCases(clip, folder = scratchPath(`truth-${clip}`)) {
  if (!existsSync(folder)) python('truth_cases.py', clipPath(`${clip}.mp4`), folder);
  return JSON.parse(readFileSync(join(folder, 'cases.json'))).map((about, index) => {
    const wanted = new Float32Array(new Uint8Array(readFileSync(join(folder, `${index}.wanted`))).buffer);
    return {
      ...about,
      *frames() {
        const [luma, frame] = [readFileSync(join(folder, `${index}.footage`)), blankFrame(TRUTH)];
        for (let at = 0; at < luma.length / AREA; at++) {
          frame.set(luma.subarray(at * AREA, (at + 1) * AREA));
          yield { frame, timestamp: (at * 1e6) / FPS };
        }
      },
      /** dB of whole cycles against the scene truly moved, away from the border. */
      score(outputs) {
        let [sum, count] = [0, 0];
        for (const [at, output] of outputs.entries()) {
          for (let y = BORDER; y < TRUTH.height - BORDER; y++) {
            for (let x = y * TRUTH.width + BORDER; x < (y + 1) * TRUTH.width - BORDER; x++, count++)
              sum += (output[x] - wanted[(at % PERIOD) * AREA + x]) ** 2;
          }
        }
        return 10 * Math.log10((255 ** 2 * count) / sum);
      },
    };
  });
}

/** A live method's score over the last 60 frames, with the sketch's band. */
export async function liveScore({ createMagnifier }, { frames, amplification, score }, settings) {
  const band = { filter: 'butterworth', low: 2, high: 4.4, amplification };
  const magnifier = await createMagnifier({ ...TRUTH, ...band, ...settings });
  const outputs = Array.from(frames(), ({ frame, timestamp }) =>
    magnifier.process(frame, timestamp).slice(0, AREA),
  );
  return score(outputs.slice(-60));
}

/** The strongest mode's score over one cycle. */
export async function modeScore({ findModes }, { frames, amplification, score }) {
  const analysis = await findModes({ ...TRUTH, frames });
  if (analysis.modes.length === 0) return 0;
  const moments = Array.from({ length: PERIOD }, (_, at) => ({ timestamp: (at * 1e6) / FPS, amplification }));
  return score(await Promise.all(moments.map((moment) => analysis.render(0, moment))));
}
