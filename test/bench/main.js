// npm run bench [-- section…]. Each figure is a ratio or a count from this run, beside its target.
import { cpus } from 'node:os';
import { cleanUp } from '../support/browser.js';
import { accuracy } from './accuracy.js';
import { falseAlarms, pulse, tracker } from './analyses.js';
import { commands, length } from './commands.js';
import { baseline, scaling } from './engine.js';
import { files } from './files.js';
import { fit } from './fit.js';
import { eye, live, recording } from './live.js';
import { exportMemory, soak } from './memory.js';
import { presets } from './presets.js';
import { readings, real } from './real.js';
import { misses } from './report.js';
import { truth } from './truth.js';
import { workers } from './workers.js';

const SECTIONS = {
  real,
  readings,
  baseline,
  presets,
  scaling,
  workers,
  truth,
  live,
  eye,
  recording,
  accuracy,
  tracker,
  'false-alarms': falseAlarms,
  pulse,
  fit,
  commands,
  length,
  files,
  export: exportMemory,
  soak,
};

// `real` holds `readings`.
const names =
  process.argv.length > 2
    ? process.argv.slice(2)
    : Object.keys(SECTIONS).filter((name) => name !== 'readings');
const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  console.error(`There is no section "${unknown}". The sections are ${Object.keys(SECTIONS).join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of names) {
  console.log(`\n## ${name}\n`);
  await SECTIONS[name]();
  await cleanUp();
}
console.log(misses.length ? `\n${misses.length} missed: ${misses.join(', ')}` : '\nEvery target was met.');
process.exit(misses.length ? 1 : 0);
