#!/usr/bin/env node
// The eulerscope command.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { SETTING_KEYS } from '../engine/settings/schema.ts';
import { kebab, readArguments } from './arguments.ts';
import { compare } from './commands/compare.ts';
import { magnify } from './commands/magnify.ts';
import { measure } from './commands/measure.ts';
import { modes } from './commands/modes.ts';
import { track } from './commands/track.ts';
import { print } from './output/stdout.ts';
import { clearProgress, fail, say } from './progress.ts';
import { DEFAULT_PORT, ROOT, serve } from './serve.ts';

/** The flags that every command heeds. Each lists its others. */
const COMMON = ['captureFps', 'region', 'start', 'end', 'mmPerPx', 'json', 'study'];
const REPORT = ['report', 'title', 'notes', 'rpm', 'readoutMs', 'csv', 'overwrite'];
const COMMANDS = {
  magnify: {
    run: magnify,
    files: ['IN', 'OUT'],
    flags: [
      ...SETTING_KEYS.filter((key) => key !== 'mirror'),
      'auto',
      'resolution',
      'view',
      'playbackFps',
      'caption',
      'steadyCamera',
      'overwrite',
    ],
  },
  measure: { run: measure, files: ['IN…'], flags: ['readoutMs', 'series', 'csv'] },
  modes: { run: modes, files: ['IN…'], flags: [...REPORT, 'low', 'high', 'shapes'] },
  compare: { run: compare, files: ['BEFORE', 'AFTER'], flags: [...REPORT, 'video'] },
  track: { run: track, files: ['IN'], flags: ['reference', 'csv'] },
};
const USAGE = `Usage: eulerscope [--port N] [--no-open]     Serve the page to this machine, and open it
       eulerscope magnify IN OUT [options]   Write a magnified .mp4, .mov, .mkv, .webm, .avi or .gif
       eulerscope measure IN… [options]      Print the pulse, the breathing and the vibration
       eulerscope modes IN… [options]        Print every frequency that moves
       eulerscope compare BEFORE AFTER       Print each frequency before and after, and its change
       eulerscope track IN --region X,Y,W,H  Print the displacement of regions in every frame

IN is a video, a multi-page TIFF, a Photron recording, or a folder of numbered pictures or of a stack's parts.

Every command
  --capture-fps N     The rate that it was filmed at, where the file does not say
  --region X,Y,W,H    Where to look, in fractions of the frame
  --start S, --end S  A part of the clip, in seconds as it plays
  --mm-per-px N       Give lengths in millimeters
  --study FILE        The rate, range, scale, regions and markers that the page saved. Flags override it
  --json              Print JSON. All but magnify also take --csv

magnify
  --preset NAME       skin, chest or machine. With no preset or setting, Auto chooses
  --amplification N   Every setting is a flag, such as --low 20 --high 40 --no-stabilize
  --auto              Let Auto choose the settings that are not given
  --resolution NAME   full, half or quarter
  --view side         Put the clean picture beside the magnified one
  --playback-fps N    Play at this rate, or with auto, slowly enough to follow
  --caption           Add the frequency, the gain, the speed and a scale bar
  --steady-camera     Take out the camera's drift
  --overwrite         Replace OUT if it exists

measure, modes, compare and track
  --series            measure: the pulse and breathing rates over time
  --readout-ms N      all but track: a rolling shutter's readout time, which resolves an alias
  --low N, --high N   modes: list only this band, in Hz
  --report OUT.html   modes, compare: write a report, with --title TEXT and --notes TEXT
  --rpm N             modes, compare: give each frequency in orders of this running speed
  --video OUT.mp4     compare: write the largest movement side by side, at one gain
  --shapes OUT.csv    modes: write the shapes
  --reference X,Y,W,H track: a still part, whose movement is taken for the camera's

The page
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
  // V8 collects garbage before its heap has grown much, which keeps memory flat. A small young generation costs up to a
  // tenth of the time, so only the command that holds an encoder's frames too gets that.
  setFlagsFromString('--heap-growing-percent=15');
  if (name === 'magnify') setFlagsFromString('--semi-space-growth-factor=1');
  // Leaving by `exit` lets the handlers remove what is half written.
  for (const [signal, code] of [
    ['SIGHUP', 129],
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)
    process.on(signal, () => process.exit(code));
  const { run, files, flags } = COMMANDS[name];
  const asksHelp = words.some((word) => word === '--help' || word === '-h');
  const args = asksHelp ? undefined : await readArguments(words, existsSync, name === 'magnify');
  if (args && (files[0] === 'IN…' ? args.files.length === 0 : args.files.length !== files.length))
    throw new Error(`give it as: eulerscope ${name} ${files.join(' ')} [options]`);
  for (const key of args?.typed.keys() ?? [])
    if (![...COMMON, ...flags].includes(key)) say(`${kebab(key)} does nothing with ${name}, and is ignored.`);
  const text = args ? await run(args) : USAGE;
  clearProgress();
  if (text) await print(text.endsWith('\n') ? text : `${text}\n`);
  process.exit();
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
