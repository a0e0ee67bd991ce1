// What programs ask of release 19a226c and later: the calls on a whole clip, more flags, and the CSV columns.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { scratchPath } from '../support/browser.js';
import { frames, inputFile, plain, SIZE } from './analyses.js';

export const JSON_LINES = [
  'measure IN --json --series --mm-per-px 0.5 --start 0.5 --end=6 --readout-ms 20',
  'measure IN IN --json',
  'modes IN --json --low 5 --mm-per-px 2',
  'track IN --region 0.1,0.2,0.3,0.5 --reference 0.6,0.2,0.3,0.5 --mm-per-px 0.5 --end 0.2 --json',
  'magnify IN OUT --overwrite --view side --caption --steady-camera --playback-fps auto --auto true --limit off --json',
  'magnify --amplification -1 --stabilize=0 --overwrite --json -- IN OUT',
];

export const CSV_LINES = [
  'measure IN --csv',
  'measure IN IN --mm-per-px 2',
  'measure IN --series',
  'modes IN --csv',
  'modes IN --shapes CSV --overwrite',
  'track IN --region 0.1,0.2,0.3,0.5 --region 0.6,0.2,0.3,0.5 --csv',
];

export async function headerOf(cli, line) {
  const files = { IN: await inputFile(), CSV: scratchPath('out.csv') };
  const { stdout } = spawnSync(process.execPath, [
    cli,
    ...line.split(' ').map((word) => files[word] ?? word),
  ]);
  return String(line.includes('CSV') ? readFileSync(files.CSV) : stdout)
    .split('\r\n')[0]
    .split(',');
}

export async function clipAnswers({ analyzeClip, magnifyClip, trackRegions }) {
  const clip = { ...SIZE, frames, frameCount: 200 };
  const magnified = [];
  for await (const each of magnifyClip({ ...clip, preset: 'machine', low: 5, high: 9, amplification: 10 }))
    magnified.push(each);
  const tracks = await trackRegions({
    ...clip,
    frames: () => [...frames()].slice(0, 3),
    regions: [{ x: 0.1, y: 0.2, width: 0.3, height: 0.5 }],
  });
  return plain({ analysis: await analyzeClip(clip), first: magnified[0], frames: magnified.length, tracks });
}
