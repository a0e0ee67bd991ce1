// The query string. Saved settings are kept in the same form, so one reader checks both.

import { SIGNAL_KINDS, type Signal } from '../engine/auto/tuning.ts';
import { isRegion, type Region } from '../engine/image/frame.ts';
import { DEFAULT_PRESET, PRESETS } from '../engine/settings/presets.ts';
import { resolveSettings } from '../engine/settings/resolve.ts';
import type { PresetName } from '../engine/settings/schema.ts';
import {
  checkSetting,
  quote,
  RANGES,
  SETTING_KEYS,
  type Settings,
  type SettingsInput,
  SWITCHES,
} from '../engine/settings/schema.ts';
import { type CameraMode, formatMode, parseMode } from '../media/camera/modes.ts';

export const VIEWS = ['side', 'wipe', 'amplified', 'change'] as const;
/** By the number of halvings. */
export const RESOLUTIONS = ['full', 'half', 'quarter'] as const;
export const MOST_REGIONS = 4;

export interface Params {
  /** While Auto is looking, the picture stays clean. While it gathers, it has a face but no rate yet. */
  readonly auto: 'off' | 'looking' | 'gathering' | 'showing';
  readonly preset: PresetName;
  readonly settings: Settings;
  readonly view: (typeof VIEWS)[number];
  readonly resolution: (typeof RESOLUTIONS)[number];
  readonly camera: CameraMode | undefined;
  readonly regions: readonly Region[];
  /** The first region confines the effect, as well as being measured. Such regions go by `region` in a link, and others by `measure`. */
  readonly confine: boolean;
  /** The kind of signal that Auto shows if it finds one. */
  readonly signal: Signal['kind'] | undefined;
}

export const DEFAULT_PARAMS: Params = {
  auto: 'looking',
  preset: 'skin',
  settings: PRESETS.skin,
  view: 'side',
  resolution: 'full',
  camera: undefined,
  regions: [],
  confine: false,
  signal: undefined,
};

export const PARAM_KEYS: readonly string[] = [
  ...SETTING_KEYS,
  'auto',
  'view',
  'resolution',
  'camera',
  'region',
  'measure',
  'signal',
];

/** These describe the source, so Auto leaves them alone. */
export const SOURCE_KEYS: readonly string[] = ['captureFps', 'mirror'];

const sourceSettings = (settings: Settings): Partial<Settings> =>
  Object.fromEntries(Object.entries(settings).filter(([key]) => SOURCE_KEYS.includes(key)));

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const TRUTHS: Record<string, boolean> = { true: true, 1: true, on: true, false: false, 0: false, off: false };

export function parseTruth(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return Object.hasOwn(TRUTHS, word) ? TRUTHS[word] : undefined;
}

/** Text that is not of the key's type stays text, for the check to refuse. */
function parseValue(key: string, text: string): unknown {
  const word = text.trim().toLowerCase();
  if (Object.hasOwn(RANGES, key)) return NUMBER.test(word) ? Number(word) : text;
  if ((SWITCHES as readonly string[]).includes(key)) return parseTruth(text) ?? text;
  return word;
}

export function readSettings(
  query: { has(key: string): boolean; get(key: string): string | null | undefined },
  refuse: (message: string) => void,
): Pick<Params, 'preset' | 'settings'> {
  const input: Record<string, unknown> = {};
  for (const key of SETTING_KEYS.filter((each) => query.has(each))) {
    try {
      const value = parseValue(key, query.get(key) as string);
      checkSetting(key, value);
      input[key] = value;
    } catch (error) {
      refuse((error as Error).message);
    }
  }
  // What is left can fail only in combination: the band's two ends, or ampLevel with the history.
  for (;;) {
    try {
      return { preset: (input as SettingsInput).preset ?? DEFAULT_PRESET, settings: resolveSettings(input) };
    } catch (error) {
      const { message } = error as Error;
      refuse(message);
      for (const key of message.startsWith('ampLevel') ? ['ampLevel'] : ['low', 'high', 'unit'])
        delete input[key];
    }
  }
}

/** NaN for anything but a plain decimal number. */
export const parseNumber = (text: string): number => (NUMBER.test(text.trim()) ? Number(text) : Number.NaN);

export function parseRegion(text: string): Region | undefined {
  const numbers = text.split(',').map(parseNumber);
  const [x, y, width, height] = numbers;
  return numbers.length === 4 && isRegion({ x, y, width, height }) ? { x, y, width, height } : undefined;
}

/** A bad value gives a line in `refusals`, and the default. Keys that are not ours are ignored. */
export function readLink(search: string): { params: Params; refusals: string[] } {
  const query = new URLSearchParams(search);
  const refusals: string[] = [];
  function read<Value>(key: string, wanted: string, parse: (text: string) => Value | undefined): Value[] {
    return query
      .getAll(key)
      .slice(0, MOST_REGIONS)
      .flatMap((text) => {
        const value = parse(text);
        if (value === undefined) refusals.push(`${key} must be ${wanted}, not ${quote(text)}.`);
        return value ?? [];
      });
  }
  const choose = <Word extends string>(key: string, words: readonly Word[]): Word | undefined =>
    read(key, `one of ${words.join(', ')}`, (text) =>
      words.find((word) => word === text.trim().toLowerCase()),
    )[0];
  const [confining, measured] = ['region', 'measure'].map((key) =>
    read(key, 'x,y,width,height in fractions of the frame', parseRegion),
  );
  const [isAuto = !SETTING_KEYS.some((key) => query.has(key))] = read('auto', 'true or false', parseTruth);
  const { preset, settings } = readSettings(query, (message) => refusals.push(message));
  const params: Params = {
    ...(isAuto
      ? { auto: 'looking', preset: 'skin', settings: { ...PRESETS.skin, ...sourceSettings(settings) } }
      : { auto: 'off', preset, settings }),
    view: choose('view', VIEWS) ?? DEFAULT_PARAMS.view,
    resolution: choose('resolution', RESOLUTIONS) ?? DEFAULT_PARAMS.resolution,
    camera: read('camera', 'a mode like 320x240@187', parseMode)[0],
    regions: [...confining, ...measured].slice(0, MOST_REGIONS),
    confine: confining.length > 0,
    signal: choose('signal', SIGNAL_KINDS),
  };
  return { params, refusals };
}

/** The preset, and whatever differs from it. */
export function writeLink({
  auto,
  preset,
  settings,
  view,
  resolution,
  camera,
  regions,
  confine,
  signal,
}: Params): string {
  const changed = Object.entries(auto === 'off' ? settings : sourceSettings(settings)).filter(
    ([key, value]) => value != null && value !== PRESETS[preset][key as keyof Settings],
  );
  const pairs = [auto === 'off' ? ['preset', preset] : ['auto', true], ...changed];
  if (signal && auto !== 'off') pairs.push(['signal', signal]);
  if (view !== DEFAULT_PARAMS.view) pairs.push(['view', view]);
  if (resolution !== DEFAULT_PARAMS.resolution) pairs.push(['resolution', resolution]);
  if (camera) pairs.push(['camera', formatMode(camera)]);
  for (const { x, y, width, height } of regions) {
    // Rounded down, so that the region stays inside the frame.
    pairs.push([
      confine ? 'region' : 'measure',
      [x, y, width, height].map((share) => Math.floor(1e4 * share + 1e-6) / 1e4).join(','),
    ]);
  }
  return pairs.map(([key, value]) => `${key}=${String(value).replace('+', '')}`).join('&');
}
