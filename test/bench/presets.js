// The presets as people get them, on real footage at 1280×720.
import { mean } from '../support/measure.js';
import { NO_HELPERS } from '../support/scenes.js';
import { footage, interleaved, magnifying } from './engine.js';
import { atMost, heading, row } from './report.js';

const HD = { width: 1280, height: 720 };
/** Each preset, its clip, the one that it replaces, and the share of that one's time that it may take. */
const PRESETS = [
  ['machine', 'compressor-240fps', 'vibration', 0.5],
  ['chest', 'baby', 'vibration', 0.5],
  ['skin', 'face', 'pulse', 1.5],
];

export async function presets() {
  heading('preset', 'ms', 'against', 'ms', 'ratio', 'with helpers over without');
  for (const [preset, clip, older, target] of PRESETS) {
    const frames = footage(clip, HD);
    const runs = [];
    for (const settings of [{ preset }, { preset: older }, { preset, ...NO_HELPERS }])
      runs.push(await magnifying(HD, settings, frames));
    const [ours, theirs, bare] = interleaved(...runs.map((run) => () => mean(run(90))));
    row(preset, ours, older, theirs, atMost(ours / theirs, target), atMost(ours / bare, 1.25));
  }
}
