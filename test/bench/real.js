// The scoreboard of real footage: what is read from each clip, and the gain that its movement gets.
import * as library from '../../lib/index.js';
import { ANSWERS, realClip, verdicts } from '../scoreboard/answers.js';
import { SHARES, sharesOfGain } from '../scoreboard/gain.js';
import { atMost, heading, row, within } from './report.js';

function describe({ kind, reading }) {
  if (!reading) return '';
  const { hz, amplitudePx, confidence, doubts } = reading;
  const value =
    kind === 'vibration' ? `${hz.toPrecision(4)} Hz, ${amplitudePx.toPrecision(2)} px` : (60 * hz).toFixed(1);
  return [value, `${Math.round(100 * confidence)}%`, ...doubts].join(', ');
}

export async function real() {
  const [all, gains] = [[], []];
  heading('clip', 'meter', 'known', 'read', 'verdict');
  for (const [name, answer] of Object.entries(ANSWERS)) {
    const footage = realClip(name);
    const analysis = await library.analyzeClip(footage.clip);
    for (const each of verdicts(answer, analysis)) {
      row(name, each.kind, String(each.known ?? 'none'), describe(each), each.verdict);
      all.push(each.verdict);
    }
    const { settings } = analysis;
    if (answer.region)
      gains.push({ name, settings, ...(await sharesOfGain(library, footage, answer, settings)) });
  }
  const count = (verdict) => `${all.filter((each) => each === verdict).length} ${verdict}`;
  console.log(`\n${['right', 'doubted', 'silent', 'wrong'].map(count).join(', ')}\n`);

  heading('share of the stated gain', 'gain', ...Object.keys(SHARES), 'still parts, at most');
  for (const { name, settings, ...scores } of gains)
    row(
      name,
      1 + settings.amplification,
      ...Object.entries(SHARES).map(([way, limits]) =>
        scores[way] ? within(scores[way].share, ...limits) : '',
      ),
      atMost(Math.max(...Object.values(scores).map((score) => score?.still ?? 0)), 0.25),
    );
}
