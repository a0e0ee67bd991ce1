// The scoreboard of real footage: what is read from each clip, and the gain that its movement gets.
import * as library from '../../lib/index.js';
import { ANSWERS, realClip, verdicts } from '../scoreboard/answers.js';
import { agrees, COPIES } from '../scoreboard/copies.js';
import { SHARES, sharesOfGain } from '../scoreboard/gain.js';
import { analyzeRecord, cachedRecord } from '../scoreboard/records.js';
import { mean } from '../support/measure.js';
import { atLeast, atMost, heading, row, within } from './report.js';

const VERDICTS = ['right', 'doubted', 'silent', 'wrong'];

function describe({ kind, reading }) {
  if (!reading) return '';
  const { hz, amplitudePx, confidence, doubts } = reading;
  const value =
    kind === 'vibration' ? `${hz.toPrecision(4)} Hz, ${amplitudePx.toPrecision(2)} px` : (60 * hz).toFixed(1);
  return [value, `${Math.round(100 * confidence)}%`, ...doubts].join(', ');
}

/** From the cached records, which the first run makes. */
export async function readings() {
  const [own, copies] = [[], []];
  heading('clip', 'meter', 'known', 'read', 'verdict', 'copies that disagree');
  for (const [name, answer] of Object.entries(ANSWERS)) {
    const analysis = analyzeRecord(await cachedRecord(name));
    const others = [];
    for (const copy of Object.keys(COPIES)) {
      const record = await cachedRecord(name, copy);
      const { scale } = record;
      const other = analyzeRecord(record);
      const scaled = { ...answer, amplitudePx: answer.amplitudePx && scale * answer.amplitudePx };
      others.push({ copy, scale, readings: other.readings });
      copies.push(...verdicts(scaled, other));
    }
    for (const each of verdicts(answer, analysis)) {
      const { kind } = each;
      const apart = others.filter(
        ({ readings, scale }) => !agrees(readings[kind], analysis.readings[kind], scale),
      );
      row(
        name,
        kind,
        String(each.known ?? 'none'),
        describe(each),
        each.verdict,
        apart.map(({ copy }) => copy).join(', '),
      );
      own.push({ ...each, agreeing: 1 - apart.length / others.length });
    }
  }
  const count = (lines, verdict) => lines.filter((each) => each.verdict === verdict).length;
  console.log();
  heading('', ...VERDICTS, 'share right', 'share that agree');
  row(
    'clips',
    ...VERDICTS.map((verdict) =>
      verdict === 'wrong' ? atMost(count(own, verdict), 0) : count(own, verdict),
    ),
    atLeast(count(own, 'right') / own.length, 0.9),
    '',
  );
  row(
    'copies',
    ...VERDICTS.map((verdict) => count(copies, verdict)),
    count(copies, 'right') / copies.length,
    atLeast(mean(own.map(({ agreeing }) => agreeing)), 0.95),
  );
  console.log();
  heading('confidence', 'readings', 'mean confidence', 'share right');
  for (const [low, high] of [
    [0, 0.8],
    [0.8, 0.95],
    [0.95, 1],
  ]) {
    const stated = [...own, ...copies].filter(
      ({ reading }) => reading?.confidence > low && reading.confidence <= high,
    );
    row(
      `${low} to ${high}`,
      String(stated.length),
      mean(stated.map(({ reading }) => reading.confidence)),
      count(stated, 'right') / stated.length,
    );
  }
}

export async function real() {
  await readings();
  const gains = [];
  for (const [name, answer] of Object.entries(ANSWERS).filter(([, { region }]) => region)) {
    const footage = realClip(name);
    const { settings } = await library.analyzeClip(footage.clip);
    gains.push({ name, settings, ...(await sharesOfGain(library, footage, answer, settings)) });
  }
  console.log();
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
