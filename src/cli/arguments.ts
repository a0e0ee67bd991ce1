// The arguments of the commands.
import { parseArgs } from 'node:util';
import type { Region } from '../engine/image/frame.ts';
import { quote, SETTING_KEYS, type Settings, SWITCHES } from '../engine/settings/schema.ts';
import { MOST_TRACKED_REGIONS } from '../engine/tracking/region-tracker.ts';
import {
  type Params,
  parseNumber,
  parseRegion,
  parseTruth,
  RESOLUTIONS,
  readLink,
  readSettings,
} from '../text/link.ts';
import type { FileSetup } from '../text/setup.ts';
import { PLAIN_UNITS, type Units } from '../text/units.ts';
import { flagsOf, openStudy } from './study.ts';

export const kebab = (key: string): string =>
  `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const TOGGLES = ['json', 'csv', 'series', 'overwrite', 'caption', 'steadyCamera'] as const;
/** Each with its least and its most. */
const NUMBERS = {
  mmPerPx: [1e-9, 1e9],
  readoutMs: [1e-3, 1000],
  start: [0, 1e9],
  end: [1e-6, 1e9],
  playbackFps: [1, 1000],
  rpm: [1e-3, 1e7],
} as const;
const NAMES = ['report', 'shapes', 'video', 'study'] as const;
const VIEWS = ['amplified', 'side'] as const;
/** They also take `--no-`, or true or false after them. */
const SWITCH_KEYS: readonly string[] = [...SWITCHES, 'auto'];
const ALL_KEYS = [
  ...SETTING_KEYS,
  ...TOGGLES,
  ...Object.keys(NUMBERS),
  ...NAMES,
  'auto',
  'resolution',
  'view',
  'region',
  'reference',
  'title',
  'notes',
];
const KEYS = new Map(ALL_KEYS.map((key) => [kebab(key), key]));

const isToggle = (key: string) => TOGGLES.some((each) => each === key);
const OPTIONS = Object.fromEntries(
  ALL_KEYS.map((key) => [
    kebab(key).slice(2),
    { type: isToggle(key) || SWITCH_KEYS.includes(key) ? 'boolean' : 'string' } as const,
  ]),
);

export interface Arguments
  extends Record<(typeof TOGGLES)[number], boolean>,
    Partial<Record<keyof typeof NUMBERS, number> & Record<(typeof NAMES)[number], string>> {
  readonly files: readonly string[];
  /** With Auto, those that were given overrule its own. */
  readonly settings: Settings;
  readonly isAuto: boolean;
  readonly halvings: number;
  readonly view: (typeof VIEWS)[number];
  readonly regions: readonly Region[];
  readonly references: readonly Region[];
  /** The study's, with the flags over it. */
  readonly setup: FileSetup;
  readonly units: Units;
  /** What Auto shows if it finds it. */
  readonly signal: Params['signal'];
  /** What was typed last, by each flag's key. `given` also has what a study stands for. */
  readonly typed: ReadonlyMap<string, string>;
  readonly given: ReadonlyMap<string, string>;
}

function split(args: string[], isFile: (word: string) => boolean) {
  const [files, flags] = [[] as string[], [] as [key: string, text: string][]];
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  // The parser gives a token for each letter of a word such as `-clip.mp4`, which is taken whole.
  const words = [...new Map(tokens.map((token) => [token.index, token])).values()];
  for (let token = words.shift(); token; token = words.shift()) {
    if (token.kind === 'positional') files.push(token.value);
    if (token.kind !== 'option') continue;
    const { rawName, value, index } = token;
    const [key, negated] = [KEYS.get(rawName), KEYS.get(rawName.replace(/^--no-/, '--'))];
    if (key && SWITCH_KEYS.includes(key)) {
      const hasWord = value === undefined && parseTruth(args[index + 1] ?? '') !== undefined && words.shift();
      flags.push([key, hasWord ? args[index + 1] : (value ?? 'true')]);
    } else if (!key && negated && SWITCH_KEYS.includes(negated)) flags.push([negated, 'false']);
    else if (key && !(isToggle(key) && value !== undefined)) flags.push([key, value ?? '']);
    else if (isFile(args[index]) || /^[^=]*\.[a-z]\w+$/i.test(args[index])) files.push(args[index]);
    else throw new Error(`${JSON.stringify(args[index])} is not an option. See eulerscope --help.`);
  }
  return { files, flags };
}

function readRegions(flags: readonly [string, string][], key: string): Region[] {
  const texts = flags.flatMap(([each, text]) => (each === key ? text : []));
  if (texts.length > MOST_TRACKED_REGIONS)
    throw new Error(`--${key} may be given up to ${MOST_TRACKED_REGIONS} times, not ${texts.length}.`);
  return texts.map((text) => {
    const region = parseRegion(text);
    if (!region)
      throw new Error(
        `--${key} must be x,y,width,height in fractions of the frame, such as 0.25,0.1,0.5,0.3, not ${quote(text)}.`,
      );
    return region;
  });
}

/** The first of the words, where none is given. */
function choose<Word extends string>(given: Arguments['given'], key: string, words: readonly Word[]): Word {
  const word = words.find((each) => each === (given.get(key)?.trim().toLowerCase() ?? words[0]));
  if (!word) throw new Error(`--${key} must be ${words.join(' or ')}, not ${quote(given.get(key))}.`);
  return word;
}

function settingsOf(given: Arguments['given'], hasPreset: boolean): Settings {
  const texts = new Map(given);
  // Where no preset gives the other, one end of a band may stand alone.
  if (!hasPreset && given.has('low')) texts.set('high', given.get('high') ?? (given.get('low') as string));
  if (!hasPreset && given.has('high')) texts.set('low', given.get('low') ?? '0');
  return readSettings(texts, (message) => {
    throw new Error(message.replace(/^\w+/, (key) => (KEYS.has(kebab(key)) ? kebab(key) : key)));
  }).settings;
}

/** `isFile` lets a file whose name looks like a flag be known for one. */
export async function readArguments(
  words: string[],
  isFile: (word: string) => boolean,
  magnifies: boolean,
): Promise<Arguments> {
  const { files, flags } = split(words, isFile);
  const typed = new Map(flags);
  for (const key of NAMES)
    if (typed.get(key) === '') throw new Error(`${kebab(key)} needs the name of a file.`);
  const study = typed.has('study') ? await openStudy(typed.get('study') as string) : undefined;
  const given = new Map([...(study ? flagsOf(study, magnifies, typed) : []), ...typed]);
  // A capture rate describes the file, and leaves the choice to Auto.
  const isAuto = parseTruth(
    given.get('auto') ?? String(SETTING_KEYS.every((key) => key === 'captureFps' || !given.has(key))),
  );
  if (isAuto === undefined) throw new Error(`--auto must be true or false, not ${quote(given.get('auto'))}.`);
  const settings = settingsOf(given, magnifies && !isAuto);
  const numbers = Object.entries(NUMBERS).flatMap(([key, [least, most]]) => {
    const text = given.get(key);
    if (text === undefined || (key === 'playbackFps' && text === 'auto')) return [];
    if (!(parseNumber(text) >= least && parseNumber(text) <= most))
      throw new Error(`${kebab(key)} must be a number from ${least} to ${most}, not ${quote(text)}.`);
    return [[key, parseNumber(text)]];
  });
  if (parseNumber(given.get('end') ?? '') <= parseNumber(given.get('start') ?? '0'))
    throw new Error('--end must be after --start.');
  if (given.has('json') && given.has('csv')) throw new Error('give --json or --csv, not both.');
  const drawn = readRegions(flags, 'region');
  const setup: FileSetup = {
    markers: [],
    confine: false,
    ...study?.setup,
    regions: drawn.length > 0 ? drawn : (study?.setup.regions ?? []),
    ...(drawn.length > 0 && { confine: true }),
    ...Object.fromEntries(
      ['title', 'notes'].flatMap((key) => (given.has(key) ? [[key, given.get(key)]] : [])),
    ),
    ...(given.has('rpm') && { rpm: parseNumber(given.get('rpm') as string) }),
  };
  return {
    ...Object.fromEntries([
      ...numbers,
      ...TOGGLES.map((key) => [key, given.has(key)]),
      ...NAMES.map((key) => [key, given.get(key)]),
    ]),
    files,
    settings,
    isAuto,
    halvings: RESOLUTIONS.indexOf(choose(given, 'resolution', RESOLUTIONS)),
    view: choose(given, 'view', VIEWS),
    typed,
    given,
    setup,
    units: study?.units ?? PLAIN_UNITS,
    signal: study && readLink(study.settings).params.signal,
    regions: setup.regions,
    references: readRegions(flags, 'reference'),
  };
}
