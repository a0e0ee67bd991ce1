// The presets as people get them, on real footage at 1280×720.
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { scratchPath } from '../support/browser.js';
import { mean } from '../support/measure.js';
import { NO_HELPERS } from '../support/scenes.js';
import { footage, interleaved, magnifying } from './engine.js';
import { atMost, heading, row } from './report.js';

const HD = { width: 1280, height: 720 };
/** Each preset, its clip, the one of release fd69e15 that it replaces, and the share of that one's time that it may take. */
const PRESETS = [
  ['machine', 'compressor-240fps', 'vibration', 0.5],
  ['chest', 'baby', 'vibration', 0.5],
  ['skin', 'face', 'pulse', 1.5],
];

/** The engine of release fd69e15, compiled from the repository's history. */
async function releasedEngine() {
  const folder = scratchPath('release');
  execFileSync('tar', ['-x', '-C', join(folder, '..')], {
    input: execFileSync('git', [
      'archive',
      '--prefix=release/',
      'fd69e15',
      'package.json',
      'scripts',
      'src/engine',
    ]),
  });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  execFileSync(process.execPath, [join(folder, 'scripts/kernels.js')]);
  return import(pathToFileURL(join(folder, 'src/engine/index.ts')).href);
}

export async function presets() {
  const release = await releasedEngine();
  heading('preset', 'ms', 'against', 'ms', 'ratio', 'with helpers over without');
  for (const [preset, clip, older, target] of PRESETS) {
    const frames = footage(clip, HD);
    const runs = [
      await magnifying(HD, { preset }, frames),
      await magnifying(HD, { preset: older }, frames, release.createMagnifier),
      await magnifying(HD, { preset, ...NO_HELPERS }, frames),
    ];
    const [ours, theirs, bare] = interleaved(...runs.map((run) => () => mean(run(90))));
    row(preset, ours, older, theirs, atMost(ours / theirs, target), atMost(ours / bare, 1.25));
  }
}
