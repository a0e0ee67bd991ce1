// Keeps what a release's analyses and commands answer. Give it a built checkout of that release:
//   npx tsx test/compatibility/record-analyses.js CHECKOUT COMMIT
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { COMMAND_LINES, commandAnswer, LATER_LINKS, modesAnswer } from './analyses.js';

const [checkout, commit] = process.argv.slice(2);
const library = await import(resolve(checkout, 'lib/index.js'));
const { readLink } = await import(resolve(checkout, 'src/text/link.ts')).catch(
  () => import(resolve(checkout, 'src/state/link.ts')),
);
const answers = { exports: Object.keys(library), modes: await modesAnswer(library), commands: {}, links: {} };
for (const line of COMMAND_LINES)
  answers.commands[line] = await commandAnswer(resolve(checkout, 'lib/cli.js'), line);
for (const link of LATER_LINKS) answers.links[link] = readLink(link).params;
mkdirSync(join(import.meta.dirname, commit), { recursive: true });
writeFileSync(join(import.meta.dirname, commit, 'answers.json'), `${JSON.stringify(answers, null, 2)}\n`);
