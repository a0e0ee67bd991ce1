// Keeps what a release answers for a whole clip, and what it stores of each file. Give it a built checkout:
//   npx tsx test/compatibility/record-clips.js CHECKOUT COMMIT
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { encode } from 'fast-png';
import { cleanUp, launch } from '../support/browser.js';
import { writeAvi } from '../support/footage.js';
import { randomFrame, seeded } from '../support/scenes.js';
import { commandAnswer } from './analyses.js';
import { CSV_LINES, clipAnswers, headerOf, JSON_LINES } from './clips.js';

const [checkout, commit] = process.argv.slice(2);
const [cli, folder] = [resolve(checkout, 'lib/cli.js'), join(import.meta.dirname, commit)];
const library = await import(resolve(checkout, 'lib/index.js'));
const answers = {
  exports: Object.keys(library),
  clips: await clipAnswers(library),
  commands: {},
  columns: {},
};
for (const line of JSON_LINES) answers.commands[line] = await commandAnswer(cli, line);
for (const line of CSV_LINES) answers.columns[line] = await headerOf(cli, line);

const size = { width: 32, height: 24, fps: 30 };
const frames = Array.from({ length: 4 }, (_, seed) => randomFrame(size, seeded(seed)));
mkdirSync(folder, { recursive: true });
copyFileSync(await writeAvi('clip.avi', size, frames), join(folder, 'clip.avi'));
// One number is missing, so that the set has times of its own.
answers.files = [['clip.avi'], [1, 2, 3, 5].map((number) => `shot${number}.png`)];
for (const [at, name] of answers.files[1].entries())
  writeFileSync(join(folder, name), encode({ ...size, channels: 1, data: frames[at].subarray(0, 32 * 24) }));

const app = await launch({ folder: resolve(checkout, 'dist') });
for (const [at, names] of answers.files.entries()) {
  await app.visit();
  await app.chooseFile(names.map((name) => join(folder, name)));
  await app.type('Capture rate', 120 * (at + 1));
  for (const name of ['Region', 'Marker', 'Scale', 'Trim']) await app.press(name);
  await app.type('Its length', 25);
  await app.page.getByRole('slider', { name: 'Trim start' }).press('ArrowRight');
}
answers.stored = await app.page.evaluate(() => localStorage.getItem('eulerscope.files'));
await app.close();
await cleanUp();
writeFileSync(join(folder, 'answers.json'), `${JSON.stringify(answers, null, 2)}\n`);
