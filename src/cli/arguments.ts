// The arguments of the commands. Settings are read as a link's are.
import { SETTING_KEYS, SWITCHES } from '../engine/settings/schema.ts';
import { type Params, readLink } from '../text/link.ts';

const kebab = (key: string) => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const KEYS = new Map(
  [...SETTING_KEYS, 'auto', 'region', 'resolution'].map((key) => [`--${kebab(key)}`, key]),
);
const SWITCH_KEYS: readonly string[] = [...SWITCHES, 'auto'];
const TRUTH = /^(true|false|on|off|0|1)$/i;

export interface Arguments {
  readonly files: readonly string[];
  readonly params: Params;
  readonly json: boolean;
  readonly overwrite: boolean;
}

/** `isFile` lets a file whose name looks like a flag be known for one. */
export function readArguments(words: readonly string[], isFile: (word: string) => boolean): Arguments {
  const [files, query, flags] = [[] as string[], new URLSearchParams(), new Set<string>()];
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [flag, given] = word.split(/=(.*)/s);
    const [key, negated] = [KEYS.get(flag), KEYS.get(flag.replace(/^--no-/, '--'))];
    if (word === '--') {
      files.push(...rest.splice(0));
    } else if (['--json', '--overwrite'].includes(word)) {
      flags.add(word);
    } else if (negated && SWITCH_KEYS.includes(negated)) {
      query.set(
        negated,
        key ? (given ?? (TRUTH.test(rest[0]) ? (rest.shift() as string) : 'true')) : 'false',
      );
    } else if (key) {
      query.set(key, given ?? rest.shift() ?? '');
    } else if (!word.startsWith('-') || isFile(word) || /\.[a-z]\w+$/i.test(flag)) {
      files.push(word);
    } else {
      throw new Error(`${JSON.stringify(word)} is not an option. See eulerscope --help.`);
    }
  }
  // A capture rate describes the file, and leaves the choice to Auto.
  if (!query.has('auto'))
    query.set('auto', String(SETTING_KEYS.every((key) => key === 'captureFps' || !query.has(key))));
  const { params, refusals } = readLink(query.toString());
  if (refusals.length > 0)
    throw new Error(
      refusals[0].replace(/^\w+/, (key) => (KEYS.has(`--${kebab(key)}`) ? `--${kebab(key)}` : key)),
    );
  return { files, params, json: flags.has('--json'), overwrite: flags.has('--overwrite') };
}
