#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readArguments } from './arguments.ts';
import { magnify } from './commands/magnify.ts';
import { measure } from './commands/measure.ts';
import { modes } from './commands/modes.ts';
// The eulerscope command.
import { track } from './commands/track.ts';
import { clearProgress, fail } from './progress.ts';
import { DEFAULT_PORT, ROOT, serve } from './serve.ts';

const COMMANDS = {
  magnify: { run: magnify, files: ['IN', 'OUT'] },
  measure: { run: measure, files: ['IN'] },
  modes: { run: modes, files: ['IN'] },
  track: { run: track, files: ['IN'] },
};
const USAGE = `Usage: eulerscope [--port N] [--no-open]   Serve the page to this machine, and open it
       eulerscope magnify IN OUT [options] Write a magnified video: .mp4, .mov, .mkv, .webm or .avi
       eulerscope measure IN [options]     Print the pulse, the breathing and the vibration
       eulerscope modes IN [options]       Print every frequency that moves
       eulerscope track IN --region X,Y,W,H  Print the displacement of regions in every frame, as CSV

IN is a video, or a folder of numbered PNG, JPEG or TIFF pictures.

  --preset NAME       skin, chest or machine. With no preset or setting, Auto chooses
  --amplification N   Every setting is a flag, such as --low 20 --high 40 --no-stabilize
  --capture-fps N     The true rate of slow motion
  --region X,Y,W,H    Where to look, in fractions of the frame
  --resolution NAME   full, half or quarter
  --reference X,Y,W,H A still part, whose movement track takes for the camera's
  --mm-per-px N       Give lengths in millimeters
  --readout-ms N      A rolling shutter's readout time, which resolves an alias
  --report OUT.html   With modes: write a report
  --shapes OUT.csv    With modes: write the shapes
  --json, --csv       Print JSON, or CSV
  --overwrite         Replace OUT if it exists
  --port N            Port to listen on (default ${DEFAULT_PORT}; 0 picks a free one)
  --no-open           Do not open a browser
  --version, --help`;

function readOptions() {
  const flag = { type: 'boolean' } as const;
  try {
    return parseArgs({
      options: {
        port: { type: 'string' },
        'no-open': flag,
        version: { ...flag, short: 'v' },
        help: { ...flag, short: 'h' },
      },
    }).values;
  } catch (error) {
    return fail(`${(error as Error).message}\n\n${USAGE}`);
  }
}

async function runCommand(name: keyof typeof COMMANDS, words: string[]): Promise<void> {
  // Leaving by `exit` lets the handlers remove what is half written.
  for (const [signal, code] of [
    ['SIGHUP', 129],
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)
    process.on(signal, () => process.exit(code));
  const { run, files } = COMMANDS[name];
  const asksHelp = words.some((word) => word === '--help' || word === '-h');
  const args = asksHelp ? undefined : readArguments(words, existsSync, name === 'magnify');
  if (args && args.files.length !== files.length)
    throw new Error(`give it as: eulerscope ${name} ${files.join(' ')} [options]`);
  const text = args ? await run(args) : USAGE;
  clearProgress();
  process.stdout.write(text && !text.endsWith('\n') ? `${text}\n` : (text ?? ''), () => process.exit(0));
}

const [first, ...rest] = process.argv.slice(2);
if (Object.hasOwn(COMMANDS, first)) {
  runCommand(first as keyof typeof COMMANDS, rest).catch(({ message }: Error) => fail(message));
} else {
  const options = readOptions();
  if (options.help) console.log(USAGE);
  else if (options.version) console.log(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
  else serve(options.port, !options['no-open']);
}
