// dB against the truly moved picture, on truth.py's scenes.
import * as library from '../../lib/index.js';
import { mean } from '../support/measure.js';
import { NO_HELPERS } from '../support/scenes.js';
import { liveScore, modeScore, truthCases } from '../support/truth.js';
import { atLeast, heading, row } from './report.js';

const PICTURES = ['baby', 'face', 'guitar', 'crane', 'compressor-240fps', 'cattoy', 'woman', 'wrist', 'drum'];
const METHODS = ['motion', 'phase', 'warp'];

export async function truth() {
  const results = [];
  for (const each of PICTURES.flatMap((picture) => truthCases(picture))) {
    const scores = { name: each.name, untouched: each.sketch.untouched, sketch: each.sketch.warp };
    for (const method of METHODS) scores[method] = await liveScore(library, each, { method, ...NO_HELPERS });
    results.push({ ...scores, modeLead: (await modeScore(library, each)) - each.sketch.mode });
  }
  const columns = ['untouched', 'sketch', ...METHODS];
  heading(
    `mean of ${PICTURES.length} pictures`,
    ...columns,
    'least lead of warp',
    'mean lead of a mode',
    'least',
  );
  const lead = ({ warp, sketch, untouched }) => warp - Math.max(sketch, untouched);
  for (const name of new Set(results.map((scores) => scores.name))) {
    const own = results.filter((scores) => scores.name === name);
    row(
      name,
      ...columns.map((column) => mean(own.map((scores) => scores[column]))),
      atLeast(Math.min(...own.map(lead)), 0),
      mean(own.map(({ modeLead }) => modeLead)),
      atLeast(Math.min(...own.map(({ modeLead }) => modeLead)), 0),
    );
  }
  console.log(
    `\nwarp over the sketch: ${atLeast(mean(results.map(({ warp, sketch }) => warp - sketch)), 2)}`,
  );
}
