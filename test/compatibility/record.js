// Keeps what a release answers, for the compatibility tests. Give it a built checkout of that release:
//   npx tsx test/compatibility/record.js CHECKOUT COMMIT
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cleanUp, launch } from '../support/browser.js';
import { writeAvi } from '../support/footage.js';
import { LINKS, MAGNIFIERS, METERS, magnified, measured, VIDEO, videoFrames } from './cases.js';

const [checkout, commit] = process.argv.slice(2);
const folder = join(import.meta.dirname, commit);
const library = await import(resolve(checkout, 'lib/index.js'));
const { readLink } = await import(resolve(checkout, 'src/state/link.ts'));
mkdirSync(folder, { recursive: true });

const answers = { exports: Object.keys(library), readings: {}, links: {} };
for (const name of Object.keys(MAGNIFIERS))
  writeFileSync(join(folder, `${name}.yuv`), await magnified(library, name));
for (const name of Object.keys(METERS)) answers.readings[name] = await measured(library, name);
for (const link of LINKS) answers.links[link] = readLink(link).params;

const app = await launch({ folder: resolve(checkout, 'dist'), colorScheme: 'light', onDisk: true });
await app.start(await writeAvi('clip.avi', VIDEO, videoFrames()), 'preset=breathing&amplification=0');
await app.type('Capture rate', 240);
const videos = [];
for (const format of ['MP4 (H.264)', 'WebM (VP9)', 'AVI (MJPG)', 'AVI (lossless)'])
  videos.push((await app.export({ format })).bytes());
await app.type('Amplification', 33);
await app.press('Switch theme');
answers.localStorage = await app.page.evaluate(() => ({ ...localStorage }));
answers.fileSystem = await app.page.evaluate(async () => {
  const [kept] = await Array.fromAsync((await navigator.storage.getDirectory()).values());
  return { folder: kept.name, files: (await Array.fromAsync(kept.keys())).sort() };
});
for (const [at, name] of answers.fileSystem.files.entries()) writeFileSync(join(folder, name), videos[at]);
await app.close();
await cleanUp();
writeFileSync(join(folder, 'answers.json'), `${JSON.stringify(answers, null, 2)}\n`);
