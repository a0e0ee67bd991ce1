// The arguments of the commands. Settings are read as a link's are.
import type { Region } from '../engine/image/frame.ts';
import { quote, SETTING_KEYS, SWITCHES } from '../engine/settings/schema.ts';
import { MOST_TRACKED_REGIONS } from '../engine/tracking/region-tracker.ts';
import { type Params, parseNumber, parseRegion, readLink } from '../text/link.ts';

export const kebab = (key: string): string =>
  `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const LINK_KEYS = [...SETTING_KEYS, 'auto', 'resolution'];
const TOGGLES = ['json', 'csv', 'series', 'overwrite', 'caption', 'steadyCamera'] as const;
/** Each with its least and its most. */
const NUMBERS = {
  mmPerPx: [1e-9, 1e9],
  readoutMs: [1e-3, 1000],
  start: [0, 1e9],
  end: [1e-6, 1e9],
  playbackFps: [1, 1000],
} as const;
const NAMES = ['report', 'shapes', 'view'] as const;
const LISTS = ['region', 'reference'] as const;
const KEYS = new Map(
  [...LINK_KEYS, ...TOGGLES, ...Object.keys(NUMBERS), ...NAMES, ...LISTS].map((key) => [kebab(key), key]),
);
const VIEWS = ['amplified', 'side'];
const SWITCH_KEYS: readonly string[] = [...SWITCHES, 'auto'];
const TRUTH = /^(true|false|on|off|0|1)$/i;

export interface Arguments
  extends Record<(typeof TOGGLES)[number], boolean>,
    Partial<Record<keyof typeof NUMBERS, number> & Record<(typeof NAMES)[number], string>> {
  readonly files: readonly string[];
  readonly params: Params;
  readonly regions: readonly Region[];
  readonly references: readonly Region[];
  /** What was typed, by each flag's key. */
  readonly given: URLSearchParams;
}

function split(words: readonly string[], isFile: (word: string) => boolean) {
  const [files, given] = [[] as string[], new URLSearchParams()];
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [flag, value] = word.split(/=(.*)/s);
    const [key, negated] = [KEYS.get(flag), KEYS.get(flag.replace(/^--no-/, '--'))];
    if (word === '--') files.push(...rest.splice(0));
    else if (TOGGLES.some((each) => each === key) && value === undefined) given.set(key as string, 'true');
    else if (negated && SWITCH_KEYS.includes(negated))
      given.set(
        negated,
        key ? (value ?? (TRUTH.test(rest[0]) ? (rest.shift() as string) : 'true')) : 'false',
      );
    else if (key && !TOGGLES.some((each) => each === key))
      given[LISTS.some((each) => each === key) ? 'append' : 'set'](key, value ?? rest.shift() ?? '');
    else if (!word.startsWith('-') || isFile(word) || /\.[a-z]\w+$/i.test(flag)) files.push(word);
    else throw new Error(`${JSON.stringify(word)} is not an option. See eulerscope --help.`);
  }
  return { files, given };
}

function readRegions(given: URLSearchParams, key: string): Region[] {
  const texts = given.getAll(key);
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

/** `isFile` lets a file whose name looks like a flag be known for one. */
export function readArguments(
  words: readonly string[],
  isFile: (word: string) => boolean,
  magnifies: boolean,
): Arguments {
  const { files, given } = split(words, isFile);
  const query = new URLSearchParams([...given].filter(([key]) => LINK_KEYS.includes(key)));
  // A capture rate describes the file, and leaves the choice to Auto.
  if (!query.has('auto'))
    query.set('auto', String(SETTING_KEYS.every((key) => key === 'captureFps' || !query.has(key))));
  // Where no preset gives the other, one end of a band may stand alone.
  const { auto } = readLink(query.toString()).params;
  const isManual = magnifies && auto === 'off';
  if (!isManual && query.has('low') && !query.has('high')) query.set('high', query.get('low') as string);
  if (!isManual && query.has('high') && !query.has('low')) query.set('low', '0');
  // A link with Auto has no settings of its own, but a command's overrule Auto's.
  query.set('auto', TRUTH.test(query.get('auto') ?? '') ? 'false' : (query.get('auto') ?? ''));
  const { params, refusals } = readLink(query.toString());
  if (refusals.length > 0)
    throw new Error(refusals[0].replace(/^\w+/, (key) => (KEYS.has(kebab(key)) ? kebab(key) : key)));
  const numbers = Object.entries(NUMBERS).flatMap(([key, [least, most]]) => {
    const text = key === 'playbackFps' && given.get(key) === 'auto' ? null : given.get(key);
    if (text !== null && !(parseNumber(text) >= least && parseNumber(text) <= most))
      throw new Error(`${kebab(key)} must be a number from ${least} to ${most}, not ${quote(text)}.`);
    return text === null ? [] : [[key, parseNumber(text)]];
  });
  if (!VIEWS.includes(given.get('view') ?? VIEWS[0]))
    throw new Error(`--view must be ${VIEWS.join(' or ')}, not ${quote(given.get('view'))}.`);
  if (parseNumber(given.get('end') ?? '') <= parseNumber(given.get('start') ?? '0'))
    throw new Error('--end must be after --start.');
  for (const key of NAMES)
    if (given.get(key) === '') throw new Error(`${kebab(key)} needs the name of a file.`);
  if (given.has('json') && given.has('csv')) throw new Error('give --json or --csv, not both.');
  return {
    ...Object.fromEntries([
      ...numbers,
      ...TOGGLES.map((key) => [key, given.has(key)]),
      ...NAMES.map((key) => [key, given.get(key) ?? undefined]),
    ]),
    files,
    params: { ...params, auto },
    given,
    regions: readRegions(given, 'region'),
    references: readRegions(given, 'reference'),
  };
}
